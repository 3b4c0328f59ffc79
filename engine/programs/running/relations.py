"""The relations and rules of a program's tables, which show themselves in its language."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from strictum.core.errors import InputError
from strictum.core.nodes import Unknown, is_variable, variables
from strictum.documents.explaining.failures import evaluated
from strictum.documents.formats.text import show_goal
from strictum.documents.notation.sources import from_text
from strictum.documents.notation.styles import Style
from strictum.documents.printing.figures import RuleLines, SpelledRule
from strictum.documents.printing.lines import Spelled
from strictum.programs import arithmetic
from strictum.programs.model import Call, Clause, Equal
from strictum.programs.running.contexts import (
    EMPTY,
    Context,
    Declared,
    Hypothesis,
    Lookup,
    declaring,
    entries,
)
from strictum.programs.running.grammar import Grammar
from strictum.programs.running.spelling import Language, Line
from strictum.programs.running.substitution import Substitution
from strictum.programs.running.terms import (
    Scope,
    Sort,
    Spot,
    Term,
    Variable,
    sort_of,
    type_of,
    unknowns_in,
)
from strictum.programs.running.unknowns import arbitrary
from strictum.relational.language.constraints import equal
from strictum.relational.language.rules import (
    UNCOMPUTED,
    Goal,
    Kind,
    Rule,
    Values,
    holds_if,
    instance,
)
from strictum.relational.tables import Condition, Judgment


@dataclass
class Setting:
    """What the relations of some tables share."""

    language: Language
    grammar: Grammar
    hypotheses: Mapping[str, Hypothesis]

    def line(self, context: Context) -> Line:
        return Line(self.language, self.hypotheses, self.grammar.relevant, context)


class Predicate(Judgment, Spelled):
    """The table of a predicate. Its first argument is the context.

    A caller in Python leaves the context out, and may give the other arguments as text.
    """

    is_sorted = True

    def __init__(self, name: str, sorts: Scope, setting: Setting) -> None:
        is_typing = name in setting.language.program.typing
        super().__init__(name, "", kind=Kind.ELLIPSIS if is_typing else Kind.FIGURE)
        self.sorts, self.setting = sorts, setting

    def define(self, *rules: Rule) -> None:
        super().define(*rules)
        self.arity = 1 + len(self.sorts)

    def __call__(self, *arguments: object) -> Goal:
        if len(arguments) != len(self.sorts):
            raise InputError(f"{self.name} takes {len(self.sorts)} arguments, not {len(arguments)}")
        read = self.setting.language.term
        values = (read(from_text(a, "term")) if isinstance(a, str) else a for a in arguments)
        goal = Goal(self, (EMPTY, *values))
        if UNCOMPUTED not in variables(goal.terms) and (misfit := self.misfit(goal.terms)):
            raise InputError(misfit)
        return goal

    def misfit(self, arguments: Values) -> str | None:
        try:
            list(self.unknowns(arguments))
        except InputError as fault:
            return f"the arguments of {self.name} do not fit: {fault}"
        except (KeyError, TypeError, ValueError):
            return f"the context of {self.name} is none of this program's"
        return None

    def unknowns(self, arguments: Values) -> Iterator[tuple[Unknown, Spot]]:
        context, *values = arguments
        scope: Scope = ()
        inner = entries(context)
        if (inner[0].outer if inner else context) is not EMPTY:
            raise TypeError
        for entry in inner:
            if isinstance(entry, Declared):
                scope += (sort_of(type_of(entry.sort)),)
            else:
                sorts = self.setting.hypotheses[entry.name].sorts.values()
                for value, sort in zip(entry.values, sorts, strict=True):
                    yield from unknowns_in(value, sort, scope)
        for value, sort in zip(values, self.sorts, strict=True):
            yield from unknowns_in(value, sort, scope)

    def fills(self, *arguments: object) -> Sequence[Goal]:
        if arguments[0] is not EMPTY or UNCOMPUTED in variables(arguments):
            return ()
        goal = self.setting.grammar.goal
        return [goal(declaring(at.scope), hole, at.sort) for hole, at in self.unknowns(arguments)]

    def spell(self, arguments: Values, style: Style, above: Goal | None = None) -> str:
        line = self.setting.line(arguments[0])
        terms = tuple(map(line.term, arguments[1:], self.sorts))
        return line.sequent(Call(self.name, terms)).text(style)


class Compound(Predicate):
    """A goal with connectives, as a predicate of its free names."""

    def __init__(self, name: str, goal: Hypothesis, setting: Setting) -> None:
        super().__init__(name, tuple(goal.sorts.values()), setting)
        self._goal = goal

    def spell(self, arguments: Values, style: Style, above: Goal | None = None) -> str:
        line = self.setting.line(arguments[0])
        return line.sequent(line.instance(self._goal, arguments[1:]).body).text(style)


class SpelledLookup(Lookup, Spelled):
    selects = True

    def __init__(self, name: str, substitution: Substitution, setting: Setting) -> None:
        super().__init__(name, setting.hypotheses[name], substitution)
        self._setting = setting

    def spell(self, arguments: Values, style: Style, above: Goal | None = None) -> str:
        line = self._setting.line(arguments[0])
        wanted = line.instance(self._setting.hypotheses[self.name], arguments[1:])
        return style.symbols("the hypothesis ") + style.verbatim(line.sequent(wanted).goal)


class SpelledSubstitution(Substitution, Spelled):
    def __init__(self, setting: Setting) -> None:
        super().__init__(setting.grammar.held)
        self._setting = setting

    def spell(self, arguments: Values, style: Style, above: Goal | None = None) -> str:
        result, body, change, values = arguments
        if is_variable(body):
            body = arbitrary(str(body.token) or "_", change.sort, change.binders + change.inner)
        sides = result, self.forwards(body, change, values, [])
        equality = Equality(change.sort, change.added + change.inner, self._setting)
        return equality.spell(sides, style, above)


class Equality(Condition, Spelled):
    """An equation between two terms that stand under some binders of their clause."""

    def __init__(self, sort: Sort, scope: Scope, setting: Setting) -> None:
        super().__init__(equal.notation, equal.modes)
        self._sort, self._scope, self._setting = sort, scope, setting

    def spell(self, arguments: Values, style: Style, above: Goal | None = None) -> str:
        """The equation as text.

        The goal `above` has the outer context, which names the variables.
        """
        outer = (
            above.terms[0] if above is not None and isinstance(above.relation, Predicate) else EMPTY
        )
        line = self._setting.line(declaring(self._scope, outer))
        left, right = (line.term(side, self._sort) for side in arguments)
        return style.verbatim(line.sequent(Equal(left, right, type_of(self._sort))).goal)


class Alternatives(Judgment, Spelled):
    """A disjunction.

    It is no step of a derivation: the premises of the branch stand in its place.
    """

    def __init__(
        self, name: str, metas: Sequence[object], branches: Sequence[Sequence[Goal]]
    ) -> None:
        super().__init__(name, name, kind=Kind.ELLIPSIS)
        self._metas, self._branches = tuple(metas), branches
        self.define(*(Rule("", *branch, conclusion=self(*metas)) for branch in branches))

    def spell(self, arguments: Values, style: Style, above: Goal | None = None) -> str:
        def shown(goal: Goal) -> str:
            return show_goal(evaluated(instance(goal, self._metas, arguments), None), style)

        texts = [", ".join(map(shown, branch)) or "true" for branch in self._branches]
        return "; ".join(texts) or "fail"


class ClauseRule(SpelledRule):
    """The rule for a clause. The rule for a hypothesis first looks it up in the context."""

    def __init__(
        self, language: Language, clause: Clause, *premises: Goal, conclusion: Goal
    ) -> None:
        self._language, self._clause = language, clause
        self._is_assumed = any(isinstance(premise.relation, Lookup) for premise in premises)
        name = "hypothesis" if self._is_assumed else clause.label or clause.name
        super().__init__(name, *premises, conclusion=conclusion)

    def lines(self, style: Style) -> RuleLines:
        premises, conclusion = self._language.rule(self._clause)
        texts = [style.symbols("this is assumed")] if self._is_assumed else []
        return RuleLines([*texts, *(p.text(style) for p in premises)], conclusion.text(style))


class Arithmetic(Condition, Spelled):
    def __init__(self, built_in: arithmetic.BuiltIn, arity: int, language: Language) -> None:
        self._built_in, self._language = built_in, language
        self._system = "Teyjus" if language.program.is_teyjus else "Elpi"
        modes = {"+" * arity: self._test}
        modes |= {"-" + "+" * (arity - 1): self._result} if built_in.outputs else {}
        super().__init__(built_in.name().strip(), modes)
        self.name = self.notation.format(*"_" * arity)

    def _test(self, *operands: Term) -> list[Values]:
        return holds_if(self._built_in.holds(list(map(_literal, operands)), self._system))

    def _result(self, *operands: Term) -> list[Values]:
        result = arithmetic.value(
            self._built_in.right, [None, *map(_literal, operands)], self._system
        )
        return [(self._language.constructor(str(result), "int")(),)]

    def spell(self, arguments: Values, style: Style, above: Goal | None = None) -> str:
        texts = (
            getattr(each, "name", None) or getattr(each, "token", "") or "_" for each in arguments
        )
        return style.verbatim(self.notation.format(*texts))


def _literal(term: Term) -> int | str:
    if isinstance(term, Variable):
        raise InputError("a parameter has no value to compute with")
    literal: int | str = json.loads(term.name, strict=False)
    return literal
