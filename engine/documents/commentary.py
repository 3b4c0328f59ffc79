"""What a built-in calculus can add to the documents about its judgments.

The general engine imports no calculus. A relation, or the origin of a query, names its
`commentary` instead, and that is loaded on first use.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from functools import cache
from pkgutil import resolve_name
from types import MappingProxyType
from typing import NamedTuple, TypeAlias

from strictum.core.nodes import Node
from strictum.documents.notation.printer import Printer, names_in
from strictum.relational.language.judgments import Judgment
from strictum.relational.language.rules import Expression, Goal, Rule, Values
from strictum.relational.results.derivations import Derivation

Show: TypeAlias = Callable[[object], str]


class Alternative(NamedTuple):
    """A term in letters. Beside it stands its `name`, or else the premises of its `conditions`."""

    term: object
    name: str = ""
    conditions: Rule | None = None


class Production(NamedTuple):
    letter: object
    alternatives: Sequence[Alternative]


class Section(NamedTuple):
    """Some rules, under their judgment's `form` and what that means.

    Where the paper has `lines` of text and no rules, those are shown. A `grammar` comes first.
    """

    name: str
    rules: Sequence[Rule]
    form: Goal | None = None
    meaning: str = ""
    lines: Sequence[str] = ()
    grammar: Sequence[Production] = ()


class Figure(NamedTuple):
    """The tables that only serve its provisos' lines are `unseen`."""

    title: str
    main: Sequence[Section]
    provisos: Sequence[Section] = ()
    unseen: Sequence[Section] = ()

    @property
    def rules(self) -> list[Rule]:
        return [rule for part in (*self.main, *self.provisos, *self.unseen) for rule in part.rules]


class Failure(NamedTuple):
    """A premise of `rule` that fails; the goal that was asked has no rule.

    `written` is the premise, expression or lemma as it stands in the table. `instead`
    is an instance of the goal that does hold, if only its outputs are wrong.
    """

    rule: Rule | None
    goal: Goal
    written: object = None
    instead: Goal | None = None


class Lesson(NamedTuple):
    """What is wrong here, and the principle that it goes against."""

    headline: str
    moral: str = ""


class Spelling(NamedTuple):
    """The options of a `Printer` that all lines of one derivation share."""

    reserved: Collection[str]
    binders: Mapping[Node, str] = MappingProxyType({})
    explicit: bool = True
    fresh: str = "Z"


class Commentary:
    """This base class adds nothing. It serves the tables that users write."""

    legend = ""  # Markup that explains the colours on a page of derivations.
    is_proved = False  # The theorems about its tables hold, so only a variation can break one.

    def names(self, origin: object, root: Goal) -> Spelling:
        """How to name things in a derivation of the root, which was asked as the origin."""
        return Spelling(names_in(root.terms))

    def notation_in_rule(self, goal: Goal) -> str:
        """The template for a goal that is a premise or the conclusion of a rule."""
        return goal.notation

    def expression_in_rule(self, expression: Expression, printer: Printer) -> str | None:
        """A shorter spelling than the notation of the operation gives, if there is one."""
        return None

    def figures(self, tables: Mapping[str, Judgment]) -> dict[str, Figure]:
        """The figures of the calculus, if the tables are a variation of it."""
        return {}

    def aside(self, step: Derivation, show: Show) -> str:
        """Markup to show beside a step of a derivation in HTML."""
        return ""

    def reads_back(self, judgment: Judgment) -> bool:
        """Whether a saved derivation can give the goals of this judgment as text alone."""
        return False

    def report(self, origin: object, explain: Callable[[], str]) -> str:
        """The report on a query that fails. `explain` gives the one that the rules lead to."""
        return explain()

    def blamed_goal(self, failure: Failure, signature: object) -> Goal:
        """The goal of a failure, with whatever makes it easier to read filled in."""
        return failure.goal

    def lesson(
        self, path: Sequence[Failure], steps: Sequence[Failure], show: Show
    ) -> Lesson | None:
        """The cause of a failure in words. `steps` are the failures of figures on the path."""
        return None

    def normalized(self, values: Values) -> Values:
        """The values of a test case, spelled as the theorems expect them."""
        return values


_NONE = Commentary()
_commentary_called: Callable[[str], Commentary] = cache(resolve_name)


def commentary_of(*holders: object) -> Commentary:
    """The commentary of the first relation or origin that has one. A variation inherits it."""
    for holder in holders:
        original = holder.origin if isinstance(holder, Judgment) else holder
        if name := getattr(original, "commentary", None):
            return _commentary_called(name)
    return _NONE
