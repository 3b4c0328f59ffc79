"""The reason for a failure, as a report: a headline, the premise to blame, and the lesson."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from strictum.core.nodes import Hole, is_ground, variables
from strictum.notation.printer import Pieces
from strictum.notation.statements import advised, no_fit
from strictum.notation.styles import Style
from strictum.proofs.figures import RulePrinter
from strictum.proofs.lessons import Lesson, lesson_for, with_known_type
from strictum.proofs.lines import Abridging, Naming, Spelled
from strictum.reasons.explanation import Failure, evaluated, failures
from strictum.relational.closures import Closure
from strictum.relational.language.constraints import fits
from strictum.relational.language.joining import concatenation
from strictum.relational.language.replacements import avoids, opens
from strictum.relational.language.rules import UNCOMPUTED, Expression, Goal, Kind, Lemma
from strictum.relational.language.scaffolds import Scaffold
from strictum.relational.queries import Query
from strictum.relational.search.forest import Forest
from strictum.syntax.signatures import Signature
from strictum.syntax.statements import Statement

_LONGEST = 400


class _Printer(Abridging):
    """An unknown that the user did not name is a blank, and the signature is its letter."""

    def other(self, value: object) -> Pieces:
        if isinstance(value, Signature):
            return [self.style.symbols("Σ")]
        return ["_"] if isinstance(value, Hole) and not value.token else super().other(value)


def why_not(query: Query, style: Style) -> str:
    """A report on a goal that is known to fail."""
    statement = query.origin if isinstance(query.origin, Statement) else None
    if statement and statement.misfit:
        return no_fit(statement)
    goal = evaluated(query.goals[0], query.signature)
    if UNCOMPUTED in variables(goal.arguments):
        shown = Naming(None, goal, style).printer({}, _Printer).goal(goal)
        return f"no derivation\n  an operation in it has no value that fits: {shown}"
    path = failures(Forest(query.signature, proving=False), goal)
    steps = [failure for failure in path if failure.goal.relation.kind is Kind.FIGURE] or path[:1]
    last, deepest = path[-1], steps[-1]
    show = _shower(Naming(query.origin, goal, style), steps[:-1])
    lesson = lesson_for(path, steps, show) or Lesson("no derivation")

    rules = (failure.rule for failure in reversed(path[: path.index(deepest) + 1]))
    rule = next((r for r in rules if r and r.conclusion.relation.kind is Kind.FIGURE), None)
    role = f"this premise of {style.rule(rule.name)} fails" if rule else "this fails"
    report = [lesson.headline, f"{role}: {show(with_known_type(deepest, query.signature))}"]
    if last is deepest and last.instead:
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
    elif not last.instead:
        report.append("no rule has this conclusion")
    text = "\n  ".join(report)
    return advised(text, statement) if statement else text


def _shower(naming: Naming, above: Sequence[Failure]) -> Callable[[object], str]:
    """Going down the steps above names each bound variable as the user did."""
    descent = naming.printer({})
    for step in above:
        descent.scope_below(step.goal)

    def show(value: object) -> str:
        printer = naming.printer(descent.scope, _Printer)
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
    if isinstance(relation, Scaffold) and not relation.claim:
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
