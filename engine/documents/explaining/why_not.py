"""The reason for a failure, as a report: a headline, the premise to blame, and the lesson."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from strictum.core.display import Displayed
from strictum.core.nodes import Hole, is_ground, variables
from strictum.documents.commentary import Failure, Lesson, commentary_of
from strictum.documents.explaining.failures import evaluated, failures
from strictum.documents.notation.printer import Pieces
from strictum.documents.notation.styles import Style
from strictum.documents.printing.figures import RulePrinter
from strictum.documents.printing.lines import Abridging, Printers, Spelled
from strictum.relational.closures import Closure
from strictum.relational.language.constraints import fits
from strictum.relational.language.joining import concatenation
from strictum.relational.language.openings import avoids, opens
from strictum.relational.language.rules import UNCOMPUTED, Expression, Goal, Kind, Lemma
from strictum.relational.language.scaffolds import Scaffold
from strictum.relational.queries import Query
from strictum.relational.search.forest import Forest

_LONGEST = 400


class _Printer(Abridging):
    """An unknown that the user did not name is a blank, and the signature is its letter."""

    def pieces(self, value: object) -> Pieces:
        if isinstance(value, Displayed) and value._abridged:
            return [self.style.symbols(value._abridged)]
        return ["_"] if isinstance(value, Hole) and not value.token else super().pieces(value)


def why_not(query: Query, style: Style) -> str:
    """A report on a goal that is known to fail."""
    return commentary_of(query.origin).report(query.origin, partial(_explained, query, style))


def _explained(query: Query, style: Style) -> str:
    goal = evaluated(query.goals[0], query.signature)
    if UNCOMPUTED in variables(goal.arguments):
        shown = Printers(None, goal, style).printer({}, _Printer).goal(goal)
        return f"no derivation\n  an operation in it has no value that fits: {shown}"
    path = failures(Forest(query.signature, proving=False), goal)
    steps = [failure for failure in path if failure.goal.relation.kind is Kind.FIGURE] or path[:1]
    last, deepest = path[-1], steps[-1]
    show = _shower(Printers(query.origin, goal, style), steps[:-1])
    commentary = commentary_of(deepest.goal.relation)
    lesson = commentary.lesson(path, steps, show) or Lesson("no derivation")

    rules = (failure.rule for failure in reversed(path[: path.index(deepest) + 1]))
    rule = next((r for r in rules if r and r.conclusion.relation.kind is Kind.FIGURE), None)
    role = f"this premise of {style.rule(rule.name)} fails" if rule else "this fails"
    report = [lesson.headline, f"{role}: {show(commentary.blamed_goal(deepest, query.signature))}"]
    if last is deepest and last.instead is not None:
        report.append(f"what does hold: {show(last.instead)}")
    if lesson.moral:
        report.append(lesson.moral)
    elif getattr(deepest.goal.relation, "is_its_premise", False):
        pass
    elif last is not deepest:
        report.append(
            _obstacle(
                _outside_scaffolds(path[path.index(deepest) + 1 :]), deepest.goal, style, show
            )
        )
    elif last.instead is None:
        report.append("no rule has this conclusion")
    return "\n  ".join(report)


def _shower(printers: Printers, above: Sequence[Failure]) -> Callable[[object], str]:
    """Going down the steps above names each bound variable as the user did."""
    descent = printers.printer({})
    for step in above:
        descent.scope_below(step.goal)

    def show(value: object) -> str:
        printer = printers.printer(descent.scope, _Printer)
        return _cut(printer.goal(value) if isinstance(value, Goal) else printer.show(value))

    return show


def _cut(text: str) -> str:
    half = _LONGEST // 2
    return text if len(text) <= _LONGEST else f"{text[:half]} ... {text[-half:]}"


def _outside_scaffolds(path: Sequence[Failure]) -> Failure:
    """The first failure that is not just a scaffold's, as one of the user's rule above it."""
    shown = (failure for failure in path if not isinstance(failure.goal.relation, Scaffold))
    return next(shown, path[-1])._replace(rule=path[0].rule)


def _obstacle(failure: Failure, above: Goal, style: Style, show: Callable[[object], str]) -> str:
    """What stops the rule that got furthest."""
    assert failure.rule
    name = style.rule(failure.rule.name) or "it"
    if isinstance(failure.written, Lemma):
        return f"{name} would need: {failure.written.statement}"
    if isinstance(relation := failure.goal.relation, Spelled):
        if relation.selects:
            return "no clause or hypothesis has this conclusion"
        return _cut(f"{name} would need: {relation.spell(failure.goal.terms, style, above)}")
    if isinstance(above.relation, Closure):
        return "no rule applies, in any context"
    if isinstance(relation, Scaffold) and relation.claim is None:
        pairs = zip(relation.parameters, failure.goal.terms, strict=False)
        printer = RulePrinter(style)
        known = [(dots, value) for dots, value in pairs if type(dots) is tuple and is_ground(value)]
        sides = " and ".join(f"{printer.show(dots)} = {show(value)}" for dots, value in known)
        return f"{name} would need: {sides}" if sides else f"{name} does not apply"
    if relation is concatenation:
        return f"{name} does not apply: no item of {show(failure.goal.terms[2])} fits"
    if relation is opens:
        return f"{name} does not apply: it needs a body of the form {show(failure.goal.terms[0])}"
    if relation is fits:
        term, sorts = failure.goal.terms
        return (
            f"{name} would put {show(term)} where a {' or '.join(s.__name__ for s in sorts)} goes"
        )
    if relation is avoids:
        return f"{name} would leave its variable {show(failure.goal.terms[1])} free"
    if isinstance(failure.written, Expression):
        value, *operands = failure.goal.arguments
        shape = show(failure.written.operation(*operands))
        return f"{name} does not apply: it needs the form {shape}, and has {show(value)}"
    return f"{name} would need: {show(failure.goal)}"
