"""What the paper hands to the general engine, for the documents about its judgments."""

from collections.abc import Callable, Mapping, Sequence

from strictum.calculus.documents.lessons import lesson_for, with_known_type
from strictum.calculus.notation.printer import fresh_letter, reserved_names
from strictum.calculus.notation.statements import advised, no_fit
from strictum.calculus.syntax.contexts import EMPTY, Context
from strictum.calculus.syntax.statements import Form, Statement
from strictum.calculus.syntax.terms import App, Bound, Lam, substitute
from strictum.documents.commentary import Commentary, Failure, Figure, Lesson, Show, Spelling
from strictum.documents.notation.printer import Printer, names_in
from strictum.relational.language.judgments import Judgment
from strictum.relational.language.lists import Cons
from strictum.relational.language.rules import Expression, Goal, Values
from strictum.relational.results.derivations import Derivation
from strictum.rules import JUDGMENTS, contents, paper
from strictum.rules.notation import extend, join


def is_variation(tables: Mapping[str, Judgment]) -> bool:
    """Whether the tables are the paper's, perhaps with other rules."""
    names = ("typing", "to_canonical", "intersection")
    return all(name in tables and tables[name].origin is paper[name] for name in names)


class _Paper(Commentary):
    is_proved = True
    legend = (
        '<span class="zone0">Γ unrestricted</span> <span class="zone1">Ω irrelevant</span> '
        '<span class="zone2">Δ strict</span> '
    )

    def names(self, origin: object, root: Goal) -> Spelling:
        fresh = fresh_letter(root.relation.notation)
        if not isinstance(origin, Statement):
            return Spelling(names_in(root.terms), fresh=fresh)
        return Spelling(reserved_names(origin), origin.binders, not origin.form.on_patterns, fresh)

    def notation_in_rule(self, goal: Goal) -> str:
        notation = goal.notation.replace(Form.INSTANCE.value, "{} ⊢ {} ∈ ‖{}‖ : {}")
        has_list = any(isinstance(term, Cons) for term in goal.terms)
        return notation.replace("Not({})", "Not{}") if has_list else notation

    def expression_in_rule(self, expression: Expression, printer: Printer) -> str | None:
        """The paper writes x:A for (·, x:A), and (Γ, Ω, Δ) for ((Γ, Ω), Δ)."""
        first, *rest = expression.operands
        if first is EMPTY and expression.operation is extend:
            return printer.fill("{}:{}", rest)
        if isinstance(first, Expression) and first.operation is join is expression.operation:
            return printer.fill("({}, {}, {})", (*first.operands, *rest))
        return None

    def figures(self, tables: Mapping[str, Judgment]) -> dict[str, Figure]:
        return contents.figures(tables) if is_variation(tables) else {}

    def aside(self, step: Derivation, show: Show) -> str:
        """Which strict variables a step of →¹E sends left, and which right."""
        is_split = step.rule.name.endswith("→¹E") and step.conclusion.relation in JUDGMENTS.values()
        if not (is_split and step.conclusion.arguments[2]):
            return ""
        zones = (premise.conclusion.arguments[2] for premise in step.premises)
        sides = (", ".join(show(x) for x, _ in zone) or "·" for zone in zones)
        return f'<span class="split">split {" | ".join(sides)}</span>'

    def reads_back(self, judgment: Judgment) -> bool:
        return judgment.origin in JUDGMENTS.values()

    def report(self, origin: object, explain: Callable[[], str]) -> str:
        assert isinstance(origin, Statement)
        return no_fit(origin) if origin.misfit else advised(explain(), origin)

    def blamed_goal(self, failure: Failure, signature: object) -> Goal:
        return with_known_type(failure, signature)

    def lesson(
        self, path: Sequence[Failure], steps: Sequence[Failure], show: Show
    ) -> Lesson | None:
        return lesson_for(path, steps, show)

    def normalized(self, values: Values) -> Values:
        """Name each binder by its level. A variation that loses a variable can leave a gap."""
        if any(isinstance(x, Bound) for Ψ in values if isinstance(Ψ, Context) for x, _ in Ψ):
            return values
        return tuple(substitute(M, {}, 0) if isinstance(M, App | Lam) else M for M in values)


PAPER = _Paper()
