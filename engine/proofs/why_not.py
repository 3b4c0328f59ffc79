"""The reason for a failure, as a report: the driver's path, then the calculus' own words."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from strictum.notation.styles import Style
from strictum.proofs.lines import Naming
from strictum.relational.explanation import Failure, failures
from strictum.relational.forest import Forest
from strictum.relational.judgments import Judgment
from strictum.relational.lists import NIL
from strictum.relational.queries import Query
from strictum.relational.rules import Expression, Goal, Kind, Lemma
from strictum.rules import JUDGMENTS
from strictum.rules.complement import not_i
from strictum.rules.intersection import meet_label
from strictum.rules.notation import different
from strictum.rules.provisos import in_one, proviso_y
from strictum.syntax.statements import Form
from strictum.syntax.terms import App, Argument, Flex, Lam, Term, labelled, spine
from strictum.syntax.types import ONE, ZERO, Arrow

_FORMS = {judgment: form for form, judgment in JUDGMENTS.items()}
_LONGEST = 400


def why_not(query: Query, style: Style) -> str:
    """A report on a goal that is known to fail."""
    path = failures(Forest(query.signature, proving=False), query.goals[0])
    steps = [f for f in path if getattr(f.goal.relation, "kind", None) is Kind.FIGURE]
    naming = Naming(query.origin, query.goals[0], style)
    descent = naming.printer({})
    for step in steps:
        # Going down the path names each bound variable as the user did.
        scope = descent.scope_below(step.goal)

    def show(value: object) -> str:
        printer = naming.printer(scope)
        text = printer.goal(value) if isinstance(value, Goal) else printer.show(value)
        return (
            text
            if len(text) <= _LONGEST
            else f"{text[: _LONGEST // 2]} ... {text[-_LONGEST // 2 :]}"
        )

    last, deepest = path[-1], steps[-1]
    report = [_in_own_words(path, steps, show) or "no derivation"]
    rules = [f.rule for f in path[: path.index(deepest) + 1] if f.rule and _is_step(f)]
    role = f"this premise of {style.rule(rules[-1].name)} fails" if rules else "this fails"
    report.append(f"{role}: {show(deepest.goal)}")
    if last is not deepest:
        attempt: Any = path[path.index(deepest) + 1]
        needs = _condition(attempt, show)
        report.append(f"{style.rule(attempt.rule.name)} would need: {needs}")
    elif last.instead:
        report.append(f"what does hold: {show(last.instead)}")
    else:
        report.append("no rule has this conclusion")
    return "\n  ".join(report)


def _is_step(failure: Failure) -> bool:
    judgment = failure.rule.conclusion.relation if failure.rule else None
    return isinstance(judgment, Judgment) and judgment.kind is Kind.FIGURE


def _condition(failure: Failure, show: Callable[[object], str]) -> str:
    if isinstance(failure.written, Lemma):
        return failure.written.statement
    if isinstance(failure.written, Expression):
        value, *operands = failure.goal.arguments
        return f"{show(value)} to be {show(failure.written.operation(*operands))}"
    return show(failure.goal)


def _in_own_words(
    path: list[Failure], steps: list[Failure], show: Callable[[object], str]
) -> str | None:
    last, goal = path[-1], steps[-1].goal
    form = _FORMS.get(goal.relation)  # type: ignore[call-overload]
    if form is None:
        return None
    if last.goal.relation is meet_label:
        left, right, _ = last.goal.arguments
        variable = path[-2].goal.arguments[0].value
        return f"the labels {left} and {right} of {show(variable)} clash"
    if last.goal.relation is in_one and last.goal.arguments[1] is NIL:
        return f"{show(last.goal.arguments[0])} is strict, but there is no argument to hold it"
    if last.goal.relation is different and path[-2].goal.relation is proviso_y:
        return (
            f"{show(last.goal.arguments[0])} is irrelevant on one side, but the head of the other"
        )
    if last.goal.relation is not_i:
        return "no label is determined here, so every term is an instance"
    if form.zones > 1:
        return _about_typing(form, steps, show)
    if form is Form.WHR:
        return (
            "the term has another reduct" if last.instead else "the term has no redex at its head"
        )
    heads = [spine(term)[0] for term in goal.arguments[1:3]]
    if form in (Form.INSTANCE, Form.INTERSECTION) and not last.instead:
        if heads[0] is not heads[1] and not any(isinstance(head, Flex) for head in heads):
            return f"the heads {show(heads[0])} and {show(heads[1])} differ"
    elif form is Form.TO_ATOMIC and isinstance(heads[0], Lam):
        return "the term has a function at its head, so it is not atomic"
    return "this is not a result of the rules" if last.instead else None


def _about_typing(form: Form, steps: list[Failure], show: Callable[[object], str]) -> str | None:
    _, irrelevant, strict, term, type_ = steps[-1].goal.arguments
    if instead := steps[-1].instead:
        found = instead.arguments[-1]
        if isinstance(type_, Arrow) and not type_.ground:
            return (
                f"{show(term)} has type {show(found)}, and takes no argument labelled {type_.label}"
            )
        wanted = show(type_) if type_.ground else "an atomic type"
        return f"{show(term)} has type {show(found)}, not {wanted}"
    if irrelevant.type_of(term):
        return f"{show(term)} is irrelevant, but is used here"
    if form is Form.ATOMIC and isinstance(term, Lam):
        return "the term has a function at its head, so it is not atomic"
    if form is Form.CANONICAL and isinstance(type_, Arrow) != isinstance(term, Lam):
        is_or_not = "is not" if isinstance(term, Lam) else "is"
        return f"a canonical term of type {show(type_)} {is_or_not} an abstraction"
    if isinstance(term, Lam):
        return f"the binder does not fit the type {show(type_)}"
    for variable, _ in strict:
        if ONE not in _shelters(variable, term):
            # The path may have left the occurrences behind, so look where it became strict.
            since = [s.goal.arguments for s in steps if _is_strict(variable, s.goal)]
            return f"{show(variable)} is strict, but {_ABSENCE[_shelters(variable, since[0][3])]}"
    used = labelled(term.arguments) if isinstance(term, Flex) else {}
    for variable, _ in irrelevant:
        if used.get(variable, ZERO) != ZERO:
            return f"{show(variable)} is irrelevant, but is used here"
    return None


_ABSENCE: Mapping[str, str] = {
    "": "does not occur",
    "u": "occurs only under an undetermined argument",
    "0": "occurs only under a vacuous argument",
    "0u": "occurs only under undetermined and vacuous arguments",
}


def _is_strict(variable: Term, goal: Goal) -> bool:
    form = _FORMS.get(goal.relation)  # type: ignore[call-overload]
    return form is not None and form.zones > 1 and goal.arguments[2].type_of(variable) is not None


def _shelters(variable: Term, term: Term) -> str:
    """For each occurrence, the outermost label above it that is not 1; 1 if there is none."""
    found, pending = set(), [(term, ONE)]
    while pending:
        part, shelter = pending.pop()
        match part:
            case App(left, right, label) | Argument(left, right, label):
                pending += [(left, shelter), (right, label if shelter == ONE else shelter)]  # type: ignore[list-item]
            case Lam(body=inner) | Flex(arguments=inner):
                pending.append((inner, shelter))  # type: ignore[arg-type]
            case _ if part is variable:
                found.add(shelter)
    return "".join(sorted(found))
