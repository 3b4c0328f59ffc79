"""A clause of the program: the types of its names, and how a message speaks of it."""

from strictum.calculus.syntax.terms import Const, Flex, Term, apply
from strictum.calculus.syntax.types import Atom, Type, uncurry
from strictum.core.errors import InputError
from strictum.documents.notation.printer import Printer
from strictum.programs.arithmetic import is_built_in
from strictum.programs.model import Assume, Call, Clause, Equal, Forall, subgoals
from strictum.programs.negation.bodies import Literal, Output
from strictum.programs.negation.draft import Draft
from strictum.programs.terms import (
    as_applications,
    closure,
    closure_type,
    names_of,
    terms_of,
    unused_name,
)


class Origin:
    """`types` covers its variables and parameters, and those of its hypotheses."""

    def __init__(self, draft: Draft, clause: Clause) -> None:
        self.draft, self.clause = draft, clause
        goals, self.types = list(subgoals(clause.body)), dict[str, Type]()
        for each in (clause, *(goal.clause for goal in goals if isinstance(goal, Assume))):
            self.types |= each.variables
        self.variables = set(self.types)
        self.types |= {goal.parameter.name: goal.type for goal in goals if isinstance(goal, Forall)}

    def new_variable(self, type_: Type) -> str:
        self.variables.add(name := unused_name(" value", self.types))
        self.types[name] = type_
        return name

    def target_of(self, variable: Flex) -> Atom:
        return uncurry(self.types[str(variable.name)])[1]

    def argument_types(self, atom: Call | Equal) -> tuple[Type, ...]:
        if isinstance(atom, Equal):
            return atom.type, atom.type
        return self.draft.program.predicates[atom.predicate].types

    def as_pattern(self, term: Term, type_: Type) -> Term:
        """With each free parameter as a variable: a hypothesis holds of any that it is given."""
        return self.draft.instantiate(term, type_, {}, self.types, self.types)

    def output(self, literal: Literal, position: int) -> Output:
        atom, can_occur = literal.atom, self.draft.binders.can_occur
        term = list(terms_of(atom))[position]
        type_, named = self.argument_types(atom)[position], names_of([term])
        scope = [
            (x, A)
            for x, A in literal.scope
            if isinstance(atom, Equal) or x.name in named or can_occur(A, type_)
        ]
        type_ = closure_type(scope, type_)
        return Output(position, scope, self.as_pattern(closure(scope, term), type_), type_)

    def refusal(self, reason: str) -> InputError:
        predicate, name = self.clause.head.predicate, self.clause.name
        return InputError(f"cannot negate {predicate}: in {name}, {reason}", self.clause.place)

    def guess(self, reason: str) -> InputError:
        order = ". The premises of -> run from last to first; with <- they would run as written"
        return self.refusal(reason + (order if self.clause.runs_backwards else ""))

    def show(self, goal: Call | Equal) -> str:
        printer = Printer(reserved=self.types, explicit=False)
        if isinstance(goal, Call) and is_built_in(goal.predicate):
            operands = (getattr(operand, "name", "_") for operand in goal.arguments)
            return f'"{goal.predicate.strip().format(*operands)}"'
        terms = (
            [goal.left, goal.right]
            if isinstance(goal, Equal)
            else [apply(Const(goal.predicate), goal.arguments)]
        )
        return f'"{" = ".join(printer.show(as_applications(term)) for term in terms)}"'
