"""The cases of an unknown in a closed world: one for each head that its term can have."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from strictum.programs.languages.twelf.dependent.reconstruction import MayOccur, new_unknown
from strictum.programs.languages.twelf.dependent.signature import Signature
from strictum.programs.languages.twelf.dependent.terms import (
    Head,
    Lam,
    Root,
    Term,
    Unknown,
    Variable,
    family_in,
    substituted,
    telescope,
    under,
    unknowns_in,
)
from strictum.programs.languages.twelf.dependent.unification import Unifier


class Splitter(Unifier):
    """While one of its iterators is at an item, the unknowns have the values of that item."""

    def __init__(self, signature: Signature, may_occur: MayOccur) -> None:
        super().__init__()
        self._signature, self._may_occur = signature, may_occur

    def most_general(self, head: Head, context: Sequence[Variable] = ()) -> tuple[Root, Term]:
        """The head with an unknown for each argument, and the type of that."""
        (variables, target), values = telescope(head.type), dict[Head, Term]()
        for x in variables:
            # Any substitution renames the binders, which the context may have already.
            binders, own = telescope(substituted(x.type, {**values, x: Root(x)}))
            values[x] = under(Lam, binders, new_unknown([*context, *binders], own, self._may_occur))
        return Root(head, (*values.values(),)), substituted(target, values)

    def cases(self, unknown: Unknown) -> Iterator[None]:
        context, target = telescope(unknown.type)
        family = family_in(target)
        bound = (x for x in context if family_in(x.type) is family)
        for head in (*bound, *self._signature.constructors(family)):
            with self.undoing():
                term, type_ = self.most_general(head, context)
                self.bind(unknown, under(Lam, context, term))
                if self.unifies([type_], [target]):
                    yield

    def fillings(
        self, terms: Sequence[Term], height: int, spared: Sequence[Term] = ()
    ) -> Iterator[None]:
        """Ground values for the unknowns of the terms, but for those of the `spared` ones."""
        others = set(unknowns_in(spared))
        if not (own := [each for each in unknowns_in(terms) if each not in others]):
            yield
        elif height:
            *earlier, last = map(Root, own)
            for _case in self.cases(own[-1]):
                for _filling in self.fillings([last], height - 1, [*spared, *earlier]):
                    yield from self.fillings(terms, height, spared)
