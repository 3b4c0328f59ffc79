"""A rule as the driver sees it: a conclusion, and a flat list of premises."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from enum import Enum, auto
from typing import Any, NamedTuple

from strictum.core.binders import is_unclosed
from strictum.core.bindings import rename
from strictum.core.errors import RuleError
from strictum.core.names import Names
from strictum.core.nodes import Hole, Node, Term, is_variable, variables
from strictum.core.recursion import Recursive, collect, run
from strictum.relational.language.conditions import checked
from strictum.relational.language.constraints import Residual, Solution
from strictum.relational.language.embedding import Embedded, goals_of
from strictum.relational.language.naming import Naming
from strictum.relational.language.rules import (
    INPUTS,
    STEPS,
    UNCOMPUTED,
    Σ,
    Expression,
    Goal,
    Lemma,
    Relation,
    Rule,
    Values,
    pick,
)
from strictum.relational.language.scopes import Scopes
from strictum.relational.values.foreign import ALIKE
from strictum.relational.values.states import Meta


class Role(Enum):
    """The part that a premise plays in its rule."""

    STEP = auto()  # Its derivation is part of the rule's.
    SIDE = auto()  # It must hold, and leaves no trace.
    PRESUPPOSED = auto()  # A side condition that is only asked when no step can go on.

    # Nodes hold roles, and Enum's hash is Python code, which must not run when a node dies.
    __hash__ = object.__hash__


class Premise(NamedTuple):
    """A goal without expressions. `written` is the goal, expression or lemma it came from."""

    relation: Relation
    arguments: Values
    role: Role
    written: Goal | Expression | Lemma | None = None
    position: int = 0


RULE: Meta = Meta("rule")
"""In a clause that stands for many facts, this metavariable gets the fact that is used."""


class Tree(Node):
    """A derivation as a term."""

    rule: Rule
    arguments: Values
    premises: tuple[Tree, ...]


class Clause(NamedTuple):
    rule: Rule
    conclusion: Values
    premises: tuple[Premise, ...]

    def accepts(self, arguments: Values) -> bool:
        """Whether the classes of the arguments may fit the conclusion."""
        return all(
            is_variable(given) or isinstance(given, _classes(pattern))
            for given, pattern in zip(arguments, self.conclusion, strict=True)
        )

    def renamed(self, signature: object) -> Clause:
        """A copy with the signature for Σ, and a new hole for each metavariable."""
        metas = variables((self.conclusion, *(premise.arguments for premise in self.premises)))
        names = {meta: Hole(str(meta.token)) for meta in metas} | {Σ: signature}
        premises = (p._replace(arguments=rename(p.arguments, names)) for p in self.premises)
        return Clause(self.rule, rename(self.conclusion, names), tuple(premises))

    @property
    def is_facts(self) -> bool:
        return any(RULE in premise.arguments for premise in self.premises)

    @property
    def namings(self) -> dict[Names, Naming]:
        """For the variables of each binder, the side condition that names them."""
        return {p.arguments[0]: p.relation for p in self.premises if isinstance(p.relation, Naming)}

    @property
    def has_binders(self) -> bool:
        """Whether it makes up variables for binders.

        Such a rule is flattened anew for each mode.
        """
        return bool(self.namings)

    @property
    def needs_search(self) -> bool:
        """Whether a premise has no mode, so that no order can be fixed ahead."""
        return not all(premise.relation.modes for premise in self.premises)

    def ordered(self, mode: str) -> list[tuple[Premise, str]]:
        """The premises, each with a mode whose inputs the earlier ones have computed."""
        known, waiting = {Σ, *variables(pick(self.conclusion, mode, "+"))}, [*self.premises]
        steps = []
        while step := _first_ready(waiting, known):
            waiting.remove(step[0])
            known.update(variables(step[0].arguments))
            steps.append(step)
        place, needed = "the conclusion", self.conclusion
        for premise in waiting[:1]:
            goals, relation = goals_of(self.rule), premise.relation
            is_listed = premise.written in goals
            place = f"premise {goals.index(premise.written) + 1}" if is_listed else relation.name
            needed = pick(premise.arguments, next(iter(relation.modes)), INPUTS)
        if unknown := [v for v in variables(needed) if v not in known]:
            metas = ", ".join(str(v.token) or "the value of an operation" for v in unknown)
            raise RuleError(
                f"rule {self.rule.name} cannot run in mode {mode} of "
                f"{self.rule.conclusion.relation.name}: nothing computes {metas} for {place}"
            )
        return steps


def _classes(pattern: Term) -> Any:
    if is_variable(pattern):
        return getattr(pattern, "sort", object)
    return ALIKE if type(pattern) in ALIKE else type(pattern)


def _first_ready(premises: Iterable[Premise], known: set[Term]) -> tuple[Premise, str] | None:
    for premise in premises:
        for mode in premise.relation.modes:
            if known.issuperset(variables(pick(premise.arguments, mode, INPUTS))):
                return premise, mode
    return None


def _side(goal: Goal) -> Premise:
    return Premise(goal.relation, goal.arguments, Role.SIDE)


def flatten(rule: Rule, lemmas: Sequence[Lemma] = (), mode: str = "") -> Clause:
    """The rule as a clause. Each expression and each binder becomes a premise, after the lemmas."""
    named: dict[Expression, Meta] = {}
    premises: list[Premise] = []
    scopes = Scopes(rule)

    def add(goal: Goal, written: Goal | Expression | Lemma, place: str) -> None:
        goal.check_arity(place)
        if isinstance(goal.relation, Embedded) and not rule.is_query:
            scopes.declare(goal.relation.terms)
        arguments = tuple([name(term, place) for term in goal.terms])
        is_step = isinstance(written, Goal) and goal.relation.kind in STEPS
        role = Role.STEP if is_step else Role.SIDE
        premises.append(Premise(checked(goal.relation, place), arguments, role, written))

    def name(term: Term, place: str) -> Term:
        return run(visit(term, place)) if UNCOMPUTED in variables(term) else term

    def visit(term: Term, place: str) -> Recursive[Any]:
        if isinstance(term, Expression):
            if term not in named:
                named[term] = Meta()
                add(Goal(term.operation, (named[term], *term.operands)), term, place)
            return named[term]
        if type(term) is tuple:
            return tuple((yield from collect(visit(item, place) for item in term)))
        if isinstance(term, Node) and not (term.ground or term._indivisible):
            fields = yield visit(term.fields, place)
            if not is_unclosed(term):
                return term._make(*fields)
            nameless, goals = scopes.nameless(type(term), fields)
            premises.extend(map(_side, goals))
            return nameless
        return term

    conclusion = tuple([name(term, rule.place(0)) for term in rule.conclusion.terms])
    in_conclusion = premises[:]
    premises.clear()
    for lemma in lemmas:
        if rule.name in lemma.rules:
            add(lemma.goal, lemma, rule.place())
    premises += in_conclusion
    for at, goal in enumerate(goals_of(rule), 1):
        add(goal, goal, rule.place(at))
    premises[:] = (p._replace(arguments=scopes.with_variables(*p[:2])) for p in premises)
    idle = scopes.idle(conclusion, [premise.arguments for premise in premises])
    premises[:] = (premise for premise in premises if premise.arguments not in idle)
    asked = [premise.arguments for premise in premises]
    before, after = scopes.conditions(conclusion, asked, mode)
    premises[:] = (*map(_side, before), *premises, *map(_side, after))
    numbered = tuple(premise._replace(position=at) for at, premise in enumerate(premises))
    return Clause(rule, conclusion, numbered)


def solutions_of(goal: Embedded, arguments: Values) -> Iterator[Solution]:
    """The solutions of a kanren goal. Binders and operations in them become residual goals."""
    for solution in goal.solutions(arguments):
        if UNCOMPUTED not in variables(solution.values):
            yield solution
            continue
        written = Rule(goal.name, conclusion=Goal(goal, solution.values))
        written.is_query = True
        _, values, premises = flatten(written)
        yield Solution(
            values, (*solution.residuals, *(Residual(*premise[:2]) for premise in premises))
        )
