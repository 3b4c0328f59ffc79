"""The judgments of a derivation or a rule as lines of text, in any style."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cached_property
from inspect import signature
from typing import Any, NamedTuple

from strictum.core.errors import RuleError
from strictum.core.nodes import Hole, Node, Term, is_variable
from strictum.core.sequences import EMPTY_LIST, EMPTY_MAP, Cell, unchained
from strictum.documents.commentary import Spelling, commentary_of
from strictum.documents.notation.printer import Pieces, Printer, names_in, notation_of
from strictum.documents.notation.styles import Style
from strictum.relational.language.connectives import (
    CONNECTIVES,
    MOST_PARTS,
    cells_of,
    name_of,
    parts_of,
)
from strictum.relational.language.embedding import Embedded, as_goal
from strictum.relational.language.joining import join_all
from strictum.relational.language.lists import FOR_EACH, NIL, Cons
from strictum.relational.language.negation import Negation
from strictum.relational.language.rules import (
    Condition,
    Expression,
    Goal,
    KanrenGoal,
    Operation,
    Relation,
    Values,
    instance,
)
from strictum.relational.language.scaffolds import Scaffold
from strictum.relational.results.derivations import Derivation


class Connective(Relation):
    def __init__(self, name: str, parts: list[Goal]) -> None:
        self.name, self.parts = name, parts


def as_written(embedded: Embedded, arguments: Values) -> Goal:
    """A goal that is only good for showing."""

    def read(goal: KanrenGoal) -> Goal:
        inner = goal if isinstance(goal, Goal) else as_goal(goal, embedded.place)
        if not isinstance(inner.relation, Embedded):
            return instance(inner, embedded.metas, arguments[:-1])
        name, cells = name_of(goal), cells_of(goal)
        if name in CONNECTIVES:
            parts = list(map(read, parts_of(goal)))
            if len(parts) == MOST_PARTS:
                parts.append(Condition("…", {})())
            return parts[0] if len(parts) == 1 else Connective(CONNECTIVES[name], parts)()
        with suppress(AttributeError, KeyError, RuleError, TypeError, ValueError):
            given = [cells[each].cell_contents for each in _required(goal.__globals__[name])]
            call = Condition(f"{name}({', '.join(['{}'] * len(given))})", {})(*given)
            return instance(call, embedded.metas, arguments[:-1])
        opaque = Condition(inner.relation.notation, {})(*inner.arguments)
        return instance(opaque, embedded.metas, arguments[:-1])

    return read(embedded.goal)


def conjuncts(goal: Goal) -> Iterator[Goal]:
    """The goals of an `lall`, at the same arguments. Any other goal has none."""
    whole = goal.relation
    if isinstance(whole, Embedded) and CONNECTIVES.get(name_of(whole.goal)) == "and":
        for part in parts_of(whole.goal):
            yield instance(as_goal(part, whole.place), whole.metas, goal.terms[:-1])


def _required(function: Any) -> list[str]:
    return [p.name for p in signature(function).parameters.values() if p.default is p.empty]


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
        if isinstance(goal.relation, Scaffold) and goal.relation.claim is not None:
            return self.goal(goal.relation.claimed(goal.terms))
        result = "{0} = " if isinstance(goal.relation, Operation) else ""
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

    def pieces(self, value: Term) -> Pieces:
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
        return super().pieces(value)

    def scope_below(self, goal: Goal) -> Mapping[Node, str]:
        """The names for the premises of a goal just printed: its λs keep their variables."""
        for argument in goal.arguments:
            if notation := notation_of(argument):
                notation.enter(self, argument)
        return self.scope


def show_in(term: object, style: Style) -> str:
    return GoalPrinter(style, reserved=names_in(term)).show(term)


class Abridging(GoalPrinter):
    """For reports: a term with shared parts can be too large to write out."""

    room = 20_000


class Printers:
    """Makes the printers for the lines of one derivation, so that they agree on names."""

    def __init__(self, origin: object, root: Goal, style: Style, explicit: bool = False) -> None:
        self.style, self._origin, self._root, self._explicit = style, origin, root, explicit

    @cached_property
    def _names(self) -> Spelling:
        return commentary_of(self._origin, self._root.relation).names(self._origin, self._root)

    def printer(
        self, scope: Mapping[Node, str], kind: type[GoalPrinter] = GoalPrinter
    ) -> GoalPrinter:
        reserved, binders, explicit, fresh = self._names
        explicit |= self._explicit
        return kind(
            self.style,
            reserved=reserved,
            binders=binders,
            scope=scope,
            explicit=explicit,
            fresh=fresh,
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
    printers = Printers(derivation.origin, derivation.conclusion, style, explicit)
    pending: list[tuple[int, Derivation, Mapping[Node, str]]] = [(0, derivation, {})]
    while pending:
        depth, step, scope = pending.pop()
        printer, goal = printers.printer(scope), step.conclusion
        printer.context_types = context_types or not depth
        yield Line(depth, step, style.rule(step.rule.name), printer.goal(goal), printer)
        scope = printer.scope_below(goal)
        pending += ((depth + 1, premise, scope) for premise in reversed(step.premises))
