"""Dots as a paper has them: the first of what they repeat, an ellipsis, and the last."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from types import MappingProxyType

from strictum.notation.printer import Pieces
from strictum.proofs.lines import GoalPrinter
from strictum.relational.language.embedding import Embedded, metas_of
from strictum.relational.language.indices import INDEXED_NAME, free_indices, items_in
from strictum.relational.language.negation import Negation
from strictum.relational.language.replacements import substitution
from strictum.relational.language.rules import Expression, Goal
from strictum.relational.values.states import Meta

_LENGTHS = {"ᵢ": "n", "ⱼ": "m", "ₖ": "p"}


@dataclass
class _Text:
    text: str


def _has_dots(value: object) -> bool:
    return type(value) is tuple and any(item is ... for item in value)


class DotsPrinter(GoalPrinter):
    """While it prints one end of some dots, their index is `_fixed` as 1 or as its length."""

    _fixed: Mapping[str, str] = MappingProxyType({})

    def unfixed(self, indices: str) -> str:
        return "".join(index for index in indices if index not in self._fixed)

    def at(self, indices: str, is_last: bool, shown: Callable[[], str]) -> str:
        before = self._fixed
        self._fixed = {**before, **{i: _LENGTHS[i] if is_last else "1" for i in indices}}
        text, self._fixed = shown(), before
        return text

    def ends(self, indices: str, shown: Callable[[], str], between: str) -> str:
        ends = (self.at(indices, is_last, shown) for is_last in (False, True))
        return self.style.symbols(between).join(ends)

    def repeated(self, premise: Goal, dots: int) -> str:
        shown, relation = partial(self.goal, premise), premise.relation
        inner = relation.denied(premise.terms) if isinstance(relation, Negation) else premise
        indices = free_indices(
            tuple(metas_of(inner)) if isinstance(relation, Embedded) else inner.terms
        )
        return self.ends(indices[-dots:], shown, "  ⋯  ") if dots else shown()

    def members(self, items: object) -> Sequence[object]:
        members: list[object] = []
        for item, dots in items_in(tuple(super().members(items))):
            if dots and (index := free_indices(item)[-1:]):
                members.append(_Text(self.ends(index, partial(self.show, item), ", …, ")))
            else:
                members += [item, *[...] * dots]
        return members

    def other(self, value: object) -> Pieces:
        if isinstance(value, _Text):
            return [value.text]
        if _has_dots(value):
            return ["(", self.item(value, "list"), ")"]
        if type(value) is Expression and value.operation is substitution:
            *sides, body, _ = value.operands
            if all(map(_has_dots, sides)):
                return [self.fill("[{:list}/{:list}]{:atom}", (*sides, body))]
        if (
            isinstance(value, Meta)
            and self._fixed
            and (name := INDEXED_NAME.fullmatch(value.token))
        ):
            stem, indices, primes = name.groups()
            if indices and not self.unfixed(indices):
                index = self.style.index("".join(map(self._fixed.__getitem__, indices)))
                return [self.style.symbols(stem) + index + self.style.symbols(primes)]
        return super().other(value)
