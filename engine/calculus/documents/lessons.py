"""A failure of one of the paper's judgments, in the words of the calculus."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from strictum.calculus.syntax.contexts import EMPTY, Context
from strictum.calculus.syntax.statements import Form
from strictum.calculus.syntax.terms import App, Argument, Flex, Lam, Term, labelled, spine
from strictum.calculus.syntax.types import ONE, ZERO, Arrow, Label, Type
from strictum.core.bindings import resolve, unify
from strictum.core.nodes import Hole, is_ground
from strictum.documents.commentary import Failure, Lesson, Show
from strictum.relational.language.lists import NIL
from strictum.relational.language.rules import Goal, Relation
from strictum.relational.queries import Query
from strictum.rules import JUDGMENTS
from strictum.rules.figures.complement import not_i
from strictum.rules.figures.intersection import meet_label
from strictum.rules.figures.provisos import in_one, proviso_y
from strictum.rules.figures.typing import typing
from strictum.rules.notation import different, join

_FORMS: dict[Relation, Form] = {judgment: form for form, judgment in JUDGMENTS.items()}
_MEANINGS = {"1": "strict", "0": "invariant", "u": "undetermined"}
_ABSENCE = {
    "": "does not occur",
    "u": "occurs only under an undetermined argument",
    "0": "occurs only under a vacuous argument",
    "0u": "occurs only under undetermined and vacuous arguments",
}


class _Typing(NamedTuple):
    """The arguments of a judgment with three zones."""

    unrestricted: Context
    irrelevant: Context
    strict: Context
    term: Term
    type: Type


_NOT_ATOMIC = Lesson(
    "the term has a function at its head, so it is not atomic",
    "an atomic term is a variable or a constant, with its arguments",
)


def _typing(goal: Goal) -> _Typing | None:
    form = _FORMS.get(goal.relation)
    return _Typing(*goal.arguments) if form and form.zones > 1 else None


def with_known_type(failure: Failure, signature: object) -> Goal:
    """The goal, with the type that its term would have if every variable were unrestricted."""
    goal, parts = failure.goal, _typing(failure.goal)
    if parts is None or failure.instead is not None or is_ground(parts.type):
        return goal
    everything, type_ = join(join(parts.unrestricted, parts.irrelevant), parts.strict), Hole()
    relaxed = Query(signature, [typing(everything, EMPTY, EMPTY, parts.term, type_)], {"A": type_})
    for answer in relaxed.answers():
        bindings: dict[object, object] = {}
        if unify(parts.type, answer["A"], bindings):
            return Goal(goal.relation, resolve(goal.arguments, bindings))
    return goal


def lesson_for(path: Sequence[Failure], steps: Sequence[Failure], show: Show) -> Lesson | None:
    """`steps` are those of the path that are judgments of the figures."""
    last, goal = path[-1], steps[-1].goal
    if (form := _FORMS.get(goal.relation)) is None:
        return None
    if last is not steps[-1] and (lesson := _about_proviso(last.goal, path[-2].goal, show)):
        return lesson
    if parts := _typing(goal):
        if (instead := steps[-1].instead) is not None:
            return _about_types(parts, instead.arguments[-1], show)
        return _about_shape(form, parts, show) or _about_zones(parts, steps, show)
    if form is Form.WHR and last.instead is None:
        moral = "whr only reduces a λ that is applied, and stands leftmost"
        return Lesson("the term has no redex at its head", moral)
    if last.instead is not None:
        is_whr = form is Form.WHR
        return Lesson(
            "the term has another reduct" if is_whr else "this is not a result of the rules"
        )
    left, right = (spine(term)[0] for term in goal.arguments[1:3])
    if form is Form.TO_ATOMIC and isinstance(left, Lam):
        return _NOT_ATOMIC
    is_rigid = not (isinstance(left, Flex) or isinstance(right, Flex))
    if form in (Form.INSTANCE, Form.INTERSECTION) and is_rigid and left is not right:
        moral = "every instance of a rigid pattern has the pattern's head"
        return Lesson(f"the heads {show(left)} and {show(right)} differ", moral)
    return None


def _about_proviso(goal: Goal, above: Goal, show: Show) -> Lesson | None:
    first, second = (*goal.arguments, None)[:2]
    if goal.relation is meet_label:
        variable = show(above.arguments[0].value)
        return Lesson(
            f"the labels {first} and {second} of {variable} clash",
            f"no term both uses {variable} and does not",
        )
    if goal.relation is in_one and second is NIL:
        return Lesson(
            f"{show(first)} is strict, but there is no argument to hold it",
            f"each instance of the variable uses {show(first)}, and the other side cannot",
        )
    if goal.relation is different and above.relation is proviso_y:
        return Lesson(
            f"{show(first)} is irrelevant on one side, but the head of the other",
            f"no instance of the variable uses {show(first)}, and the other side does",
        )
    if goal.relation is not_i:
        return Lesson(
            "no label is determined here, so every term is an instance",
            "Not turns a label 1 into 0 or a 0 into 1, and there is none to turn",
        )
    return None


def _about_types(parts: _Typing, found: Type, show: Show) -> Lesson:
    term, wanted = parts.term, parts.type
    has = f"{show(term)} has type {show(found)}"
    if isinstance(wanted, Arrow) and not isinstance(found, Arrow):
        if wanted.ground:
            return Lesson(f"{has}, not {show(wanted)}")
        return Lesson(f"{has}, and takes no argument", "only a function can be applied")
    if isinstance(wanted, Arrow) and isinstance(found, Arrow) and wanted.label != found.label:
        if isinstance(term, Lam) and wanted.ground:
            return Lesson(
                f"{has}, not {show(wanted)}",
                f"this λ is {_meaning(term.label)}, and the type asks for one that is "
                f"{_meaning(wanted.label)}",
            )
        if not wanted.ground:
            moral = f"an argument has the label of the function's arrow, here {found.label}"
            return Lesson(f"{has}, and takes no argument labelled {wanted.label}", moral)
    is_any_atom = not (wanted.ground or isinstance(wanted, Arrow))
    return Lesson(f"{has}, not {'an atomic type' if is_any_atom else show(wanted)}")


def _meaning(label: Label) -> str:
    return f"{_MEANINGS[label]} ({label})"


def _about_shape(form: Form, parts: _Typing, show: Show) -> Lesson | None:
    term, type_ = parts.term, parts.type
    if form is Form.ATOMIC and isinstance(term, Lam):
        return _NOT_ATOMIC
    if form is Form.CANONICAL and isinstance(type_, Arrow) != isinstance(term, Lam):
        is_or_not = "is not" if isinstance(term, Lam) else "is"
        return Lesson(
            f"a canonical term of type {show(type_)} {is_or_not} an abstraction",
            "a canonical term has a λ for each arrow of its type, and no more",
        )
    if isinstance(term, Lam):
        return Lesson(
            f"the binder does not fit the type {show(type_)}",
            "the label and the type of a binder are those of its arrow",
        )
    return None


def _about_zones(parts: _Typing, steps: Sequence[Failure], show: Show) -> Lesson | None:
    term = parts.term
    used = labelled(term.arguments) if isinstance(term, Flex) else {term: ONE}
    for variable, _ in parts.irrelevant:
        if used.get(variable, ZERO) != ZERO:
            moral = "an irrelevant variable may only occur within an argument labelled 0"
            return Lesson(f"{show(variable)} is irrelevant, but is used here", moral)
    for variable, _ in parts.strict:
        if ONE not in _shelters(variable, term):
            # The path may have left the occurrences behind, so look where it became strict.
            above = filter(None, (_typing(step.goal) for step in steps))
            whole = next(earlier for earlier in above if earlier.strict.type_of(variable)).term
            return Lesson(
                f"{show(variable)} is strict, but {_ABSENCE[_shelters(variable, whole)]}",
                "a strict variable must occur at least once outside all arguments labelled u or 0",
            )
    return None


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
