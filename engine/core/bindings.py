"""First-order unification on nodes, with an occurs check and no recursion.

Type reconstruction calls it directly; `relational.states` hands it to kanren.
"""

from collections.abc import Iterator, Mapping
from typing import Any

from strictum.core.nodes import Node, is_ground, variables


def walk(value: Any, bindings: Mapping[Any, Any]) -> Any:
    """Follow bindings until the value is not a bound variable."""
    while value in bindings:
        value = bindings[value]
    return value


def equate(left: Any, right: Any, bindings: dict[Any, Any]) -> bool:
    """Extend `bindings` in place to unify both sides; on failure they are left half done."""
    pending = [(left, right)]
    while pending:
        left, right = pending.pop()
        while left in bindings:
            left = bindings[left]
        while right in bindings:
            right = bindings[right]
        if left is right:
            continue
        if hasattr(left, "token"):
            if not is_ground(right) and _occurs(left, right, bindings):
                return False
            bindings[left] = right
        elif hasattr(right, "token"):
            pending.append((right, left))
        elif type(left) is not type(right):
            return False
        elif isinstance(left, Node):
            if not left.indivisible:
                pending += zip(left.fields, right.fields, strict=False)
            elif not left.same_as(right):
                return False
        elif type(left) is tuple and len(left) == len(right):
            pending += zip(left, right, strict=False)
        elif left != right:
            return False
    return True


def _occurs(variable: Any, value: Any, bindings: Mapping[Any, Any]) -> bool:
    seen, pending = set(), [value]
    while pending:
        value = pending.pop()
        for inner in (value,) if hasattr(value, "token") else variables(value):
            if inner is variable:
                return True
            if inner in bindings and inner not in seen:
                seen.add(inner)
                pending.append(bindings[inner])
    return False


def resolve(value: Any, bindings: Mapping[Any, Any]) -> Any:
    """Replace the bound variables of a value, all the way down."""
    unfinished: list[tuple[Any, Iterator[Any], list[Any]]] = []
    done: list[Any] = []
    remaining: Iterator[Any] = iter((value,))
    while True:
        for part in remaining:
            while part in bindings:
                part = bindings[part]  # noqa: PLW2901
            if not part.ground if isinstance(part, Node) else type(part) is tuple:
                unfinished.append((part, remaining, done))
                remaining, done = iter(part if type(part) is tuple else part.fields), []
                break
            done.append(part)
        else:
            if not unfinished:
                return done[0]
            fields = tuple(done)
            whole, remaining, done = unfinished.pop()
            if type(whole) is tuple:
                done.append(fields)
            else:
                done.append(whole if fields == whole.fields else type(whole)(*fields))
