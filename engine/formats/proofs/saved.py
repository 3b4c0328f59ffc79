"""Checking saved derivations against the tables, step by step."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from strictum.core.errors import InputError, Place, Source, suggestion
from strictum.core.nodes import parts
from strictum.formats.notation.programs import read_strict
from strictum.formats.notation.statements import read_statement
from strictum.formats.notation.styles import JSON
from strictum.formats.proofs.json_reader import JsonObject, read_json
from strictum.formats.proofs.json_writer import FORMAT_VERSION
from strictum.formats.sources import from_text
from strictum.relational.checking import follows
from strictum.relational.forest import Forest
from strictum.relational.rules import Goal
from strictum.rules import JUDGMENTS
from strictum.syntax.contexts import Context, Roster
from strictum.syntax.patterns import anonymous, fully_applied
from strictum.syntax.signatures import Signature
from strictum.syntax.statements import Form, Statement
from strictum.syntax.substitution import substitute
from strictum.syntax.terms import App, Bound, Parameter, Term


@dataclass(frozen=True)
class WrongStep:
    """`path` numbers the derivation, then the premise at each level, from 1."""

    path: tuple[int, ...]
    rule: str
    conclusion: str
    reason: str
    line: int


def check_saved(source: Source, signature: Signature | None) -> tuple[int, WrongStep | None]:
    """The number of derivations in a file, and the first wrong step, reading from the top."""
    saved = read_json(source)
    if not isinstance(saved, JsonObject):
        raise InputError("expected a JSON object, as derive --json writes it", Place(source, 0, 1))
    if saved.get("format", FORMAT_VERSION) != FORMAT_VERSION:
        cause = f"unknown format version; this Strictum reads version {FORMAT_VERSION}"
        raise InputError(cause, saved.place)
    if signature is None:
        if "signature" not in saved:
            raise InputError("the file holds no signature; give one with -s", saved.place)
        text = _field(saved, "signature", str)
        signature = read_strict([from_text(text, f"the signature in {source.name}")]).signature
    roots = [saved] if "rule" in saved else _steps(saved, "derivations")
    if not roots:
        raise InputError("the file holds no derivation", saved.place)
    checker = _Checker(signature)
    pending: list[tuple[JsonObject, Any]] = [
        (root, (at, None)) for at, root in enumerate(roots, 1)
    ][::-1]
    while pending:
        step, way = pending.pop()
        premises = _steps(step, "premises") if "premises" in step else []
        if reason := checker.fault(step, premises):
            path = []
            while way:
                at, way = way
                path.append(at)
            rule, conclusion = step["rule"], step["conclusion"]
            return len(roots), WrongStep(
                tuple(path[::-1]), rule, conclusion, reason, step.place.line
            )
        pending += [(premise, (at, way)) for at, premise in enumerate(premises, 1)][::-1]
    return len(roots), None


def _field(step: JsonObject, key: str, kind: type) -> Any:
    if not isinstance(step.get(key), kind):
        what = "a string" if kind is str else "a list"
        raise InputError(f'this object needs "{key}", {what}', step.place)
    return step[key]


def _steps(step: JsonObject, key: str) -> list[JsonObject]:
    steps: list[Any] = _field(step, key, list)
    if not all(isinstance(item, JsonObject) for item in steps):
        raise InputError(f'each item of "{key}" must be an object', step.place)
    return steps


class _Checker:
    def __init__(self, signature: Signature) -> None:
        self.signature = signature
        self.statements: dict[str, Statement] = {}
        self.forest = Forest(signature)

    def statement(self, step: JsonObject) -> Statement:
        text = _field(step, "conclusion", str)
        if text not in self.statements:
            source = from_text(text, f"the conclusion at {step.place}")
            statement = read_statement(self.signature, source)
            if statement.holes:
                raise InputError("a step of a derivation cannot have holes", step.place)
            self.statements[text] = statement
        return self.statements[text]

    def fault(self, step: JsonObject, premises: list[JsonObject]) -> str | None:
        name, statement = _field(step, "rule", str), self.statement(step)
        judgment = JUDGMENTS[statement.form]
        rules = {JSON.rule(rule.name): rule for rule in judgment.rules}
        rule = rules.get(JSON.rule(name))
        if rule is None:
            return f"{judgment.name} has no rule {name}{suggestion(name, rules)}"
        roster = Roster(tuple(x for x in _declared(statement) if isinstance(x, Parameter)))
        conclusion = _goals(statement, roster)[0]
        claims = [_goals(self.statement(premise), roster) for premise in premises]
        if follows(self.forest, rule, conclusion, claims):
            return None
        fits = (n for n, other in rules.items() if follows(self.forest, other, conclusion, claims))
        hint = "".join(f"; {other} does" for other in fits)
        return f"{name} does not give this conclusion from the premises listed{hint}"


def _declared(statement: Statement) -> list[Term]:
    return [x for zone in statement.arguments[: statement.form.zones] for x, _ in zone]


def _goals(statement: Statement, roster: Roster) -> list[Goal]:
    """A judgment as the rule for the step below it would write it.

    Read alone, the variable of that step's λ is a parameter; the rule has it bound.
    """
    form, known = statement.form, set(roster.parameters)
    new = [x for x in _declared(statement) if x not in known]
    renamed: dict[Term, Any] = {x: Bound(level) for level, x in enumerate(new)}
    scope = [*roster.parameters, *renamed.values()]
    zones = [
        Context.of(((renamed.get(x, x), A) for x, A in zone), roster)
        for zone in statement.arguments[: form.zones]
    ]
    rest = list(statement.arguments[form.zones :])
    for at, term in enumerate(rest if form is Form.WHR else rest[:-1]):
        rest[at] = anonymous(fully_applied(substitute(term, renamed, len(new)), scope))
    goals = [JUDGMENTS[form](*zones, *rest)]
    subject = rest[0]
    is_expansion = new and form is Form.TO_CANONICAL and isinstance(subject, App)
    if is_expansion and Bound(0) not in parts(subject.function):
        # tc→ᵏI moves M under a binder without renaming the binders of M.
        moved = App(substitute(subject.function, {}, 0), subject.argument, subject.label)
        goals.append(JUDGMENTS[form](*zones, moved, *rest[1:]))
    return goals
