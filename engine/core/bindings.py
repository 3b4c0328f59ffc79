"""First-order unification on terms, with an occurs check and no recursion."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, TypeAlias

from strictum.core.budget import spend
from strictum.core.forms import Annotation
from strictum.core.nodes import (
    IS_VARIABLE,
    Hole,
    Node,
    Term,
    Unknown,
    children_of,
    is_ground,
    is_variable,
    variables,
)
from strictum.core.recursion import Recursive, collect, run
from strictum.core.sequences import Record, paired

Bindings: TypeAlias = dict[Unknown, Term]
"""A substitution. The value of an unknown may hold other unknowns that are bound too."""

# Work on a term with more parts than this is charged to the budget.
_LARGE = 32

_unknowns: dict[int, Hole] = {}


def unknown(number: int) -> Hole:
    """The canonical unknown with this number. Standardized terms have no others."""
    return _unknowns.get(number) or _unknowns.setdefault(number, Hole(f"_{number}"))


def numbered(variables: Iterable[Unknown]) -> dict[Unknown, Hole]:
    """A renaming to canonical unknowns. It makes terms equal that differ only in such names."""
    return {variable: unknown(at) for at, variable in enumerate(variables)}


def walk(value: Term, bindings: Mapping[Term, Term]) -> Any:
    """Follow bindings until the value is not a bound variable."""
    while is_variable(value) and value in bindings:
        value = bindings[value]
    return value


def unify(left: Any, right: Any, bindings: dict[Any, Any]) -> bool:
    """Extend `bindings` in place to unify both sides. On failure, the bindings are left half done.

    If both sides are unknowns, the left is bound to the right.
    """
    pending, pairs_done, seen = [(left, right)], 0, set()
    while pending:
        left, right = pending.pop()
        while is_left_unknown := not isinstance(left, Node) and IS_VARIABLE[type(left)]:
            if left not in bindings:
                break
            left = bindings[left]
        while is_right_unknown := not isinstance(right, Node) and IS_VARIABLE[type(right)]:
            if right not in bindings:
                break
            right = bindings[right]
        if left is right:
            continue
        kind = type(left)
        if is_left_unknown:
            if kind is type(right) and left == right:  # kanren's variables go by their names.
                continue
            if not is_ground(right) and occurs(left, right, bindings):
                return False
            bindings[left] = right
        elif is_right_unknown:
            pending.append((right, left))
        elif kind is not type(right) or kind is Record:
            if (alike := paired(left, right)) is None:
                return False
            pending += alike
        elif isinstance(left, Node):
            if not left._indivisible:
                if (pairs_done := pairs_done + 1) > _LARGE:  # Shared parts are compared once.
                    spend()
                    if (left, right) in seen:
                        continue
                    seen.add((left, right))
                pending += zip(left.fields, right.fields, strict=False)
            elif (pairs := left._paired_with(right)) is None:
                return False
            else:
                pending += pairs
        elif kind is tuple and len(left) == len(right):
            if (pairs_done := pairs_done + 1) > _LARGE:
                spend()
            pending += zip(left, right, strict=False)
        elif left != right:
            return False
    return True


def occurs(variable: Unknown, value: Term, bindings: Mapping[Term, Term]) -> bool:
    seen, pending = set(), [value]
    while pending:
        value = pending.pop()
        listed = value._variables if isinstance(value, Node) else None
        for inner in variables(value) if listed is None else listed:
            if inner == variable:
                return True
            if inner in bindings and inner not in seen:
                seen.add(inner)
                pending.append(bindings[inner])
    return False


def resolve(value: Term, bindings: Mapping[Any, Any]) -> Any:
    """Replace each bound unknown by its value, and likewise within that value."""
    return _replace(value, bindings, again=True)


def rename(value: Term, values: Mapping[Any, Any]) -> Any:
    """Replace unknowns by their values all at once, without looking into those values."""
    return _replace(value, values, again=False)


def _replace(value: Term, bindings: Mapping[Any, Any], again: bool) -> Any:
    untouched = bindings.keys().isdisjoint
    unfinished: list[tuple[Any, Iterator[Term], list[Any]]] = []
    done: list[Any] = []
    remaining: Iterator[Term] = iter((value,))
    rebuilt: dict[Node, Node] = {}  # A term can be exponentially larger as a tree.
    parts = 0
    while True:
        for item in remaining:
            part = item
            if not isinstance(part, Node) and IS_VARIABLE[type(part)]:
                part = bindings.get(part, part)
                if not again:
                    done.append(part)
                    continue
                while not isinstance(part, Node) and IS_VARIABLE[type(part)] and part in bindings:
                    part = bindings[part]
            if isinstance(part, Node):
                listed = part._variables
                if part.ground or (listed is not None and untouched(listed)):
                    done.append(part)
                    continue
                if part in rebuilt:
                    done.append(rebuilt[part])
                    continue
                children = part._children() if part._indivisible else part.fields
            elif type(part) is tuple:
                children = part
            else:
                done.append(part)
                continue
            unfinished.append((part, remaining, done))
            remaining, done = iter(children), []
            break
        else:
            if not unfinished:
                return done[0]
            children = done
            whole, remaining, done = unfinished.pop()
            if type(whole) is tuple:
                done.append(tuple(children))
            elif whole._indivisible:
                done.append(whole._with_children(children))
            else:
                done.append(whole._make(*children))
            if (parts := parts + 1) > _LARGE:
                spend()
                if type(whole) is not tuple:
                    rebuilt[whole] = done[-1]


def template(
    patterns: tuple[Annotation, ...], groups: Sequence[Sequence[Term]]
) -> Callable[..., Any]:
    """Compile `rename` for repeated use, as a function of the values for each group of unknowns."""
    names = {id(v): f"v{g}_{at}" for g, group in enumerate(groups) for at, v in enumerate(group)}
    scope: dict[str, Any] = {}
    lines = [f"[{', '.join(names[id(v)] for v in group)}] = g{g}" for g, group in enumerate(groups)]

    def named(part: Any) -> Recursive[str]:
        if id(part) not in names:
            name = names[id(part)] = f"t{len(names)}"
            if is_ground(part) or is_variable(part):
                scope[name] = part
            else:
                children = part if type(part) is tuple else children_of(part)
                listed = "".join(
                    f"{child}, " for child in (yield from collect(map(named, children)))
                )
                if type(part) is tuple:
                    lines.append(f"{name} = ({listed})")
                elif part._indivisible:
                    scope[f"make_{name}"] = part._with_children
                    lines.append(f"{name} = make_{name}(({listed}))")
                else:
                    scope[f"make_{name}"] = part._make
                    lines.append(f"{name} = make_{name}({listed})")
        return names[id(part)]

    whole, parameters = run(named(patterns)), ", ".join(f"g{g}" for g in range(len(groups)))
    exec(f"def filled({parameters}): {'; '.join([*lines, f'return {whole}'])}", scope)
    return scope["filled"]  # type: ignore[no-any-return]
