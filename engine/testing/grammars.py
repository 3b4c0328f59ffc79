"""Each sort as a table that fills unknowns.

Its first argument has the slots of the binders around the term, innermost first.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import zip_longest
from typing import Any, NamedTuple

from strictum.core.forms import annotations_of, forms_of, is_class, items_of
from strictum.core.names import Index, Slot, listed
from strictum.core.nodes import Node
from strictum.core.patterns import holds_pattern
from strictum.core.sequences import Cell
from strictum.relational.language.judgments import Judgment
from strictum.relational.language.rules import Condition, Goal, Rule, Values
from strictum.relational.language.skeletons import Unnaming
from strictum.relational.search.trail import Ref, Term, followed, freeze
from strictum.relational.values.states import Meta
from strictum.testing.literals import new_grammar
from strictum.testing.sorts import Skeletons, Sort, Sorts, members_of

Γ, _TERM = Meta(), Meta()


class _Production(NamedTuple):
    term: Any
    premises: Sequence[Goal] = ()


class Grammars:
    def __init__(self, sorts: Sorts) -> None:
        self._sorts, self.literals = sorts, sorts.literals
        self._tables: dict[Hashable, Judgment] = {}

    def blanks(self, metas: Iterable[tuple[Any, Term]]) -> dict[Ref, Goal]:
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

    def _inferred(self, sort: Sort) -> Iterator[_Production]:
        yield from map(_Production, sort.constants)
        for annotation in sort.classes or [str] * (not (sort.constants or sort.compounds)):
            yield _Production(_TERM, [self.table(Sort.of(annotation))(Γ, _TERM)])
        for kind, count in sort.compounds:
            yield self._built(kind, self._sorts.parts(sort, kind, count))

    def _declared(self, annotation: Any) -> Iterator[_Production]:
        for member in members_of(annotation):
            if (items := items_of(member)) is not None and items[-1:] != (...,):
                yield self._built(tuple, list(map(Sort.of, items)))
            elif items:
                yield _Production(())
                yield self._built(Cell, [Sort.of(items[0]), Sort.of(member)])
            elif type(member) is Slot or member is type(None):
                yield _Production(member if type(member) is Slot else None)
            elif type(member) is Skeletons:
                yield self._skeleton(member.patterns)
            elif is_class(member):
                for form in forms_of(member):
                    yield from [_Production(_TERM, [_is_bound(Γ, form, _TERM)])] * form._is_variable
                    yield self._built(form, self._sorts.fields(form))
            elif member is not None:  # A binder of no known class has no slot.
                literals = self.literals.of(member if member in (int, bool) else str)
                yield _Production(_TERM, [literals(Γ, _TERM)])

    def _built(self, kind: Any, sorts: Sequence[Sort]) -> _Production:
        """The slots of a binder are chosen before its scopes are filled."""
        metas, patterns, goals = [Meta() for _ in sorts], _pattern_fields(kind), []
        slots = [Meta() if at in patterns else meta for at, meta in enumerate(metas)]
        for at in sorted(
            range(len(metas)), key=lambda at: (at not in patterns, len(_slots(kind, at, slots)))
        ):
            scope: Any = Γ
            for slot in _slots(kind, at, slots) if at not in patterns else ():
                scope = Cell(slot, scope)
            goals.append(self.table(sorts[at].root)(scope, metas[at]))
            if at in patterns:
                goals.append(
                    Unnaming(annotations_of(kind)[at])(Meta(), metas[at], Meta(), slots[at])
                )
        fields = [(slots[at], meta) if at in patterns else meta for at, meta in enumerate(metas)]
        return _Production(tuple(fields) if kind is tuple else kind._make(*fields), goals)

    def _skeleton(self, kind: Any) -> _Production:
        """Its embedded terms are left blank, since their scope may include the whole pattern."""
        sorts = self._sorts.skeleton_fields(kind)
        metas = [Meta() for _ in sorts]
        inner = (pair for pair in zip(sorts, metas, strict=True) if type(pair[0].key) is Skeletons)
        return _Production(kind._make(*metas), [self.table(s)(Γ, meta) for s, meta in inner])


def _pattern_fields(kind: object) -> list[int]:
    return [at for at in getattr(kind, "_slots", ()) if holds_pattern(kind, at)]


def _items(sequence: Term) -> Sequence[Term]:
    """Of a tuple on a trail."""
    return sequence[1:] if type(sequence) is list else sequence


def _slots(kind: object, at: int, parts: Sequence[Any]) -> list[Any]:
    """Those that a part is in the scope of, outermost first."""
    return [parts[binder] for binder in getattr(kind, "_binders", {}).get(at, ())]


def _indices(scope: Values, kind: type[Node]) -> list[Values]:
    slots = ((depth, *pair) for depth, each in enumerate(scope) for pair in enumerate(listed(each)))
    return [(kind._make(Index(d, at)),) for d, at, s in slots if getattr(s, "kind", None) is kind]


_is_bound = Condition("{2} is bound in {0}", {"?+-": _indices})
