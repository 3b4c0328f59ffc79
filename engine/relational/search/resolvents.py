"""Judgments as Python generators, for SLD resolution.

A goal is a tuple of such a procedure, the arguments, and the goals that follow. For each
rule that fits, the procedure yields the resolvent: the premises, and then those goals.
What the bindings cost is taken from the `room`, and an overrun is noted in `overruns`.
From `even(n)` to `even(S(n))` the code is, with better names and some steps less:

    def procedure(goal, given):
        _, term, rest = goal
        while type(term) is Ref and term.value is not FREE: term = term.value
        kind = term[0] if type(term) is list else type(term)
        if kind is S or kind is Ref:
            bound = idle
            while True:
                room = given
                if type(term) is Ref:
                    n = Ref(); n.value = FREE; n.weight = term.weight
                    term.value = [S, n]; bound = term; room -= term.weight
                elif type(term) is list and term[0] is S: [_, n] = term
                elif type(term) is S: [n] = term.fields
                else: break
                if room < 0: overruns.add(-room); break
                yield (even, n, rest), room
                break
            bound.value = FREE

A rule undoes its own bindings before the next is tried. Those of `unify` are on the trail.
No name or value of the user's is written into the code; it reaches them by number.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import count, islice
from typing import Any, TypeAlias

from strictum.core.nodes import Node, Term, is_ground, is_variable, parts, size_of
from strictum.core.sequences import Record
from strictum.relational.language.clauses import Clause
from strictum.relational.language.rules import Σ, Relation
from strictum.relational.search.trail import FREE, Opaque, Ref, new_ref, own_size, shape_of, unify
from strictum.relational.values.foreign import ALIKE

StackedGoal: TypeAlias = tuple[Any, ...]
"""A procedure, then its arguments, and last the goals that follow.

Compiled rules make these by the million, so they are bare tuples.
"""

Goals: TypeAlias = StackedGoal | None
Resolvents: TypeAlias = Iterator[tuple[Goals, int]]
"""For each way to go on from a goal: the goals that remain, and the room that is left."""

Procedure: TypeAlias = Callable[[Any, int], Resolvents]

_FEW, _ALIKE = 6, frozenset(ALIKE)
_compiled = lru_cache(maxsize=256)(compile)


class Code:
    """Some clauses, compiled. It holds no state of a search, so many searches can load it."""

    def __init__(self, clauses: Sequence[Clause]) -> None:
        self.called: dict[Relation, str] = {}
        self._constants: dict[str, object] = {}
        lines = ["def procedure(goal, given):"]
        if clauses:
            terms = [f"a{at}" for at in range(len(clauses[0].conclusion))]
            body = [line for c in clauses for line in _Rule(self).lines(c, terms)]
            lines.append(f"[_, {_listed(terms)} rest] = goal")
            for at, term in enumerate(terms):
                if not all(is_variable(clause.conclusion[at]) for clause in clauses):
                    lines += [_following(term), f"k{term} = {_kind(term)}"]
            lines += ["mark = len(trail)", *body]
        else:
            lines.append("yield from ()")
        self._definition = _compiled("\n    ".join(lines), "<rules>", "exec")

    def name(self, relation: Relation) -> str:
        return self.called.setdefault(relation, f"p{len(self.called)}")

    def constant(self, value: object) -> str:
        self._constants[name := f"c{len(self._constants)}"] = value
        return name

    def load(self, signature: object, trail: list[Ref], overruns: set[int]) -> Procedure:
        """The procedure for one search. It cannot run until it has been linked."""
        scope: dict[str, Any] = {
            "FREE": FREE, "Ref": Ref, "unify": unify, "ALIKE": _ALIKE, "Opaque": Opaque,
            "signature": signature, "trail": trail, "overruns": overruns, "idle": new_ref(),
            **self._constants,
        }  # fmt: skip
        exec(self._definition, scope)
        return scope["procedure"]  # type: ignore[no-any-return]

    def link(self, loaded: Procedure, procedure_of: Callable[[Relation], Procedure]) -> None:
        loaded.__globals__.update({name: procedure_of(r) for r, name in self.called.items()})


class _Rule:
    """The code for one rule, and the names of the metavariables that it has met."""

    def __init__(self, code: Code) -> None:
        self._code, self._constant = code, code.constant
        self._lines = ["room = given"]
        # Locals that hold a variable which the rule has bound, or `idle`.
        self._bound: list[str] = []
        self._known = {Σ: "signature"}
        self._names = (f"v{number}" for number in count())

    def lines(self, clause: Clause, terms: Sequence[str]) -> list[str]:
        """The code for the clause. It is a `while` that runs at most once, so `break` leaves it."""
        pairs = list(zip(clause.conclusion, terms, strict=True))
        probes = [self._probe(pattern, term) for pattern, term in pairs if not is_variable(pattern)]
        for pattern, term in pairs:
            self._match(pattern, term)
        self._lines.append("if room < 0: overruns.add(-room); break")
        goals = "rest"
        for premise in reversed(clause.premises):
            arguments = _listed(map(self._build, premise.arguments))
            goals = self._assigned(f"({self._code.name(premise.relation)}, {arguments}{goals})")
        once = ["while True:", *_indented([*self._lines, f"yield {goals}, room", "break"])]
        undoing = [f"{name}.value = FREE" for name in self._bound]
        if any("unify(" in line for line in self._lines):
            undoing.append("while len(trail) > mark: trail.pop().value = FREE")
        nothing_bound = [f"{name} = idle" for name in self._bound]
        return [f"if {' and '.join(probes) or True}:", *_indented(nothing_bound + once + undoing)]

    def _probe(self, pattern: Term, term: str) -> str:
        """A cheap test that an argument must pass."""
        if _is_atom(pattern):
            return f"(k{term} is Ref or {term} == {self._constant(pattern)})"
        kind, size = type(pattern), size_of(pattern)
        fits = f"k{term} {'==' if _is_opaque(pattern) else 'is'} {self._constant(kind)}"
        fits = f"k{term} in ALIKE" if kind in ALIKE else fits
        affordable = f" and (given >= {size} or not {term}.weight or overruns.add({size} - given))"
        return f"({fits} or k{term} is Ref{affordable if size else ''})"

    def _assigned(self, expression: str) -> str:
        self._lines.append(f"{(name := next(self._names))} = {expression}")
        return name

    def _build(self, pattern: Term) -> str:
        if is_ground(pattern):
            return self._constant(pattern)
        if not is_variable(pattern):
            kind, inner = shape_of(pattern)
            head = (
                f"Opaque({self._constant(pattern)})"
                if _is_opaque(pattern)
                else self._constant(kind)
            )
            return self._assigned(f"[{head}, {_listed(map(self._build, inner))}]")
        if pattern not in self._known:
            self._known[pattern] = next(self._names)
            self._lines.append(_fresh(self._known[pattern], "0"))
        return self._known[pattern]

    def _match(self, pattern: Term, source: str) -> None:
        if is_variable(pattern):
            if (first := self._known.setdefault(pattern, source)) != source:
                self._lines += _unifying(first, source)
        elif _is_atom(pattern):
            term, value = self._followed(source), self._constant(pattern)
            self._lines += [
                *self._binding(term, [], value, size_of(pattern)),
                f"elif {term} != {value}: break",
            ]
        elif _is_opaque(pattern) or (is_ground(pattern) and not _is_small(pattern)):
            self._lines += _unifying(source, self._build(pattern))
        else:
            self._match_compound(pattern, self._followed(source))

    def _binding(self, term: str, making: list[str], value: str, size: int) -> list[str]:
        self._bound.append(name := next(self._names))
        paying = [f"room -= {term}.weight" + (f" * {size}" if size > 1 else "")] if size else []
        lines = [*making, f"{term}.value = {value}", f"{name} = {term}", *paying]
        return [f"if t{term} is Ref:", *_indented(lines)]

    def _followed(self, source: str) -> str:
        """Code that dereferences a term into a new local, as the next rule needs the original."""
        if len(self._lines) == 1:  # Nothing has been bound since the arguments were followed.
            return source
        self._lines.append(_following(term := self._assigned(source)))
        return term

    def _match_compound(self, pattern: Term, term: str) -> None:
        kind, inner = shape_of(pattern)
        names, functor = [next(self._names) for _ in inner], self._constant(kind)
        fields, built = _listed(names), f"[{functor}, {_listed(names)}]"
        is_open = f"t{term} is list and {term}[0] is {functor}"
        is_ground_, ground_parts = f"t{term} is {functor}", f"{term}.fields"
        if kind is tuple:
            is_open += f" and len({term}) == {len(inner) + 1}"
            is_ground_, ground_parts = f"{is_ground_} and len({term}) == {len(inner)}", term
        making = [_fresh(name, f"{term}.weight") for name in names]
        self._lines += self._binding(term, making, built, own_size(kind, len(inner)))
        self._lines.append(f"elif {is_open}: [_, {fields}] = {term}")
        self._lines.append(f"elif {is_ground_}: [{fields}] = {ground_parts}")
        if kind in ALIKE:  # Tuples, cells and records also match one another.
            general = [*(_fresh(name, "0") for name in names), *_unifying(term, built)]
            self._lines += [f"elif ({_kind(term)}) in ALIKE:", *_indented(general)]
        self._lines.append("else: break")
        for part, name in zip(inner, names, strict=True):
            self._match(part, name)


def _is_atom(pattern: Term) -> bool:
    """Whether the pattern only unifies with what is equal to it."""
    if isinstance(pattern, Node):
        return not pattern.fields
    return type(pattern) is not tuple and not is_variable(pattern)


def _is_opaque(pattern: Term) -> bool:
    """Whether the pattern has its own way to unify."""
    return type(pattern) is Record or getattr(pattern, "_indivisible", False)


def _is_small(ground: Term) -> bool:
    """Whether a ground pattern is small enough to match part by part, which fails sooner."""
    return len(list(islice(parts(ground), _FEW + 1))) <= _FEW


def _listed(names: Iterable[str]) -> str:
    return "".join(f"{name}, " for name in names)


def _following(term: str) -> str:
    """Code that dereferences a term, and keeps its class in a local, as `type` is slow to call."""
    is_bound = f"(t{term} := type({term})) is Ref and {term}.value is not FREE"
    return f"while {is_bound}: {term} = {term}.value"


def _kind(term: str) -> str:
    return f"{term}[0] if t{term} is list else t{term}"


def _fresh(name: str, weight: str) -> str:
    return f"{name} = Ref(); {name}.value = FREE; {name}.weight = {weight}"


def _unifying(left: str, right: str) -> list[str]:
    return [f"if (cost := unify({left}, {right}, trail)) is None: break", "room -= cost"]


def _indented(lines: list[str]) -> list[str]:
    return [f"    {line}" for line in lines]
