"""The negation of a dependent family: drop the implicit arguments, negate, and type the result."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial

from strictum.calculus.notation.raw import Function
from strictum.calculus.syntax.types import Arrow, Type, uncurry
from strictum.core.errors import InputError, Place
from strictum.programs.horn import without_disjunction, without_equality
from strictum.programs.languages.shared.outline import NotSimpleError
from strictum.programs.languages.shared.writer import Text
from strictum.programs.languages.twelf.declarations import Declaration
from strictum.programs.languages.twelf.dependent.erasure import Erasure, Purpose
from strictum.programs.languages.twelf.dependent.exactness import Exactness
from strictum.programs.languages.twelf.dependent.printing import Detail, Printer
from strictum.programs.languages.twelf.dependent.signature import Signature, limited_depth
from strictum.programs.languages.twelf.dependent.terms import (
    Constant,
    Root,
    Term,
    instantiated,
    telescope,
)
from strictum.programs.languages.twelf.dependent.unification import Unifier
from strictum.programs.languages.twelf.writer import TwelfWriter, clause_text
from strictum.programs.model import Predicate, Program
from strictum.programs.negation.naming import Negation


class DependentNegation:
    """Of the families that are asked for. `program` is what they can reach, with simple types."""

    def __init__(
        self, signature: Signature, asked: Sequence[Constant], erasure: Erasure, program: Program
    ) -> None:
        self._signature, self._asked, self.program = signature, asked, program
        self._name, self._place = asked[0].name, asked[0].declaration.place
        self._new: dict[str, Declaration] = {}
        self._parsed = partial(signature.parsed, more=self._new)
        self._data = {family.name: family for family in erasure.data}
        with self._refusing(self._place):
            self._may_occur = signature.subordination(map(Root, (*erasure.data, *erasure.called)))
        self._exactness = Exactness(signature, erasure.data, self._may_occur, self._parsed)
        for family in erasure.called:
            self._require_exact(family, program.predicates[family.name])

    @classmethod
    def of(cls, signature: Signature, names: Sequence[str]) -> DependentNegation | None:
        """None unless the families reach terms with dependent types."""
        declared = {each.name: each for each in signature.declarations}
        erasure = Erasure(signature, Purpose.NEGATION)
        try:
            asked = [signature.constant(declared[name]) for name in names]
            _, erased = erasure.program(lambda: erasure.called.update(dict.fromkeys(asked)))
        except NotSimpleError:
            return None
        return cls(signature, asked, erasure, erased) if erased.typing else None

    @contextmanager
    def _refusing(self, place: Place | None, where: str = "") -> Iterator[None]:
        try:
            with limited_depth():
                yield
        except NotSimpleError as reason:
            raise InputError(f"cannot negate {self._name}: {where}{reason}", place) from None

    def _require_exact(self, family: Constant, predicate: Predicate) -> None:
        with self._refusing(predicate.place):
            _refuse([predicate.skipped] if predicate.skipped else ())
            if family.name in self._data:
                raise NotSimpleError(f"{family.name} is both a predicate and a type of terms")
        for member, clause in zip(self._signature.members(family), predicate.clauses, strict=True):
            with self._refusing(clause.place, f"in the clause {clause.name}, "):
                _refuse(self._exactness.vacuous(clause))
                _refuse(self._exactness.hidden(member.type))

    def blocks(self, negation: Negation) -> list[str]:
        """The text of the negation of its `program`."""
        new, program = negation.signature, self.program
        predicates = without_equality(negation.predicates, program.names | new.names)
        writer = TwelfWriter(
            program, program.signature.extended(new.types, new.constants), {}, True
        )
        writer.globals.update(predicate.name for predicate in predicates)
        with self._refusing(self._place):
            blocks = ["\n".join(self._declarations(negation, predicates, writer))]
        for predicate in predicates:
            clauses = (part for whole in predicate.clauses for part in without_disjunction(whole))
            lines = []
            for clause, line in zip(clauses, writer.clauses(predicate), strict=True):
                name, _, text = line.removesuffix(".").partition(" : ")
                with self._refusing(
                    self._place, f"it needs the clause {' '.join(text.split())}, and "
                ):
                    _refuse(self._exactness.vacuous(clause))
                    lines += [clause_text(name, typed)] if (typed := self._typed(text)) else []
            blocks.append("\n".join(lines))
        return blocks

    def _declarations(
        self, negation: Negation, predicates: Sequence[Predicate], writer: TwelfWriter
    ) -> Iterator[str]:
        """A negation that was asked for has the kind of its family. A helper takes any indices."""
        classifiers = {atom.name: "type" for atom in negation.signature.types}
        for constant, type_ in negation.signature.constants.items():
            if "_" in (text := self._any_indices(type_, writer).text).replace(")", " ").split():
                raise NotSimpleError("it needs a list of answers that have dependent types")
            classifiers[constant.name] = text
        for predicate in predicates:
            types = (self._any_indices(type_, writer).as_operand for type_ in predicate.types)
            classifiers[predicate.name] = " -> ".join([*types, "type"])
        for family, predicate in zip(self._asked, predicates, strict=False):
            kind = instantiated(family.type, family.implicit)
            classifiers[predicate.name] = self._signature.show(kind)
        for name, text in classifiers.items():
            self._new[name] = Declaration(name, self._place, self._parsed(text))
            yield f"{name} : {text}."

    def _any_indices(self, type_: Type, writer: TwelfWriter) -> Text:
        if isinstance(type_, Arrow):
            domain, rest = (self._any_indices(A, writer) for A in (type_.domain, type_.codomain))
            return Text(f"{domain.as_operand} -> {rest.text}", is_compound=True, is_open=True)
        family = self._data.get(name := uncurry(type_)[1].name)
        count = len(telescope(family.type).variables) - family.implicit if family else 0
        return writer.application(name, [Text("_")] * count)

    def _typed(self, text: str) -> list[str] | None:
        """Its head and premises, with the types that Twelf needs. None if the head is ill typed."""
        read = partial(self._signature.read, may_occur=self._may_occur)
        whole = head = self._parsed(text)
        while isinstance(head, Function):
            head = head.body
        try:
            read(head)
        except InputError:
            return None
        try:
            type_, implicit, _ = read(whole)
        except InputError:
            raise NotSimpleError("its body does not have a type") from None
        _refuse(self._exactness.hidden(type_))
        clause = instantiated(type_, implicit)
        for detail in Detail:
            parts = Printer(self._signature.writer(), detail).clause(clause)
            with suppress(InputError, NotSimpleError):
                again = self._signature.read(self._parsed(" <- ".join(parts)))
                if _are_variants(clause, instantiated(again.type, again.implicit)):
                    return parts
        raise NotSimpleError("Twelf would not find its implicit arguments")


def _refuse(faults: Iterable[str]) -> None:
    for fault in faults:
        raise NotSimpleError(fault)


def _are_variants(first: Term, second: Term) -> bool:
    return Unifier().matches([first], [second]) and Unifier().matches([second], [first])
