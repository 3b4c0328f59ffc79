"""Filling the *blanks* of an answer, which are the unknowns that no rule has bound.

Each sort gets a table that generates its terms. The first argument of such a table lists the slots
of the binders around the term, innermost first.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import islice, zip_longest
from typing import Any, NamedTuple

from toolz import dissoc, keyfilter

from strictum.core.forms import Annotation, annotations_of, is_class
from strictum.core.nodes import Node, Term, Unknown, is_ground, variables
from strictum.core.patterns import holds_pattern
from strictum.core.sequences import Cell
from strictum.falsification.choosers import Chooser
from strictum.falsification.literals import listing, new_grammar
from strictum.falsification.places import bound_in
from strictum.falsification.sorts import (
    Compound,
    Constant,
    Literal,
    Repeated,
    Skeletons,
    Sort,
    SortInference,
)
from strictum.relational.language.classes import examples
from strictum.relational.language.constraints import Constraint, class_constraints
from strictum.relational.language.judgments import Judgment
from strictum.relational.language.rules import Condition, Goal, Rule, Values, pick
from strictum.relational.language.skeletons import Unnaming
from strictum.relational.search.backtracking import Delayed
from strictum.relational.search.trail import Ref, TrailTerm, followed, freeze
from strictum.relational.values.states import Meta

Γ, _TERM = Meta(), Meta()


class _Instance(NamedTuple):
    """A term for the conclusion of a rule, and the premises that fill its parts."""

    term: Term
    premises: Sequence[Goal] = ()


class Grammars:
    """The tables that generate the terms of each sort."""

    def __init__(self, sorts: SortInference) -> None:
        self._sorts, self.literals = sorts, sorts.literals
        self._tables: dict[Hashable, Judgment] = {}

    def blanks(self, metas: Iterable[tuple[Unknown, TrailTerm]]) -> dict[Ref, Goal]:
        """The unknowns in the values of metavariables, each with a goal that fills it."""
        found: dict[Ref, Goal] = {}
        pending: list[Any] = [(self._sorts.metas.get(x), (), term) for x, term in metas][::-1]
        while pending:
            sort, scope, term = pending.pop()
            sort = sort.root if sort else Sort.of(str)
            if type(term := followed(term)) is Ref:
                if term not in found:
                    found[term] = Goal(self.table(sort), (freeze(scope), term))
            elif type(term) is list:
                head, *parts = term
                slots = parts[:]
                for at in _pattern_fields(head):
                    slots[at], parts[at] = _items(followed(parts[at]))
                scopes = [(*_slots(head, at, slots)[::-1], *scope) for at in range(len(parts))]
                sorts = self._sorts.parts(sort, head, len(parts))
                pending += reversed(list(zip_longest(sorts, scopes, parts)))
        return found

    def table(self, sort: Sort) -> Judgment:
        if (key := sort.key) in (int, str, bool):
            return self.literals.of(key)
        if key not in self._tables:
            table = self._tables[key] = new_grammar("of its sort")
            productions = self._inferred(sort) if key is sort else self._declared(key)
            table.define(*(Rule("", *goals, conclusion=table(Γ, t)) for t, goals in productions))
        return self._tables[key]

    def _inferred(self, sort: Sort) -> Iterator[_Instance]:
        yield from map(_Instance, sort.constants)
        for annotation in sort.annotations:
            yield _Instance(_TERM, [self.table(Sort.of(annotation))(Γ, _TERM)])
        for kind, count in sort.compounds:
            yield self._built(kind, self._sorts.parts(sort, kind, count))

    def _declared(self, annotation: Annotation) -> Iterator[_Instance]:
        for production in self._sorts.productions(annotation):
            match production:
                case Constant(value):
                    yield _Instance(value)
                case Literal(kind):
                    literals = self.literals.of(kind if kind in (int, bool) else str)
                    yield _Instance(_TERM, [literals(Γ, _TERM)])
                case Repeated(item, whole):
                    yield _Instance(())
                    yield self._built(Cell, [item, whole])
                case Compound(kind, parts, is_skeleton):
                    if is_class(kind) and kind._is_variable:
                        yield _Instance(_TERM, [_is_bound(Γ, kind, _TERM)])
                    yield (self._skeleton if is_skeleton else self._built)(kind, parts)

    def _built(self, kind: Any, sorts: Sequence[Sort]) -> _Instance:
        """A term of this class with parts of these sorts.

        A binder's slots are chosen before its scopes.
        """
        metas, patterns, goals = [Meta() for _ in sorts], _pattern_fields(kind), []
        slots = [Meta() if at in patterns else meta for at, meta in enumerate(metas)]
        for at in sorted(
            range(len(metas)), key=lambda at: (at not in patterns, len(_slots(kind, at, slots)))
        ):
            scope: object = Γ
            for slot in _slots(kind, at, slots) if at not in patterns else ():
                scope = Cell(slot, scope)
            goals.append(self.table(sorts[at].root)(scope, metas[at]))
            if at in patterns:
                goals.append(
                    Unnaming(annotations_of(kind)[at])(Meta(), metas[at], Meta(), slots[at])
                )
        fields = [(slots[at], meta) if at in patterns else meta for at, meta in enumerate(metas)]
        return _Instance(tuple(fields) if kind is tuple else kind._make(*fields), goals)

    def _skeleton(self, kind: type[Node], sorts: Sequence[Sort]) -> _Instance:
        """A form in a skeleton.

        Embedded terms stay blank, as their scope may be the whole pattern.
        """
        metas = [Meta() for _ in sorts]
        inner = (pair for pair in zip(sorts, metas, strict=True) if type(pair[0].key) is Skeletons)
        return _Instance(kind._make(*metas), [self.table(s)(Γ, meta) for s, meta in inner])


def _pattern_fields(kind: object) -> list[int]:
    return [at for at in kind._slots if holds_pattern(kind, at)] if is_class(kind) else []


def _items(sequence: Sequence[TrailTerm]) -> Sequence[TrailTerm]:
    """The items of a tuple on a trail."""
    return sequence[1:] if type(sequence) is list else sequence


def _slots(kind: object, at: int, parts: Sequence[Term]) -> list[Term]:
    """The slots that the part at this position is in the scope of, outermost first."""
    return [parts[binder] for binder in getattr(kind, "_binders", {}).get(at, ())]


def _indices(scope: Values, kind: type[Node]) -> list[Values]:
    return [(variable,) for variable in bound_in(scope[::-1], [kind])]


_is_bound = Condition("{2} is bound in {0}", {"?+-": _indices})


class Blanks:
    """Finds the blanks in the values that a descent has for some metavariables of the goals."""

    def __init__(self, goals: Sequence[Goal], metas: Values) -> None:
        self._goals, self._metas = goals, metas

    @cached_property
    def _grammars(self) -> Grammars:
        return Grammars(SortInference(self._goals))

    def due(
        self, values: Values, waiting: Sequence[Delayed], before: Sequence[Delayed] | None
    ) -> dict[Ref, Goal]:
        """The blanks to fill now, each with the goal that fills it.

        If `before` is `None`, all blanks are due. Otherwise only those are due that a goal has
        begun to wait for since then. A blank that a condition may compute comes last, and a context
        is never filled.
        """
        if before is not None and any(goal.relation.is_sorted for goal in self._goals):
            return {}
        stuck = [entry for entry in waiting if not isinstance(entry.relation, Constraint)]
        # A goal is known by its chooser, which stays the same when it wakes.
        earlier = {entry.goal[-1] for entry in before or ()}
        wanted = {ref for entry in stuck if entry.goal[-1] not in earlier for ref in entry.watched}
        if not (wanted or (before is None and not is_ground(freeze(values)))):
            return {}
        blanks = self._grammars.blanks(zip(self._metas, values, strict=True))
        residuals = (
            entry.residual() for entry in waiting if isinstance(entry.relation, Constraint)
        )
        for blank, classes in keyfilter(blanks.__contains__, class_constraints(residuals)).items():
            if sort := next(
                (kind for each in classes for kind in each.classes if is_class(kind)), None
            ):
                table = self._grammars.table(Sort.of(sort))
            else:
                table = listing(examples(classes, self._grammars.literals.unusual()))
            blanks[blank] = table((), blank)
        outputs: set[Term] = set()
        for relation, arguments in map(Delayed.residual, stuck):
            for mode in relation.modes:
                outputs.update(variables(pick(arguments, mode, "-")))
                blanks = dissoc(blanks, *pick(arguments, mode, "~"))
        blanks = blanks if before is None else keyfilter(wanted.__contains__, blanks)
        return dissoc(blanks, *outputs) or dict(islice(blanks.items(), 1))


def owners_in(root: Chooser) -> dict[Ref, Chooser]:
    """For each unknown, the chooser of the outermost goal that has it just below a constructor."""
    owners: dict[Ref, Chooser] = {}
    for chooser in root.all():
        for term in map(followed, chooser.arguments):
            for part in map(followed, term) if type(term) is list else ():
                if type(part) is Ref:
                    owners.setdefault(part, chooser)
    return owners
