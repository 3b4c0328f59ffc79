"""Each predicate as a judgment, with a rule for each clause and for each kind of hypothesis."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import filterfalse

from strictum.calculus.syntax.terms import Parameter
from strictum.calculus.syntax.types import Type
from strictum.core.nodes import variables
from strictum.programs import model
from strictum.programs.model import (
    NO_HEAD,
    And,
    Assume,
    Call,
    Claim,
    Clause,
    Equal,
    Forall,
    Not,
    Or,
)
from strictum.programs.running.contexts import (
    EMPTY,
    Assumed,
    Context,
    Declared,
    Hypothesis,
    declaring,
    scope_of,
)
from strictum.programs.running.encoding import Encoder
from strictum.programs.running.extent import Extent, free_names
from strictum.programs.running.grammar import Grammar
from strictum.programs.running.relations import (
    Alternatives,
    Arithmetic,
    ClauseRule,
    Compound,
    Equality,
    Predicate,
    Setting,
    SpelledLookup,
    SpelledSubstitution,
)
from strictum.programs.running.spelling import Language
from strictum.programs.running.substitution import ScopeChange, is_pattern
from strictum.programs.running.terms import Sort, Value, abstracted, domains, sort_of, target
from strictum.programs.terms import flex, only_under_not
from strictum.relational.language.rules import UNCOMPUTED, Goal, Values, holds_if
from strictum.relational.tables import Condition, Rule, unless
from strictum.relational.values.states import Meta


class Tables:
    """The tables for the predicates that the body of a clause can reach, in a `world`.

    Twelf's search takes every type to have a term. With `is_exact`, rules check that instead, and
    `asks_for_terms` says whether any rule has such a check.
    """

    def __init__(
        self,
        language: Language,
        asked: Clause,
        world: Sequence[Claim] = (),
        is_exact: bool = False,
    ) -> None:
        program = language.program
        self.language, self.is_exact, self.asks_for_terms = language, is_exact, False
        self.extent = extent = Extent(program, asked, [block.body for block in world])
        self.grammar = Grammar(program, language.constructor, extent.sorts, extent.parameters)
        self.setting = Setting(language, self.grammar, extent.hypotheses)
        self.substitution = SpelledSubstitution(self.setting)
        self.predicates = {
            p.name: Predicate(p.name, tuple(map(sort_of, p.types)), self.setting)
            for p in extent.predicates
            if not p.built_in
        }
        for name, judgment in self.predicates.items():
            judgment.define(*self._rules(program.predicates[name]))

    def _rules(self, predicate: model.Predicate) -> Iterator[Rule]:
        """The rules of a predicate. As in Twelf and λProlog, the hypotheses come first."""
        context = Meta("Γ") if predicate.name in self.extent.in_contexts else EMPTY
        for name, (clause, sorts, _) in self.extent.hypotheses.items():
            if clause.head.predicate == predicate.name and context is not EMPTY:
                translation = Translation(self, context, clause.variables, sorts)
                lookup = SpelledLookup(name, self.substitution, self.setting)
                assumed = lookup(context, *map(translation.value, sorts))
                yield translation.rule(clause, assumed)
        for clause in predicate.clauses:
            yield Translation(self, context, clause.variables).rule(clause)

    def having_terms(self, context: object, sorts: Iterable[Sort]) -> list[Goal]:
        """Goals which say that the context gives a term to each of the sorts that has no closed
        one.
        """
        has_term = Condition("{1} has a term", {"?+": self._has_term})
        empty = filterfalse(self.grammar.has_term, dict.fromkeys(sorts))
        return [has_term(context, sort) for sort in empty]

    def _has_term(self, context: Context, sort: Sort) -> list[Values]:
        return holds_if(self.grammar.has_term(sort, scope_of(context)))


def tables_of(language: Language, names: Iterable[str]) -> Tables:
    return Tables(language, Clause(NO_HEAD, And(tuple(Call(name, ()) for name in names))))


class Translation(Encoder):
    """Translates one clause, in a context.

    A metavariable stands for the body of a variable's value.
    """

    def __init__(
        self,
        tables: Tables,
        context: Context,
        types: Mapping[str, Type],
        sorts: Mapping[str, Sort] | None = None,
    ) -> None:
        super().__init__(tables.language.constant)
        self._program = tables.language.program
        self._tables, self._context, self.grammar = tables, context, tables.grammar
        self.sorts = {name: sort_of(type_) for name, type_ in types.items()} | dict(sorts or {})
        self.metas = {name: Meta(name) for name in self.sorts}
        self._matched: set[str] = set()  # These occur in a pattern.
        self.denied: set[str] = set()  # These are local to a `not G`.
        self._postponed: list[tuple[str, Goal]] | None = None

    def value(self, name: str) -> Value:
        return abstracted(domains(self.sorts[name]), self.metas[name])

    def use(self, name: str, change: ScopeChange, values: Values) -> Value:
        substitution, meta = self._tables.substitution, self.metas[name]
        needed = substitution.needed(change, values)
        if needed is None or is_pattern(*needed):
            self._matched.add(name)
        elif self._postponed is not None:
            self._postponed.append((name, Goal(substitution, (result := Meta(), meta, *needed))))
            return result
        return meta if needed is None else substitution(meta, *needed)

    def rule(self, clause: Clause, assumed: Goal | None = None) -> Rule:
        """The rule for a clause.

        `F V` in the head waits for the body, unless the head itself gives F.
        """
        self.denied = only_under_not(clause) & clause.variables.keys()
        postponed = self._postponed = []
        conclusion = self._call(clause.head, self._context)
        self._postponed, given = None, self._matched | (self.sorts.keys() - clause.variables.keys())
        premises = [
            *([assumed] if assumed is not None else []),
            *(goal for name, goal in postponed if name in given),
            *self.goals(clause.body, self._context),
            *(goal for name, goal in postponed if name not in given),
        ]
        if self._tables.is_exact:
            sorts = (self.sorts[name] for name in clause.variables)
            asked = self._tables.having_terms(self._context, sorts)
            self._tables.asks_for_terms |= bool(asked)
            premises += asked
        return ClauseRule(self._tables.language, clause, *premises, conclusion=conclusion)

    def is_term(self, name: str) -> Goal:
        """The goal that fills a variable."""
        sort = self.sorts[name]
        inside = declaring(domains(sort), self._context)
        return self.grammar.goal(inside, self.metas[name], target(sort))

    def _call(self, call: Call, context: object) -> Goal:
        predicate = self._tables.predicates[call.predicate]
        return Goal(predicate, (context, *map(self.term, call.arguments, predicate.sorts)))

    def goals(self, goal: model.Goal, context: Context) -> list[Goal]:
        match goal:
            case Call(name, operands) if (called := self._program.predicates[name]).built_in:
                condition = Arithmetic(called.built_in, len(operands), self._tables.language)
                return [condition(*map(self.term, operands, map(sort_of, called.types)))]
            case Not(inner):
                own = [self.metas[name] for name in self.denied & self.metas.keys()]
                return [
                    unless(self._either([self.goals(inner, context)], "the goal under not", own))
                ]
            case Call():
                return [self._call(goal, context)]
            case Equal(left, right, type_):
                equality = Equality(sort_of(type_), (*self._scope,), self._tables.setting)
                return [equality(*(self.term(side, sort_of(type_)) for side in (left, right)))]
            case And(parts):
                return [premise for part in parts for premise in self.goals(part, context)]
            case Or(parts):
                return [self._either([self.goals(part, context) for part in parts])]
            case Forall(parameter, type_, inner):
                self.enter(parameter, sort := sort_of(type_))
                premises = self.goals(inner, Declared(context, sort))
                self.leave(parameter)
                return premises
            case Assume(clause, inner):
                return self.goals(inner, self._assuming(clause, context))
        raise AssertionError(goal)

    def _assuming(self, clause: Clause, context: Context) -> Assumed:
        name = self._tables.extent.name_of(clause)
        hypothesis = self._tables.extent.hypotheses[name]
        free = (flex(x) if x in self.sorts else Parameter(x) for x in hypothesis.sorts)
        terms = clause.head.arguments if hypothesis.is_atomic else free
        return Assumed(context, name, tuple(map(self.term, terms, hypothesis.sorts.values())))

    def extended(self, goal: model.Goal) -> Context:
        """The context with all that the goal declares and assumes.

        The translation stays in that scope.
        """
        context = self._context
        while isinstance(goal, Forall | Assume):
            if isinstance(goal, Forall):
                self.enter(goal.parameter, sort := sort_of(goal.type))
                context = Declared(context, sort)
            else:
                context = self._assuming(goal.clause, context)
            goal = goal.goal
        return context

    @staticmethod
    def _either(
        branches: Sequence[Sequence[Goal]],
        text: str = "one of its alternatives",
        own: Sequence[Meta] = (),
    ) -> Goal:
        terms = tuple(goal.terms for branch in branches for goal in branch)
        metas = [meta for meta in variables(terms) if meta not in (UNCOMPUTED, *own)]
        return Alternatives(text, metas, branches)(*metas)

    def whole(self, goal: model.Goal, more: Sequence[Goal] = ()) -> Goal:
        """The goal as a single goal of a table without operations, as a query or conclusion must
        be.
        """
        premises = [*self.goals(goal, self._context), *more]
        is_plain = len(premises) == 1 and isinstance(premises[0].relation, Predicate)
        if is_plain and UNCOMPUTED not in variables(premises[0].terms):
            return premises[0]
        sorts = {name: self.sorts[name] for name in free_names(goal)}
        template = Hypothesis(Clause(NO_HEAD, goal), sorts)
        compound = Compound("the goal", template, self._tables.setting)
        conclusion = Goal(compound, (self._context, *map(self.value, sorts)))
        typing = self._program.typing
        compound.is_its_premise = sum(p.relation.name not in typing for p in premises) == 1
        compound.define(Rule("goal", *premises, conclusion=conclusion))
        return conclusion
