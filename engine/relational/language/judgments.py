"""Relations that are defined by tables of rules. A mistake is refused where it is written."""

from __future__ import annotations

from collections.abc import Callable, Container, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import filterfalse
from operator import attrgetter
from typing import Any, ClassVar, Protocol, TypeVar, cast
from weakref import ref

from strictum.core.display import Displayed
from strictum.core.errors import RuleError, suggestion, warn
from strictum.core.mixfix import check_latex
from strictum.core.recursion import reachable
from strictum.relational.language.clauses import flatten
from strictum.relational.language.embedding import goals_of
from strictum.relational.language.negation import Negation
from strictum.relational.language.rules import (
    STEPS,
    Goal,
    Kind,
    Lemma,
    Relation,
    Rule,
    Values,
    arity_of,
    no_goals,
)

T = TypeVar("T")
P = TypeVar("P", bound="Prepared")

_nothing = no_goals  # Saved pickles have it under this name.


def _always(*_: object) -> bool:
    return True


def _unchanged(*arguments: object) -> Values:
    return arguments


@dataclass(frozen=True)
class Guidance:
    """How to treat a goal whose inputs have holes. Each function takes the goal's arguments.

    `presupposes` gives further goals that a query must meet. A goal waits until it is `ready`.
    `relaxed` then gives more general arguments, whose subgoal the goal shares. If the guidance
    `is_lemma`, it only holds of the original rules, and a variation drops it.
    """

    presupposes: Callable[..., Sequence[Goal]] = no_goals
    ready: Callable[..., bool] = _always
    relaxed: Callable[..., Values] = _unchanged
    is_lemma: bool = False


class Prepared(Protocol):
    """What the driver has compiled for a judgment, and must drop when the rules change."""

    def reset(self) -> None: ...


@dataclass(eq=False, repr=False)
class Judgment(Relation, Displayed):
    """A relation defined by a table of rules.

    In each of its `modes` a goal must lead to finitely many others, with ground
    results. Any other goal is searched by size, once the arguments at the positions
    `needs` are known. A variation knows the `original` that it goes back to.
    `latex` is its form in LaTeX, with `#1` for the first argument.
    """

    name: str
    notation: str
    modes: Sequence[str] = ()
    needs: Sequence[int] = ()
    kind: Kind = Kind.FIGURE
    latex: str | None = field(default=None, kw_only=True)
    guidance: Guidance = field(default=Guidance(), init=False)
    rules: tuple[Rule, ...] = field(default=(), init=False)
    lemmas: tuple[Lemma, ...] = field(default=(), init=False)
    has_one_answer: bool = field(default=False, init=False)
    original: Judgment | None = field(default=None, init=False)
    calls: dict[Hashable, Prepared] = field(default_factory=dict, init=False)

    _as_text = "strictum.documents.formats.text:show_judgment"
    _as_html = "strictum.documents.formats.html:show_judgment"
    _live: ClassVar[set[ref[Judgment]]] = set()  # A WeakSet would lose a Ctrl-C now and then.
    _is_asked = True  # Whether another table may rest on it.
    # Replaced whenever a table changes, to invalidate the caches.
    _edition: ClassVar[object] = object()

    def __post_init__(self) -> None:
        self.arity = arity_of(f"judgment {self.name}", self.modes, "+-")
        check_latex(f"judgment {self.name}", self.latex, self.arity)
        self._is_defined, self._is_asked, self._first_use = False, False, "the query"
        self._live.add(ref(self, self._live.discard))

    @classmethod
    def live(cls) -> list[Judgment]:
        return [judgment for weak in list(cls._live) if (judgment := weak())]

    def define(self, *rules: Rule) -> None:
        """Set the table. It comes after the judgment itself, so that rules can recurse."""
        for rule in rules:
            if not isinstance(rule, Rule):
                raise RuleError(f"{self.name} is defined by rules, not by {rule!r}")
            if rule.conclusion.relation is not self:
                raise RuleError(f"rule {rule.name} does not conclude {self.name}")
        if not self.modes:
            self.arity = len(rules[0].conclusion.arguments) if rules else None
        check_latex(f"judgment {self.name}", self.latex, self.arity)
        for at in self.needs:
            if self.arity is not None and at not in range(-self.arity, self.arity):
                raise RuleError(f"judgment {self.name} needs argument {at}, which it does not have")
        for rule in rules:
            rule.conclusion.check_arity(rule.place(0))
            for at, goal in enumerate(goals_of(rule), 1):
                if isinstance(goal.relation, Judgment) and not goal.relation._is_defined:
                    goal.relation._first_use = rule.place(at)
        self._check_negations(rules)
        self._check_modes(rules)
        self.rules, self._is_defined = rules, True
        self._changed()

    def _check_negations(self, rules: Sequence[Rule]) -> None:
        """Refuse rules that make this table rest on its own negation.

        Any new cycle goes through this table. It can only pass through other tables if one of them
        asks this one.
        """
        within = partial(reachable, successors=attrgetter("within"))
        below = partial(reached, apart_from=self) if self._is_asked else within
        first = [goal.relation for rule in rules for goal in goals_of(rule)]
        for relation in below(first):
            if isinstance(relation, Negation) and self in below([relation]):
                raise RuleError(f"{self.name} rests on its own negation, by way of {relation.name}")
        for relation in within(first):
            if isinstance(relation, Judgment) and relation is not self:
                relation._is_asked = True

    def _check_modes(self, rules: Iterable[Rule]) -> None:
        """Refuse rules that run in none of the modes, and warn if they only run in some."""
        flattened = (flatten(rule.specimen or rule) for rule in rules if rule.fact is None)
        clauses = [clause for clause in flattened if not clause.needs_search]
        faults = []
        for mode in self.modes:
            try:
                for clause in clauses:
                    own = flatten(clause.rule, mode=mode) if clause.has_binders else clause
                    own.ordered(mode)
            except RuleError as fault:
                faults.append(fault)
        if faults and len(faults) == len(self.modes):
            raise faults[0]
        for fault_ in faults:
            warn(str(fault_))

    @property
    def origin(self) -> Judgment:
        """The table that this is a variation of, or else itself."""
        return self.original or self

    def rule(self, name: str) -> Rule:
        names = [rule.name for rule in self.rules]
        if name not in names:
            raise RuleError(f"{self.name} has no rule {name}{suggestion(name, names)}")
        return self.rules[names.index(name)]

    @property
    def defined_rules(self) -> tuple[Rule, ...]:
        if not self._is_defined:
            raise RuleError(f"{self._first_use}: {self.name} has no table; call its define")
        return self.rules

    @property
    def planned_modes(self) -> Sequence[str]:
        """The modes that get plans: all, or none if the table rests on a premise without modes."""
        return self.modes if self.throughout(_has_moded_premises) else ()

    def throughout(self, test: Callable[[Judgment], bool]) -> bool:
        """Whether this judgment and all that it rests on pass the test. The result is cached."""
        if self._cache.get(test, [None])[0] is not (edition := Judgment._edition):
            askers: dict[Judgment, list[Judgment]] = {member: [] for member in family([self])}
            for member in askers:
                for premise in premises_of(member.rules):
                    askers[premise].append(member)
            failing = set(reachable(filterfalse(test, askers), askers.__getitem__))
            for member in askers:
                member._cache[test] = (edition, member not in failing)
        return bool(self._cache[test][1])

    def remembered(self, key: Hashable, compute: Callable[[], T]) -> T:
        """The result of `compute`, cached under the key until any table changes."""
        if self._cache.get(key, [None])[0] is not Judgment._edition:
            self._cache[key] = (Judgment._edition, compute())
        return self._cache[key][1]  # type: ignore[no-any-return]

    def prepared(self, key: Hashable, make: Callable[[], P]) -> P:
        """What the driver has compiled for this judgment under the key. It is made on first use."""
        if key not in self.calls:
            self.calls.setdefault(key, make())
        return cast("P", self.calls[key])

    @cached_property
    def _cache(self) -> dict[object, tuple[object, Any]]:
        return {}

    @property
    def is_ordinary(self) -> bool:
        """Whether it has no lemmas or guidance, and its rules are steps, as in a user's table."""
        return self.kind in STEPS and not self.lemmas and self.guidance == Guidance()

    def assume(self, *lemmas: Lemma, one_answer: bool = False) -> None:
        """Add lemmas. `one_answer` states that the inputs of a mode determine its outputs."""
        self.lemmas += lemmas
        self.has_one_answer |= one_answer
        self._changed()

    def _changed(self) -> None:
        Judgment._edition = object()
        for prepared in self.calls.values():
            prepared.reset()

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"calls": {}, "_cache": {}}

    def __setstate__(self, state: dict[str, object]) -> None:
        vars(self).update(state)
        if "calls" not in state:  # The first release pickled nothing but the table.
            self.calls, self._is_defined = {}, True
            self.arity = len(self.rules[0].conclusion.arguments) if self.rules else None


def _has_moded_premises(judgment: Judgment) -> bool:
    return all(goal.relation.modes for rule in judgment.rules for goal in goals_of(rule))


def premises_of(rules: Iterable[Rule]) -> list[Judgment]:
    relations = (goal.relation for rule in rules for goal in goals_of(rule))
    return [relation for relation in relations if isinstance(relation, Judgment)]


def reached(relations: Iterable[Relation], apart_from: Judgment | None = None) -> list[Relation]:
    """The relations and all that they ask, also within side conditions.

    The rules of the table `apart_from` are not read.
    """

    def asked(relation: Relation) -> list[Relation]:
        rules = (
            relation.rules if isinstance(relation, Judgment) and relation is not apart_from else ()
        )
        return [*relation.within, *(goal.relation for rule in rules for goal in goals_of(rule))]

    return reachable(relations, asked)


def written_in(relations: Iterable[Relation]) -> Values:
    """The terms in all the rules that these relations rest on."""
    rules = (rule for j in reached(relations) if isinstance(j, Judgment) for rule in j.rules)
    return tuple(goal.terms for rule in rules for goal in (rule.conclusion, *goals_of(rule)))


def family(judgments: Iterable[Judgment], kinds: Container[Kind] = tuple(Kind)) -> list[Judgment]:
    """The judgments, and all judgments of these kinds that their premises lead to."""
    return reachable(
        judgments, lambda above: (j for j in premises_of(above.rules) if j.kind in kinds)
    )
