"""Goals with unknowns in their inputs: each rule is unified with them, premise by premise.

The order of the premises depends on what is known so far. One that can be solved
outright goes first, since it only branches finitely. One that knows too little
waits, and if it still does at the end, it becomes a condition of the answer.

Invariants:
- A subgoal is a call variant, so its answers hold for every caller. They are kept with
  numbered unknowns, and renamed apart when a branch takes them.
- A variable's weight is how often it occurs in the query's answer. After `charge`, no
  weighted variable is bound, so `level` is a lower bound on the size of that answer.
- A branch works only at the forest's level, and waits in the agenda if it is above it. As
  levels never fall, answers come smallest first.
- A branch that waits for answers or options is never changed: each one goes on in a copy.
- A name is new for its branch. If an answer keeps it, whoever takes the answer gives it a new key.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from functools import cached_property, partial
from operator import attrgetter
from typing import NamedTuple, cast

from strictum.core.bindings import Bindings, numbered, rename, resolve, unify, unknown
from strictum.core.names import Fresh, Supply, made_up_in
from strictum.core.nodes import (
    Hole,
    Term,
    Unknown,
    is_ground,
    is_variable,
    occurrences,
    size_of,
    variables,
)
from strictum.core.recursion import reachable
from strictum.core.replacing import with_names
from strictum.relational.language.clauses import RULE, Clause, Premise, Role, solutions_of
from strictum.relational.language.constraints import (
    Constraint,
    Reducible,
    Residual,
    Scoping,
    Solution,
    satisfiable,
    simplified,
    standard_order,
)
from strictum.relational.language.embedding import Embedded
from strictum.relational.language.facts import clauses_of
from strictum.relational.language.flow import AtRisk
from strictum.relational.language.judgments import Judgment
from strictum.relational.language.naming import Naming
from strictum.relational.language.rules import Σ, Condition, Goal, Kind, Rule, Values, pick
from strictum.relational.language.selection import most_urgent
from strictum.relational.search.forest import Answer, Forest, Frame, Key, Subgoal, calling
from strictum.relational.search.plans import call_of, datalog_key, key_for
from strictum.relational.search.variants import OpenProof, OpenResult, Use, Variant, variant_of

_SLOWNESS = 16  # A step here takes about as long as this many compiled ones.


class OpenCall:
    """A judgment, as it is called with unknowns in its inputs."""

    def __init__(self, judgment: Judgment, lemmas: bool, whole: bool, at_risk: AtRisk) -> None:
        self.judgment, self.lemmas, self.whole, self.at_risk = judgment, lemmas, whole, at_risk
        self._by_classes: dict[tuple[type | None, ...], list[Clause]] = {}

    @cached_property
    def _clauses(self) -> list[Clause]:
        used = [lemma for lemma in self.judgment.lemmas if self.lemmas or lemma.guide]
        used = [lemma for lemma in used if not lemma.hint]
        return clauses_of(self.judgment, used, at_risk=self.at_risk)[::-1]

    def reset(self) -> None:
        vars(self).pop("_clauses", None)
        self._by_classes = {}

    def start(self, forest: Forest, subgoal: Subgoal) -> None:
        (_, arguments, weights, _), level = variant_of(subgoal), forest.level
        classes = tuple([None if is_variable(part) else type(part) for part in arguments])
        if (clauses := self._by_classes.get(classes)) is None:
            clauses = [clause for clause in self._clauses if clause.accepts(arguments)]
            self._by_classes[classes] = clauses
        weighted: dict[Unknown, int] = {
            unknown(at): weight for at, weight in enumerate(weights) if weight is not None
        }
        holes = [(at, weighted[part]) for at, part in enumerate(arguments) if part in weighted]

        def begin(clause: Clause) -> None:
            rule, conclusion, premises = clause
            if unify(conclusion, arguments, bindings := {Σ: forest.signature}):
                branch = Branch(
                    forest, subgoal, rule, premises, bindings, {**weighted}, level, level
                )
                branch.charge()
                branch.proceed()

        frame = calling(subgoal, begin)
        for clause in clauses:
            costs = (size_of(clause.conclusion[at]) * weight for at, weight in holes)
            forest.schedule(level + max(costs, default=0), (frame, clause))

    def arguments(self, answer: Answer) -> Values:
        """The goal that an answer proves, in the answer's unknowns.

        The subgoal must erase nothing.
        """
        variant = variant_of(answer.subgoal)
        values = dict(zip(variant.kept, answer.result.values, strict=True))
        return rename(variant.arguments, values)  # type: ignore[no-any-return]


def open_call(judgment: Judgment, lemmas: bool, whole: bool, at_risk: AtRisk) -> OpenCall:
    key = (lemmas, whole, at_risk)
    return judgment.prepared(key, partial(OpenCall, judgment, *key))


@dataclass(slots=True, eq=False)
class Branch:
    """A rule that is being applied to a subgoal, with the `goals` that remain of it.

    `weights` has the unbound variables that occur in the query's answer. That answer had the size
    `base` when the subgoal was opened, and now has at least the size `level`. `cost` is this rule's
    own part of the difference. `names` are the names that the branch has made up.
    """

    forest: Forest
    subgoal: Subgoal
    rule: Rule
    goals: tuple[Premise, ...]
    bindings: Bindings
    weights: dict[Unknown, int]
    base: int
    level: int
    cost: int = 0
    uses: tuple[Use, ...] = ()
    names: tuple[Fresh, ...] = ()

    @property
    def variant(self) -> Variant:
        return variant_of(self.subgoal)

    def copy(self) -> Branch:
        return Branch(
            self.forest, self.subgoal, self.rule, self.goals, {**self.bindings}, {**self.weights},
            self.base, self.level, self.cost, self.uses, self.names,
        )  # fmt: skip

    def new_name(self, hint: Hashable) -> Fresh:
        name = Supply((self.variant.arguments, self.names))(hint)
        self.names += (name,)
        return name

    def charge(self) -> None:
        """Pay for the weighted variables that are now bound, and hand their weights on."""
        weights = self.weights
        for variable in [variable for variable in weights if variable in self.bindings]:
            weight, value = weights.pop(variable), resolve(variable, self.bindings)
            cost = weight * size_of(value)
            self.cost += cost
            self.level += cost
            if not is_ground(value):
                for inner, times in occurrences(value).items():
                    weights[inner] = weights.get(inner, 0) + weight * times

    def proceed(self) -> None:
        """Go on until the branch fails, forks, needs a subgoal, costs more, or concludes."""
        forest, lemmas = self.forest, self.variant.call.lemmas
        forest.charge_slice(_SLOWNESS)
        while self.level <= forest.level:
            known = []
            for at, goal in enumerate(self.goals):
                relation, arguments = goal.relation, resolve(goal.arguments, self.bindings)
                if isinstance(relation, Condition):
                    if solved := (
                        relation.choices(arguments, self.new_name)
                        if isinstance(relation, Naming)
                        else relation.solve(arguments)
                    ):
                        self.goals = self.goals[:at] + self.goals[at + 1 :]
                        break
                elif key := key_for(relation, arguments, lemmas):
                    self.goals = self.goals[:at] + self.goals[at + 1 :]
                    return self._compute(key, goal._replace(arguments=arguments))
                known.append(Premise(relation, arguments, goal.role, None, goal.position))
            else:
                return self._unfold(_without_repeats(known))
            outputs, options = solved
            if type(options) is not list or len(options) > 1:
                return self._choose(outputs, options)
            if not options or not self._takes(outputs, options[0]):
                return None
            if isinstance(relation, Reducible) and Solution.of(options[0]).residuals:
                alike = (g.arguments for g in self.goals if g.relation is relation)
                if relation.is_circular(resolve(each, self.bindings) for each in alike):
                    return None
                break  # Other tasks must get their turn.
        return forest.schedule(self.level, (calling(self.subgoal, Branch.proceed), self))

    def _compute(self, key: Key, goal: Premise) -> None:
        outputs = pick(goal.arguments, call_of(key).mode, "-")
        subgoal = self.forest.subgoal(key)
        self.forest.consume(
            subgoal, calling(self.subgoal, partial(self._computed, goal, outputs, subgoal))
        )

    def _choose(self, outputs: Values, options: Iterable[object]) -> None:
        self.forest.choose(calling(self.subgoal, partial(self._chosen, outputs)), iter(options))

    def _chosen(self, outputs: Values, option: Values, used: tuple[Use, ...] = ()) -> None:
        if (branch := self.copy())._takes(outputs, option):
            branch.uses += used
            branch.proceed()

    def _takes(self, outputs: Values, option: Values) -> bool:
        if type(option) is Solution:
            option, residuals = option
            self.goals = (*(Premise(*residual, Role.SIDE) for residual in residuals), *self.goals)
        if fits := unify(outputs, option, self.bindings):
            self.charge()
        return fits

    def _computed(self, goal: Premise, outputs: Values, subgoal: Subgoal, result: Values) -> None:
        is_kept = goal.role is Role.STEP and self.forest.proving
        used = (Use(goal.position, subgoal.answer(result), (), ()),) if is_kept else ()
        self._chosen(outputs, result, used)

    def _unfold(self, goals: list[Premise]) -> None:
        """When no goal can be solved outright, ask the most urgent one, or conclude."""
        variant = self.variant
        kept = resolve(variant.kept, self.bindings)
        outside = set(variables(kept))
        if not (urgent := most_urgent(goals, outside, variant.call.whole)):
            return self._conclude(kept, goals)
        goal = goals.pop(min(urgent, key=lambda at: sum(map(is_variable, goals[at].arguments))))
        if self.forest.is_doomed(self.rule, goals, variant.call.lemmas):
            return None
        self.forest.kept += 5
        self.goals, judgment = tuple(goals), goal.relation
        if isinstance(judgment, Embedded):
            return self._choose(goal.arguments[:-1], solutions_of(judgment, goal.arguments))
        assert isinstance(judgment, Judgment)
        if key := datalog_key(judgment, goal.arguments, variant.call.lemmas):
            return self._compute(key, goal)
        arguments = judgment.guidance.relaxed(*goal.arguments)
        left_out: Bindings = {}
        unify(arguments, goal.arguments, left_out)

        # Types grow to the left, so numbering from the right renames the least.
        unknowns = [*dict.fromkeys(v for part in arguments for v in variables(part)[::-1])]
        self._shift_weights(unknowns)
        weights = tuple(map(self.weights.get, unknowns))
        erased: tuple[int, ...] = ()
        forest, is_read_off = self.forest, goal.role is Role.STEP or judgment.kind is Kind.GRAMMAR
        if is_read_off and any(weights):
            outside.update(variables((*left_out.values(), *[other.arguments for other in goals])))
            erased = tuple(
                [at for at, v in enumerate(unknowns) if weights[at] and v not in outside]
            )
        names = {v: name for v, name in numbered(unknowns).items() if v is not name}
        call = open_call(judgment, variant.call.lemmas, variant.call.whole, variant.call.at_risk)
        key = Variant(call, rename(arguments, names), weights, erased)
        kept = tuple([v for at, v in enumerate(unknowns) if at not in erased])
        subgoal = forest.subgoal(key)
        asked = _Asked(
            subgoal,
            goal.position,
            is_counted=bool(erased) or goal.role is Role.STEP,
            kept=kept,
            erased=tuple([unknowns[at] for at in erased]),
            left_out=tuple(left_out.items()),
        )
        for variable in unknowns:
            self.weights.pop(variable, None)
        return forest.consume(subgoal, (_answered, self.subgoal, self, asked))

    def _shift_weights(self, unknowns: list[Unknown]) -> None:
        """Move the size weight from a binder's closed body to its opened body, which the subgoal
        fills.
        """
        pairs = [g.arguments[:2] for g in self.goals if getattr(g.relation, "keeps_size", False)]
        pairs += [pair[::-1] for pair in pairs]
        for unknown_ in unknowns if pairs else ():
            for other in reachable([unknown_], lambda v: (b for a, b in pairs if a is v))[1:]:
                if other not in unknowns and (weight := self.weights.get(other)):
                    self.weights |= {other: 0, unknown_: self.weights.get(unknown_, 0) + weight}

    def take(self, asked: _Asked, result: OpenResult) -> None:
        """Go on with an answer of the premise that was asked."""
        branch, kept = self.copy(), asked.kept
        # Where the answer leaves a variable as it is, so does the branch.
        names = {
            value: v for v, value in zip(kept, result.values, strict=True) if is_variable(value)
        }
        for name in result.names:
            names[name.key] = branch.new_name(name.hint).key
        links = tuple([names.setdefault(unknown(at), Hole()) for at in range(len(result.weights))])
        for variable, value in zip(kept, rename(result.values, names), strict=True):
            if value is not variable:
                branch.bindings[variable] = value
        for variable, weight in zip(links, result.weights, strict=True):
            if weight is not None:
                branch.weights[variable] = weight
        for waiting in result.waiting:
            role = Role.SIDE if waiting.role is Role.STEP and not asked.is_counted else waiting.role
            branch.goals += (Premise(waiting.relation, rename(waiting.arguments, names), role),)
        branch.level += result.cost
        if asked.is_counted:
            branch.uses += (Use(asked.position, asked.subgoal.answer(result), asked.erased, links),)
        else:
            branch.cost += result.cost
        if asked.left_out:
            if not all(unify(*pair, branch.bindings) for pair in asked.left_out):
                return
            branch.charge()
        branch.proceed()

    def _conclude(self, kept: Values, waiting: list[Premise]) -> None:
        forest, subgoal, bindings = self.forest, self.subgoal, self.bindings
        variant: Variant = self.variant
        keys = self._keys_for(waiting)
        if general := {name: Fresh(name.hint, key) for name, key in keys.items()}:
            waiting = [g._replace(arguments=with_names(g.arguments, general)) for g in waiting]
        if residuals := [
            Residual(*goal[:2]) for goal in waiting if isinstance(goal.relation, Constraint)
        ]:
            waiting = [goal for goal in waiting if not isinstance(goal.relation, Constraint)]
            if not satisfiable(residuals):
                return
            reachable = [*variables((kept, *[goal.arguments for goal in waiting])), *self.weights]
            residuals = simplified(residuals, reachable, [Residual(*goal[:2]) for goal in waiting])
            waiting += (Premise(*residual, Role.SIDE) for residual in residuals)
        visible = variables((kept, *[goal.arguments for goal in waiting]))
        names = numbered(
            dict.fromkeys([*visible, *sorted(self.weights, key=self.weights.__getitem__)])
        )
        conditions = [Premise(g.relation, rename(g.arguments, names), g.role) for g in waiting]
        result = OpenResult(
            rename(kept, names),
            tuple(map(self.weights.get, names)),
            tuple(sorted(conditions, key=standard_order)),
            self.level - self.base,
            [rename(name, names) for name in general.values() if name.key in names],
        )
        uses = tuple(
            [Use(*use[:3], resolve(use.links, bindings)) if use.links else use for use in self.uses]
        )
        if not variant.erased:
            uses = tuple(sorted(uses, key=attrgetter("position")))
        proof = OpenProof(
            cast("Rule", bindings.get(RULE, self.rule)),
            tuple([use.answer for use in uses]),
            self.cost,
            uses,
            resolve(tuple(map(unknown, variant.erased)), bindings),
            tuple(names),
            keys,
        )
        # A goal without unknowns has nothing more to say once it holds outright.
        subgoal.single = not (variant.weights or result.waiting)
        forest.conclude(subgoal, result, proof)

    def _keys_for(self, waiting: list[Premise]) -> dict[Fresh, Hole]:
        """An unknown key for each name that the goal does not have.

        A whole query keeps its names.
        """
        has_names = self.names or any(isinstance(goal.relation, Scoping) for goal in waiting)
        if not has_names or isinstance(self.variant.call, _Query):
            return {}
        terms = tuple(goal.arguments for goal in waiting)
        # These other names were made up inside a kanren goal.
        others = made_up_in(terms, (self.variant.arguments, self.names))
        return {name: Hole() for name in (*self.names, *others)}


class _Asked(NamedTuple):
    """A premise that waits for the answers of a `subgoal`. Each gives values to the `kept`
    unknowns.

    If the goal was relaxed, `left_out` pairs each unknown that this brought in with its true value.
    """

    subgoal: Subgoal
    position: int
    is_counted: bool
    kept: Values
    erased: Values
    left_out: tuple[tuple[Term, Term], ...]


def _answered(forest: Forest, frame: Frame, result: OpenResult) -> None:
    _, _, branch, asked = frame
    for variable, wanted in asked.left_out:
        value = result.values[asked.kept.index(variable)] if variable in asked.kept else variable
        if is_ground(wanted) and is_ground(value) and not unify(value, wanted, {}):
            return None
    if (level := branch.level + result.cost) > forest.level:
        return forest.schedule(level, (frame, result))
    return branch.take(asked, result)  # type: ignore[no-any-return]


def _without_repeats(goals: list[Premise]) -> list[Premise]:
    """The goals with each side condition just once."""
    if len(goals) < 2:
        return goals
    firsts: dict[object, Premise] = {}
    for at, goal in enumerate(goals):
        firsts.setdefault(at if goal.role is Role.STEP else (goal.relation, goal.arguments), goal)
    return list(firsts.values())


@dataclass(frozen=True)
class _Query:
    lemmas: bool
    at_risk: AtRisk
    whole: bool = False


def ask(forest: Forest, goals: Clause, holes: Values, lemmas: bool, at_risk: AtRisk) -> Subgoal:
    """The subgoal of a whole query. Its one erased unknown is the conclusion of `goals`.

    The size of an answer is that of the `holes` together.
    """
    asked = tuple(premise.arguments for premise in goals.premises)
    subgoal = Subgoal(Variant(_Query(lemmas, at_risk), asked, (1,), (0,)))
    weights = dict.fromkeys(variables(goals.conclusion), 0) | occurrences(holes)
    bindings = {Σ: forest.signature, unknown(0): goals.conclusion}
    size = sum(map(size_of, holes))
    branch = Branch(forest, subgoal, goals.rule, goals.premises, bindings, weights, 0, size, size)
    forest.schedule(size, (calling(subgoal, Branch.proceed), branch))
    return subgoal


def variant_for(goal: Goal, holes: Values, lemmas: bool, at_risk: AtRisk) -> Variant:
    """The variant of a goal with nothing erased, so that its answers have derivations."""
    arguments, weights = goal.arguments, occurrences(holes)
    names = numbered(variables(arguments))
    call = open_call(goal.relation, lemmas, True, at_risk)  # type: ignore[arg-type]
    return Variant(call, rename(arguments, names), tuple(map(weights.get, names)), ())
