"""Clauses as Twelf, which has neither disjunction nor equality."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence

from strictum.calculus.syntax.signatures import Signature
from strictum.calculus.syntax.types import Arrow, Atom, Type, uncurry
from strictum.core.nodes import parts
from strictum.programs.horn import without_disjunction
from strictum.programs.languages.shared.writer import WIDTH, Text, Writer, clause_names, in_words
from strictum.programs.languages.twelf.scanner import IDENTIFIER, KEYWORDS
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
    subgoals,
)
from strictum.programs.terms import mentioned, names_of, terms_of, unused_name


def with_modes(new: Sequence[Predicate], source: Iterable[Predicate]) -> list[Predicate]:
    """Whatever they call needs a mode too, and one that promises the outputs that they use."""
    outputs = {p.name: p.outputs for p in source if p.outputs is not None}
    fitting = [p for p in new if all(_fits(p, clause, outputs) for clause in p.clauses)]
    return _resting_on(fitting, set(outputs))


def _fits(predicate: Predicate, clause: Clause, outputs: Mapping[str, tuple[int, ...]]) -> bool:
    given = (clause.head.arguments[at] for at in predicate.inputs or ())
    unknown = clause.variables.keys() - names_of(given)
    for goal in conjuncts(clause.body):
        call = goal
        while isinstance(call, Forall | Assume):
            call = call.goal
        if isinstance(call, Call):
            promised = outputs.get(call.predicate, range(len(call.arguments)))
            needed = (argument for at, argument in enumerate(call.arguments) if at not in promised)
            if not unknown.isdisjoint(names_of(needed)):
                return False
            unknown -= set(names_of(call.arguments))
    return True


def with_worlds(new: Sequence[Predicate], source: Iterable[Predicate]) -> list[Predicate]:
    """The world of a predicate of the program has the empty context, but none of the new blocks."""
    plain = [predicate for predicate in new if not any(map(_binds_function, predicate.clauses))]
    kept = _resting_on(plain, {predicate.name for predicate in source if predicate.has_world})
    return _resting_on(plain, set()) if any(any(contexts(p)) for p in kept) else kept


def _binds_function(clause: Clause) -> bool:
    """Twelf takes the arrow in the type of such a variable for a premise, and wants its world."""
    goals = list(subgoals(clause.body))
    clauses = [clause, *(goal.clause for goal in goals if isinstance(goal, Assume))]
    bound = [A for each in clauses for type_ in each.variables.values() for A in uncurry(type_)[0]]
    bound += (goal.type for goal in goals if isinstance(goal, Forall))
    return any(isinstance(type_, Arrow) for type_ in bound)


def _resting_on(predicates: Sequence[Predicate], known: set[str]) -> list[Predicate]:
    """The most of them that mention only one another, and what is known."""
    kept = {predicate.name: mentioned(predicate) - known for predicate in predicates}
    while lost := {name for name, used in kept.items() if not used <= kept.keys()}:
        kept = {name: used for name, used in kept.items() if name not in lost}
    return [predicate for predicate in predicates if predicate.name in kept]


def contexts(predicate: Predicate) -> Iterator[tuple[Clause, list[Forall | Assume]]]:
    """For each premise under parameters or hypotheses, its clause and those."""
    for clause in (part for whole in predicate.clauses for part in without_disjunction(whole)):
        for goal in conjuncts(clause.body):
            context, inner = [], goal
            while isinstance(inner, Forall | Assume):
                context.append(inner)
                inner = inner.goal
            if context:
                yield clause, context


class TwelfWriter(Writer):
    language = "twelf"
    has_equality = False
    has_variable_wildcard = True

    @staticmethod
    def is_valid(name: str, is_predicate: bool) -> bool:
        return name not in KEYWORDS and re.fullmatch(IDENTIFIER, name) is not None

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
            yield clause_text(name, self._parts(clause))

    def checks(self, predicates: Sequence[Predicate]) -> Iterator[str]:
        source = self.program.predicates.values() if self.keeps_fixities else ()
        if moded := with_modes(predicates, source):
            yield _directive("%mode", map(self._mode, moded))
        closed, blocks = with_worlds(predicates, source), dict[str, str]()
        for text in (self._block(*found) for p in closed for found in contexts(p)):
            if text not in blocks:
                blocks[text] = unused_name(f"{self.name(closed[0].name)}_block", self.globals)
                self.globals.add(blocks[text])
        yield from (f"%block {name} : {text}." for text, name in blocks.items())
        if closed:
            patterns = (f"({self.name(p.name)}{' _' * len(p.types)})" for p in closed)
            yield _directive("%worlds", [f"({' | '.join(blocks.values())})", *patterns])

    def _mode(self, predicate: Predicate) -> str:
        positions = range(len(predicate.types))
        inputs = predicate.inputs or ()
        arguments = (f" {'+' if at in inputs else '-'}X{at + 1}" for at in positions)
        return f"({self.name(predicate.name)}{''.join(arguments)})"

    def _block(self, clause: Clause, context: Sequence[Forall | Assume]) -> str:
        """The parameters and hypotheses around one premise, for any values of their variables."""
        self.begin(clause)
        hypotheses = [step.clause for step in context if isinstance(step, Assume)]
        used = names_of(term for hypothesis in hypotheses for term in terms_of(hypothesis))
        some = {name: clause.variables[name] for name in used if name in clause.variables}
        some = {x: A for x, A in some.items() if not any(x in h.variables for h in hypotheses)}
        self.name_all(some)
        entries = [f"{{{self.variable(x)}:{self.type(A).text}}}" for x, A in some.items()]
        entries = ["some", *entries, "block"] if entries else ["block"]
        for step in context:
            if isinstance(step, Forall):
                entries.append(f"{{{self.bind(step.parameter)}:{self.type(step.type).text}}}")
            else:
                entries.append(f"{{_:{self.hypothesis(step.clause).text}}}")
        return " ".join(entries)

    def hypothesis(self, clause: Clause) -> Text:
        binders = "".join(f"{{{x}{self._annotation(A)}}} " for x, A in self.quantified(clause))
        texts = self._parts(clause)
        return Text(binders + " <- ".join(texts), bool(binders or texts[1:]))

    def _annotation(self, type_: Type) -> str:
        """A dependent type has lost its indices, so Twelf must find it again."""
        is_erased = any(
            type(A) is Atom and A.name in self.program.typing.values() for A in parts(type_)
        )
        return "" if is_erased else f":{self.type(type_).text}"

    def _parts(self, clause: Clause) -> list[str]:
        head = self.call(clause.head.predicate, clause.head.arguments).text
        return [head, *(self.goal(goal).grouped for goal in self.shown(clause.body))]

    def goal(self, goal: Goal) -> Text:
        match goal:
            case Forall(parameter, type_, inner):
                written = self._annotation(type_)
                if isinstance(inner, Assume) and self.is_type(inner.clause):
                    written, inner = f":{self.hypothesis(inner.clause).text}", inner.goal
                text = f"{{{self.bind(parameter)}{written}}} {self.goal(inner).text}"
                self.unbind(parameter)
                return Text(text, is_compound=True)
            case Assume(clause, inner) if clause.head.predicate in self.program.typing:
                return self.goal(inner)
            case Assume(clause, inner):
                hypothesis = self.hypothesis(clause).grouped
                return Text(f"{hypothesis} -> {self.goal(inner).text}", is_compound=True)
            case And(goals) | Or(goals):  # Twelf has none of these; they only occur in reports.
                empty = "true" if isinstance(goal, And) else "false"
                goals = tuple(inner for inner in goals if self.shown(inner) or not conjuncts(inner))
                return Text(", ".join(self.goal(inner).grouped for inner in goals) or empty)
            case Equal(left, right):
                return Text(f"{self.term(left).as_operand} = {self.term(right).as_operand}")
        assert isinstance(goal, Call)
        return Text(self.call(goal.predicate, goal.arguments).text)


def clause_text(name: str, head_and_premises: Sequence[str]) -> str:
    line = f"{name} : {' <- '.join(head_and_premises)}."
    return line if len(line) <= WIDTH else f"{name} : " + "\n  <- ".join(head_and_premises) + "."


def _directive(keyword: str, parts: Iterable[str]) -> str:
    lines = [keyword]
    for part in parts:
        if len(lines[-1]) + len(part) + 2 > WIDTH:
            lines.append(" ")
        lines[-1] += f" {part}"
    return "\n".join(lines) + "."
