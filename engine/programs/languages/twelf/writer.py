"""Clauses as Twelf, which has neither disjunction nor equality."""

import re
from collections.abc import Iterator
from typing import Any

from strictum.programs.horn import without_disjunction
from strictum.programs.languages.shared.writer import WIDTH, Text, Writer, clause_names, in_words
from strictum.programs.model import Assume, Clause, Forall, Predicate, conjuncts
from strictum.syntax.signatures import Signature


class TwelfWriter(Writer):
    language = "twelf"
    has_equality = False

    @staticmethod
    def is_valid(name: str, is_predicate: bool) -> bool:
        keywords = ("->", "<-", "=", "_", "type")
        return name not in keywords and re.fullmatch(r'[^\s:.()\[\]{}%"]+', name) is not None

    @staticmethod
    def repair(name: str) -> str:
        return f"{in_words(name)}_" if name == "type" else in_words(name)

    def abstraction(self, variable: str, body: str) -> str:
        return f"[{variable}] {body}"

    def declarations(self, signature: Signature) -> Iterator[str]:
        yield from (f"{self.name(atom.name)} : type." for atom in signature.types)
        for constant, type_ in signature.constants.items():
            yield f"{self.name(constant.name)} : {self.type(type_).text}."

    def declaration(self, predicate: Predicate) -> str:
        return f"{self.name(predicate.name)} : {self.argument_types(predicate)}type."

    def clauses(self, predicate: Predicate) -> Iterator[str]:
        clauses = [part for clause in predicate.clauses for part in without_disjunction(clause)]
        names = clause_names(self.name(predicate.name), clauses, self.name, self.globals)
        for name, clause in zip(names, clauses, strict=True):
            self.begin(clause)
            parts = self._parts(clause)
            line = f"{name} : {' <- '.join(parts)}."
            yield line if len(line) <= WIDTH else f"{name} : " + "\n  <- ".join(parts) + "."

    def _parts(self, clause: Clause) -> list[str]:
        head = self.call(clause.head.predicate, clause.head.arguments).text
        return [head, *(self._goal(goal).grouped for goal in conjuncts(clause.body))]

    def _goal(self, goal: Any) -> Text:
        match goal:
            case Forall(parameter, type_, inner):
                text = (
                    f"{{{self.bind(parameter)}:{self.type(type_).text}}} {self._goal(inner).text}"
                )
                self.unbind(parameter)
                return Text(text, is_compound=True)
            case Assume(clause, inner):
                binders = "".join(
                    f"{{{x}:{self.type(A).text}}} " for x, A in self.quantified(clause)
                )
                parts = self._parts(clause)
                hypothesis = Text(binders + " <- ".join(parts), bool(binders or parts[1:]))
                return Text(f"{hypothesis.grouped} -> {self._goal(inner).text}", is_compound=True)
        return Text(self.call(goal.predicate, goal.arguments).text)
