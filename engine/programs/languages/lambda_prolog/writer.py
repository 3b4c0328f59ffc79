"""Clauses as λProlog that Elpi accepts without a warning."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from strictum.programs.languages.shared.writer import WIDTH, Text, Writer, in_words
from strictum.programs.model import (
    And,
    Assume,
    Call,
    Clause,
    Equal,
    Forall,
    Goal,
    Or,
    Predicate,
    conjuncts,
)
from strictum.syntax.signatures import Signature
from strictum.syntax.terms import Const
from strictum.syntax.types import uncurry

# Elpi 1.16 refuses to declare these, or gives them a meaning of its own.
_RESERVED = frozenset(
    """
    accum_sig accumulate any as calc close_in close_out closed closed_term cmp_term constant
    constraint ctype declare_constraint distinct_names div dprint end eof exportdef external
    findall_solutions float flush ge_ getenv gettimeofday ground_term gt_ halt import infix
    infixl infixr input input_line int is is_cdata kind le_ local localkind lookahead lt_ macro
    main mod mode module name names namespace new_int new_safe o occurs open_append open_in
    open_out open_safe open_string output pi postfix postfixl pred prefix prefixr print
    print_constraints prop prune quote_syntax readterm rule same_term same_var shorten sig sigma
    stash_in_safe string string_to_term system term_to_string type typeabbrev use_sig useonly
    uvar var variadic
    """.split()
)
# These can be overloaded as constructors, but as predicates they already have clauses.
_PREDICATES = frozenset(
    """
    counter fail false fst if if2 not printterm read snd stop true
    """.split()
)


class ElpiWriter(Writer):
    language = "elpi"
    has_equality = True

    @staticmethod
    def is_valid(name: str, is_predicate: bool) -> bool:
        reserved = name in _RESERVED or (is_predicate and name in _PREDICATES)
        return not reserved and re.fullmatch(r"[a-z][A-Za-z0-9_']*", name) is not None

    @staticmethod
    def repair(name: str) -> str:
        word = in_words(name)
        word = word[0].lower() + word[1:] if word[0].isalpha() else f"c{word}"
        return word if ElpiWriter.is_valid(word, is_predicate=True) else f"{word}_"

    def atomic_type(self, type_: Any) -> Text:
        if type_ not in self.program.lists:
            return Text(self.name(type_.name))
        return Text(f"list {self.type(self.program.lists[type_]).grouped}", is_compound=True)

    def _is_list(self, type_: Any) -> bool:
        return type_ is not None and uncurry(type_)[1] in self.program.lists

    def application(self, name: str, arguments: Sequence[Text]) -> Text:
        if not self._is_list(self.signature.constants.get(Const(name))):
            return super().application(name, arguments)
        if not arguments:
            return Text("[]")
        first, rest = arguments
        element = first.grouped if "\\" in first.text else first.text
        tail = (
            "]"
            if rest.text == "[]"
            else f", {rest.text[1:]}"
            if rest.text[0] == "["
            else f" | {rest.text}]"
        )
        return Text(f"[{element}{tail}")

    def abstraction(self, variable: str, body: str) -> str:
        return f"{variable}\\ {body}"

    def unused_variable(self, name: str) -> str:
        return f"{name}_"

    def declarations(self, signature: Signature) -> Iterator[str]:
        yield from (
            f"kind {self.name(a.name)} type." for a in signature.types if not self._is_list(a)
        )
        for constant, type_ in signature.constants.items():
            if not self._is_list(type_):
                yield f"type {self.name(constant.name)} {self.type(type_).text}."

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
        texts = list(map(self._goal, conjuncts(goal)))
        return (
            [text.text for text in texts] if len(texts) == 1 else [text.grouped for text in texts]
        )

    def _goal(self, goal: Goal) -> Text:
        """A goal is compound if it needs parentheses among others."""
        match goal:
            case Call(predicate, arguments):
                return Text(self.call(predicate, arguments).text)
            case Equal(left, right):
                sides = (self.term(side) for side in (left, right))
                return Text(
                    " = ".join(side.grouped if "\\" in side.text else side.text for side in sides)
                )
            case Forall(parameter, _, inner):
                text = f"pi {self.bind(parameter)}\\ {self._goal(inner).text}"
                self.unbind(parameter)
                return Text(text, is_compound=True)
            case Assume(clause, inner):
                hypothesis, rest = self._hypothesis(clause), self._goal(inner)
                chained = isinstance(inner, Assume | Forall)
                return Text(
                    f"{hypothesis} => {rest.text if chained else rest.grouped}", is_compound=True
                )
            case And(goals) | Or(goals) if len(goals) == 1:
                return self._goal(goals[0])
            case And(goals) | Or(goals):
                separator, empty = (", ", "true") if isinstance(goal, And) else ("; ", "fail")
                return Text(
                    separator.join(self._goal(g).grouped for g in goals) or empty, bool(goals)
                )
        raise AssertionError(goal)

    def _hypothesis(self, clause: Clause) -> str:
        binders = "".join(f"pi {name}\\ " for name, _ in self.quantified(clause))
        head = self.call(clause.head.predicate, clause.head.arguments).text
        body = ", ".join(self._conjuncts(clause.body))
        return f"({binders}{head} :- {body})" if body else f"({binders}{head})" if binders else head
