"""Clauses as λProlog that Elpi accepts without a warning."""

import re
from collections.abc import Iterator, Sequence

from strictum.calculus.syntax.signatures import Signature
from strictum.calculus.syntax.types import Atom, Type
from strictum.programs.arithmetic import is_built_in
from strictum.programs.languages.lambda_prolog.builtins import PREDICATES, RESERVED
from strictum.programs.languages.lambda_prolog.terms import CONS, NIL
from strictum.programs.languages.shared.writer import WIDTH, Text, Writer, in_words
from strictum.programs.model import (
    And,
    Applied,
    Assume,
    Call,
    Clause,
    Equal,
    Forall,
    Goal,
    Not,
    Or,
    Predicate,
    Program,
    conjuncts,
)

_NAME = r"[a-z][A-Za-z0-9_']*(\.[A-Za-z][A-Za-z0-9_']*)*"


class ElpiWriter(Writer):
    language = "elpi"
    has_equality = True
    has_variable_wildcard = False

    @staticmethod
    def is_valid(name: str, is_predicate: bool) -> bool:
        reserved = name in RESERVED or (is_predicate and name in PREDICATES)
        return not reserved and re.fullmatch(_NAME, name) is not None

    @staticmethod
    def repair(name: str) -> str:
        word = in_words(name)
        word = word[0].lower() + word[1:] if word[0].isalpha() else f"c{word}"
        return word if ElpiWriter.is_valid(word, is_predicate=True) else f"{word}_"

    @staticmethod
    def written(program: Program, name: str) -> str:
        """An instance goes by the name of its origin."""
        return program.origins[name].name if name in program.origins else name

    def atomic_type(self, type_: Atom | Applied) -> Text:
        type_ = self.program.origins.get(type_.name, type_)
        arguments = type_.arguments if isinstance(type_, Applied) else ()
        words = [self.name(type_.name), *(self.type(part).grouped for part in arguments)]
        return Text(" ".join(words), bool(arguments))

    def application(self, name: str, arguments: Sequence[Text]) -> Text:
        name = self.written(self.program, name)
        if name == NIL:
            return Text(NIL)
        if name != CONS or len(arguments) != 2:
            return super().application(name, arguments)
        first, rest = arguments
        is_listed = rest.text[0] == "[" and not rest.is_compound
        tail = (
            "]"
            if rest.text == NIL
            else f", {rest.text[1:]}"
            if is_listed
            else f" | {rest.as_operand}]"
        )
        return Text(f"[{first.as_operand}{tail}")

    def abstraction(self, variable: str, body: str) -> str:
        return f"{variable}\\ {body}"

    def unused_variable(self, name: str) -> str:
        return f"{name}_"

    def declarations(self, signature: Signature) -> Iterator[str]:
        """The program's signature also has what is built in, and instances."""
        is_source = signature is self.program.signature and self.program.language == self.language
        kinds = {atom.name: 0 for atom in signature.types}
        types: dict[str, Type] = {c.name: type_ for c, type_ in signature.constants.items()}
        if is_source:
            kinds = {name: 0 for name in kinds if name in signature.places} | dict(
                self.program.kinds
            )
            types = {n: A for n, A in types.items() if n in signature.places} | dict(
                self.program.schemes
            )
        yield from (f"kind {self.name(name)} {'type -> ' * n}type." for name, n in kinds.items())
        yield from (
            f"type {self.name(name)} {self.type(A).text}."
            for name, A in types.items()
            if name not in (NIL, CONS)
        )

    def declaration(self, predicate: Predicate) -> str:
        return f"type {self.name(predicate.name)} {self.argument_types(predicate)}o."

    def clauses(self, predicate: Predicate) -> Iterator[str]:
        for clause in predicate.clauses:
            self.begin(clause)
            head = self.call(clause.head.predicate, clause.head.arguments).text
            goals = self._conjuncts(clause.body)
            line = f"{head} :- {', '.join(goals)}." if goals else f"{head}."
            yield (
                line
                if len(line) <= WIDTH or not goals
                else f"{head} :-\n  " + ",\n  ".join(goals) + "."
            )

    def _conjuncts(self, goal: Goal) -> list[str]:
        texts = list(map(self.goal, conjuncts(goal)))
        return (
            [text.text for text in texts] if len(texts) == 1 else [text.grouped for text in texts]
        )

    def goal(self, goal: Goal) -> Text:
        """A goal is compound if it needs parentheses among others."""
        match goal:
            case Call(predicate, arguments) if is_built_in(predicate):
                return Text(predicate[1:].format(*(self.term(M).grouped for M in arguments)))
            case Call(predicate, arguments):
                return Text(self.call(predicate, arguments).as_operand)
            case Equal(left, right):
                sides = (self.term(side) for side in (left, right))
                return Text(" = ".join(side.as_operand for side in sides))
            case Not(inner):
                return Text(f"not ({self.goal(inner).text})")
            case Forall(parameter, _, inner):
                text = f"pi {self.bind(parameter)}\\ {self.goal(inner).text}"
                self.unbind(parameter)
                return Text(text, is_compound=True)
            case Assume(clause, inner):
                hypothesis, rest = self.hypothesis(clause).grouped, self.goal(inner)
                chained = isinstance(inner, Assume | Forall)
                return Text(
                    f"{hypothesis} => {rest.text if chained else rest.grouped}", is_compound=True
                )
            case And(goals) | Or(goals) if len(goals) == 1:
                return self.goal(goals[0])
            case And(goals) | Or(goals):
                separator, empty = (", ", "true") if isinstance(goal, And) else ("; ", "fail")
                return Text(
                    separator.join(self.goal(g).grouped for g in goals) or empty, bool(goals)
                )
        raise AssertionError(goal)

    def hypothesis(self, clause: Clause) -> Text:
        binders = "".join(f"pi {name}\\ " for name, _ in self.quantified(clause))
        head = self.call(clause.head.predicate, clause.head.arguments).as_operand
        body = ", ".join(self._conjuncts(clause.body))
        return Text(binders + head + (f" :- {body}" if body else ""), bool(binders or body))
