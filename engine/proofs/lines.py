"""The judgments of a derivation or a rule as lines of text, in any style."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from functools import cached_property
from typing import Any, NamedTuple

from strictum.core.nodes import Hole, is_variable
from strictum.core.sequences import EMPTY_LIST, EMPTY_MAP, Cell, unchained
from strictum.notation.printer import Pieces, Printer, fresh_letter, names_in, reserved_names
from strictum.notation.styles import Style
from strictum.proofs.kanren_goals import Connective, as_written
from strictum.relational.language.embedding import Embedded
from strictum.relational.language.joining import join_all
from strictum.relational.language.lists import FOR_EACH, NIL, Cons
from strictum.relational.language.negation import Negation
from strictum.relational.language.rules import Expression, Goal, Operation, Relation, Values
from strictum.relational.language.scaffolds import Scaffold
from strictum.relational.results.derivations import Derivation
from strictum.syntax.statements import Statement
from strictum.syntax.terms import Bound, Lam


class Spelled(Relation):
    """A relation that writes its goals itself, as those of a program do in its language.

    One that `selects` is the first premise of a rule, and says whether that is there at all.
    One that `is_its_premise` has one rule, which says the same in other terms.
    """

    selects = is_its_premise = False

    def spell(self, arguments: Values, style: Style, above: Goal | None = None) -> str:
        """It may be a premise of a rule that was tried on the goal `above`."""
        raise NotImplementedError

    def misfit(self, arguments: Values) -> str | None:
        """Why it cannot have these arguments, if it cannot."""
        return None


class GoalPrinter(Printer):
    """Also prints goals, and the letters and expressions of rules."""

    def goal(self, goal: Goal) -> str:
        if isinstance(goal.relation, Spelled):
            return goal.relation.spell(goal.terms, self.style)
        if isinstance(goal.relation, Negation):
            denied = goal.relation.denied(goal.terms)
            opening = "not (" if isinstance(denied.relation, Spelled) else "¬("
            return f"{self.style.symbols(opening)}{self.goal(denied)})"
        if isinstance(goal.relation, Embedded):
            return self.goal(as_written(goal.relation, goal.terms))
        if isinstance(goal.relation, Connective):
            return self._connected(goal.relation)
        if isinstance(goal.relation, Scaffold) and goal.relation.claim:
            return self.goal(goal.relation.claimed(goal.terms))
        result = "{0} = " * isinstance(goal.relation, Operation)
        return self.stated(goal, result + goal.notation)

    def stated(self, goal: Goal, notation: str) -> str:
        """The LaTeX of a relation for each i is that of a single one."""
        if (latex := goal.relation.latex) and self.style.is_latex and FOR_EACH not in notation:
            return self.fill_latex(latex, notation, goal.terms)
        return self.fill(notation, goal.terms)

    def _connected(self, connective: Connective) -> str:
        texts = (
            f"({self.goal(part)})" if isinstance(part.relation, Connective) else self.goal(part)
            for part in connective.parts
        )
        return self.style.symbols(f" {connective.name} ").join(texts)

    def item(self, items: object, which: str) -> str:
        if isinstance(items, Cons):
            while which == "n" and isinstance(items.rest, Cons):
                items = items.rest
            return self.show(items.first)
        return super().item(items, which)

    def other(self, value: Any) -> Pieces:
        if isinstance(value, Expression) and value.operation is join_all:
            first, others = value.operands
            if first in (EMPTY_MAP, ()):
                return [self.item(others, "list")]
        if isinstance(value, Expression):
            return [self.fill(value.operation.notation, (None, *value.operands))]
        if isinstance(value, Cons | Cell) and unchained(value)[1] is not EMPTY_LIST:
            return ["(", (value.first,), self.style.symbols(" :: "), (value.rest,), ")"]
        if value is NIL:
            return [self.style.symbols("nil")]
        if is_variable(value) and not isinstance(value, Hole):
            return [self.style.letter(str(value.token) or "?_")]
        return super().other(value)

    def scope_below(self, goal: Goal) -> Mapping[Bound, str]:
        """The names for the premises of a goal just printed: its λs keep their variables."""
        for argument in goal.arguments:
            variable = argument.variable if isinstance(argument, Lam) else None
            if isinstance(variable, Bound) and variable not in self.scope:
                self.introduce(variable, argument)
        return self.scope


def show_in(term: object, style: Style) -> str:
    return GoalPrinter(style, reserved=names_in(term)).show(term)


class Abridging(GoalPrinter):
    """For reports: a term with shared parts can be too large to write out."""

    room = 20_000


class Naming:
    """Makes the printers for the lines of one derivation, so that they agree on names."""

    def __init__(self, origin: object, root: Goal, style: Style, explicit: bool = False) -> None:
        self.style, self._root = style, root
        self._statement = statement = origin if isinstance(origin, Statement) else None
        self.binders = statement.binders if statement else {}
        self.explicit = explicit or not (statement and statement.form.on_patterns)
        self.fresh = fresh_letter(root.relation.notation)

    @cached_property
    def reserved(self) -> Collection[str]:
        return reserved_names(self._statement) if self._statement else names_in(self._root.terms)

    def printer(
        self, scope: Mapping[Bound, str], kind: type[GoalPrinter] = GoalPrinter
    ) -> GoalPrinter:
        return kind(
            self.style,
            reserved=self.reserved,
            binders=self.binders,
            scope=scope,
            explicit=self.explicit,
            fresh=self.fresh,
        )


class Line(NamedTuple):
    depth: int
    step: Derivation
    rule: str
    conclusion: str
    printer: GoalPrinter


def lines(
    derivation: Derivation, style: Style, explicit: bool = False, context_types: bool = True
) -> Iterator[Line]:
    """The steps in preorder. Without `context_types` only the root has them, as in Figure 2."""
    naming = Naming(derivation.origin, derivation.conclusion, style, explicit)
    pending: list[tuple[int, Derivation, Mapping[Bound, str]]] = [(0, derivation, {})]
    while pending:
        depth, step, scope = pending.pop()
        printer, goal = naming.printer(scope), step.conclusion
        printer.context_types = context_types or not depth
        yield Line(depth, step, style.rule(step.rule.name), printer.goal(goal), printer)
        scope = printer.scope_below(goal)
        pending += ((depth + 1, premise, scope) for premise in reversed(step.premises))
