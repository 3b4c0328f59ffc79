"""Checking a file of derivations: by the paper's notation, by users' tables, or by a program."""

from collections.abc import Callable, Sequence
from functools import cache

from strictum.calculus.notation.declarations import read_signature
from strictum.calculus.notation.statements import read_statement
from strictum.calculus.syntax.contexts import Context, Roster
from strictum.calculus.syntax.patterns import anonymous, fully_applied
from strictum.calculus.syntax.signatures import Signature
from strictum.calculus.syntax.statements import Form, Statement
from strictum.calculus.syntax.terms import App, Bound, Parameter, Term, substitute
from strictum.core.errors import InputError, Source
from strictum.core.nodes import parts
from strictum.documents.checking.saved import (
    StepChecker,
    TableSteps,
    derivations_in,
    first_wrong_step,
    member_of,
    read_saved,
)
from strictum.documents.checking.verdicts import Fault, WrongStep, fault
from strictum.documents.formats.json_reader import JsonObject
from strictum.documents.notation.sources import from_text
from strictum.documents.notation.styles import JSON
from strictum.documents.printing.lines import Printers
from strictum.relational.language.judgments import Judgment, family
from strictum.relational.language.rules import Values
from strictum.relational.search.forest import Forest
from strictum.rules import JUDGMENTS

_COMPOUNDS = {"context": Context.of}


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
    saved = read_saved(source)
    if signature is None:
        if "signature" not in saved:
            raise InputError("the file holds no signature; give one with -s", saved.place)
        text = member_of(saved, "signature", str)
        signature = read_signature([from_text(text, f"the signature in {source.name}")])
    roots = derivations_in(saved)
    paper, own = _PaperSteps(signature, tables), TableSteps(signature, tables, _COMPOUNDS)

    @cache
    def in_program(goal: str | None) -> StepChecker:
        assert program
        return TableSteps(signature, program(goal), _COMPOUNDS, is_closed=True)

    def checker_for(root: JsonObject) -> StepChecker:
        if "goal" not in root:
            return own if "judgment" in root else paper
        if program is None:
            raise InputError("this is a derivation in a program; give that with -s", root.place)
        return in_program(None if root["goal"] is None else member_of(root, "goal", str))

    return len(roots), first_wrong_step(roots, checker_for)


class _PaperSteps:
    """Steps whose conclusions are in the paper's notation."""

    def __init__(self, signature: Signature, tables: Sequence[Judgment]) -> None:
        self.signature = signature
        varied = {judgment.original: judgment for judgment in family(tables)}
        self.judgments = {form: varied.get(j, j) for form, j in JUDGMENTS.items()}
        self.statements: dict[str, Statement] = {}
        self.forest = Forest(signature)

    def statement(self, step: JsonObject) -> Statement:
        text = member_of(step, "conclusion", str)
        if text not in self.statements:
            source = from_text(text, f"the conclusion at {step.place}")
            statement = read_statement(self.signature, source)
            if statement.holes:
                raise InputError("a step of a derivation cannot have holes", step.place)
            self.statements[text] = statement
        return self.statements[text]

    def fault(self, step: JsonObject, premises: Sequence[JsonObject]) -> Fault | None:
        name, statement = member_of(step, "rule", str), self.statement(step)
        roster = Roster(tuple(x for x in _declared(statement) if isinstance(x, Parameter)))
        (conclusion, *_), *claims = (
            [self.judgments[read.form](*arguments) for arguments in _spellings(read, roster)]
            for read in (statement, *map(self.statement, premises))
        )
        return fault(
            self.forest, name, conclusion, claims, Printers(statement, conclusion, JSON, True)
        )


def _declared(statement: Statement) -> list[Term]:
    return [x for zone in statement.arguments[: statement.form.zones] for x, _ in zone]


def _spellings(statement: Statement, roster: Roster) -> list[Values]:
    """The arguments of a judgment as the rule for the step below it would write them.

    Read alone, the variable of that step's λ is a parameter; the rule has it bound.
    """
    form, known = statement.form, set(roster.parameters)
    new = [x for x in _declared(statement) if x not in known]
    renamed: dict[Term, Bound] = {x: Bound(level) for level, x in enumerate(new)}
    scope: list[Term] = [*roster.parameters, *renamed.values()]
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
