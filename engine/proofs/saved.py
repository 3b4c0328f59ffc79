"""Checking saved derivations against the tables, step by step."""

from __future__ import annotations

import gc
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from strictum.core.errors import InputError, Place, Source
from strictum.core.nodes import parts
from strictum.notation.declarations import read_signature
from strictum.notation.sources import from_text
from strictum.notation.statements import read_statement
from strictum.notation.styles import JSON, UNICODE
from strictum.proofs.json_reader import JsonObject, read_json
from strictum.proofs.json_terms import TermReader
from strictum.proofs.json_writer import FORMAT_VERSION, spelled
from strictum.proofs.lines import Naming, Spelled
from strictum.proofs.verdicts import Fault, WrongStep, fault, walk
from strictum.relational.language.embedding import goals_of
from strictum.relational.language.judgments import Judgment, family
from strictum.relational.language.rules import Goal, Values
from strictum.relational.search.forest import Forest
from strictum.rules import JUDGMENTS
from strictum.syntax.contexts import Context, Roster
from strictum.syntax.patterns import anonymous, fully_applied
from strictum.syntax.signatures import Signature
from strictum.syntax.statements import Form, Statement
from strictum.syntax.substitution import substitute
from strictum.syntax.terms import App, Bound, Parameter, Term


def check_saved(
    source: Source,
    signature: Signature | None,
    tables: Sequence[Judgment] = (),
    program: Callable[[str | None], Sequence[Judgment]] | None = None,
) -> tuple[int, WrongStep | None]:
    """The number of derivations in a file, and the first wrong step, reading from the top.

    The `tables` come before the paper's, and before any others of the same name. A
    derivation that has a "goal" is checked by the tables that the `program` gives for that.
    """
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
        signature = read_signature([from_text(text, f"the signature in {source.name}")])
    roots = [saved] if "rule" in saved else _steps(saved, "derivations")
    if not roots:
        raise InputError("the file holds no derivation", saved.place)
    paper, own = _PaperSteps(signature, tables), _OwnSteps(signature, tables)
    by_goal = (
        cache(lambda goal: _OwnSteps(signature, program(goal), is_closed=True)) if program else None
    )

    def checker(root: JsonObject) -> _OwnSteps | _PaperSteps:
        if "goal" not in root:
            return own if "judgment" in root else paper
        if by_goal is None:
            raise InputError("this is a derivation in a program; give that with -s", root.place)
        return by_goal(None if root["goal"] is None else _field(root, "goal", str))

    for step, premises, path in walk(roots, _premises):
        if found := checker(roots[path[0] - 1]).fault(step, premises):
            reason, premise, expected = found
            rule, conclusion, line = step["rule"], step["conclusion"], step.place.line
            return len(roots), WrongStep(
                tuple(path), rule, conclusion, reason, line, premise, expected
            )
    return len(roots), None


def _premises(step: JsonObject) -> list[JsonObject]:
    return _steps(step, "premises") if "premises" in step else []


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


class _OwnSteps:
    """Steps that name their judgment, and give its arguments as terms."""

    def __init__(
        self, signature: Signature, tables: Sequence[Judgment], is_closed: bool = False
    ) -> None:
        """If it `is_closed`, no other tables count."""
        self._forest, self._tables, self._is_closed = Forest(signature), family(tables), is_closed
        self._terms: TermReader | None = None
        self._goals: dict[int, Goal] = {}

    def fault(self, step: JsonObject, premises: Sequence[JsonObject]) -> Fault | None:
        goal = self._goals.pop(id(step), None) or self._goal(step, [])
        if _field(step, "conclusion", str) != (text := spelled(goal)):
            return Fault(f"the conclusion does not say what its arguments do, which is {text}")
        assert isinstance(goal.relation, Judgment)
        near = family([goal.relation])
        claims = [[self._goals.setdefault(id(p), self._goal(p, near))] for p in premises]
        naming = Naming(None, goal, UNICODE)
        return fault(self._forest, _field(step, "rule", str), goal, claims, naming)

    def _goal(self, step: JsonObject, near: Sequence[Judgment]) -> Goal:
        judgment = self._judgment(step, near)
        if self._terms is None:
            rules = (rule for j in family([judgment, *self._tables]) for rule in j.rules)
            self._terms = TermReader(g.terms for r in rules for g in (*goals_of(r), r.conclusion))
        terms = [self._terms.read(saved, step.place) for saved in _field(step, "arguments", list)]
        if len(terms) != judgment.arity:
            raise InputError(f"{judgment.name} takes {judgment.arity} arguments", step.place)
        if isinstance(judgment, Spelled) and (misfit := judgment.misfit(tuple(terms))):
            raise InputError(misfit, step.place)
        return Goal(judgment, tuple(terms))

    def _judgment(self, step: JsonObject, near: Sequence[Judgment]) -> Judgment:
        """The one of that name and rule: below the step before, or given, or anywhere at all."""
        name, rule = _field(step, "judgment", str), _field(step, "rule", str)
        for group in (near, self._tables) if self._is_closed else (near, self._tables, None):
            if group is None:
                gc.collect()  # A table that has been replaced may linger in a cycle.
            named = [j for j in (Judgment.live() if group is None else group) if j.name == name]
            if len(named) > 1:
                named = [j for j in named if any(r.name == rule for r in j.rules)] or named
            if len(named) == 1:
                return named[0]
        count = "several tables are" if named else "no table is"
        advice = "; give the one to check by as rules" * (not self._is_closed)
        raise InputError(f"{count} called {name}{advice}", step.place)


class _PaperSteps:
    """Steps whose conclusions are in the paper's notation."""

    def __init__(self, signature: Signature, tables: Sequence[Judgment]) -> None:
        self.signature = signature
        varied = {judgment.original: judgment for judgment in family(tables)}
        self.judgments = {form: varied.get(j, j) for form, j in JUDGMENTS.items()}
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

    def fault(self, step: JsonObject, premises: Sequence[JsonObject]) -> Fault | None:
        name, statement = _field(step, "rule", str), self.statement(step)
        roster = Roster(tuple(x for x in _declared(statement) if isinstance(x, Parameter)))
        (conclusion, *_), *claims = (
            [self.judgments[read.form](*arguments) for arguments in _spellings(read, roster)]
            for read in (statement, *map(self.statement, premises))
        )
        return fault(
            self.forest, name, conclusion, claims, Naming(statement, conclusion, JSON, True)
        )


def _declared(statement: Statement) -> list[Term]:
    return [x for zone in statement.arguments[: statement.form.zones] for x, _ in zone]


def _spellings(statement: Statement, roster: Roster) -> list[Values]:
    """The arguments of a judgment as the rule for the step below it would write them.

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
    spellings = [(*zones, *rest)]
    subject = rest[0]
    is_expansion = new and form is Form.TO_CANONICAL and isinstance(subject, App)
    if is_expansion and Bound(0) not in parts(subject.function):
        # tc→ᵏI moves M under a binder without renaming the binders of M.
        moved = App(substitute(subject.function, {}, 0), subject.argument, subject.label)
        spellings.append((*zones, moved, *rest[1:]))
    return spellings
