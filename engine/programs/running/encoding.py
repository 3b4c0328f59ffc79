"""From the terms of clauses to those of tables, and back."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from itertools import count
from typing import TypeAlias

from strictum.calculus.syntax.terms import Bound, Const, Flex, Lam, Parameter, Term, apply, spine
from strictum.calculus.syntax.types import Type, U
from strictum.core.nodes import is_variable
from strictum.core.recursion import Recursive, collect, run
from strictum.programs.running import terms
from strictum.programs.running.substitution import ScopeChange
from strictum.programs.running.terms import (
    Abstraction,
    Arbitrary,
    Scope,
    Sort,
    Value,
    Variable,
    abstracted,
    arguments_of,
    domains,
    function_sort,
    index_of,
    target,
    type_of,
)
from strictum.programs.terms import arguments_of as arguments_of_flex
from strictum.programs.terms import flex
from strictum.relational.language.rules import Values

Binders: TypeAlias = Sequence[tuple[Term, Sort]]
"""The variables in scope with their sorts, outermost first."""

_new_names = (Parameter(f"%{number}") for number in count())


class Encoder:
    """Encodes the terms of a clause. `sorts` has the sort of each name that no binder binds."""

    def __init__(self, constant: Callable[[Const], type[terms.Term]]) -> None:
        self._constant, self.sorts = constant, dict[str, Sort]()
        self._scope: list[Sort] = []
        self._counts = Counter[Sort]()
        self._bound: dict[Term, list[tuple[Sort, int]]] = {}

    def use(self, name: str, change: ScopeChange, values: Values) -> Value:
        """The term for a name that no binder binds, applied to these values."""
        raise NotImplementedError

    def enter(self, variable: Term, sort: Sort) -> None:
        self._scope.append(sort)
        self._counts[sort] += 1
        self._bound.setdefault(variable, []).append((sort, self._counts[sort]))

    def leave(self, variable: Term) -> None:
        self._counts[self._scope.pop()] -= 1
        self._bound[variable].pop()

    def term(self, term: Term, sort: Sort) -> Value:
        return run(self._term(term, sort))

    def _term(self, term: Term, sort: Sort) -> Recursive[Value]:
        """Encode a term, and η-expand it on the way."""
        binders, more = [], []
        for domain in domains(sort):
            if isinstance(term, Lam):
                variable, term = term.variable, term.body
            else:
                more.append(variable := next(_new_names))  # type: ignore[assignment]
            binders.append(variable)
            self.enter(variable, domain)
        head, written = spine(term)
        written = [*(arguments_of_flex(head) if isinstance(head, Flex) else written), *more]
        bound, name = self._bound.get(head), str(getattr(head, "name", ""))
        kind = self._constant(head) if isinstance(head, Const) else None
        own = vars(kind)["sort"] if kind else bound[-1][0] if bound else self.sorts[name]
        arguments = tuple((yield from collect(map(self._term, written, domains(own)))))
        if kind:
            body: Value = kind._make(*arguments)
        elif bound:
            body = Variable(own, self._counts[own] - bound[-1][1], arguments)
        else:
            body = self.use(
                name, ScopeChange(target(own), domains(own), (*self._scope,), ()), arguments
            )
        for variable in reversed(binders):
            self.leave(variable)
        return abstracted(domains(sort), body)


class Decoder:
    """Decodes terms for printing. An unknown becomes a variable, applied to its `relevant` scope.

    It collects the sorts of those `unknowns`, the `names` to show them by, and the `constants`.
    """

    def __init__(self, relevant: Callable[[Sort, Scope], Scope]) -> None:
        self._relevant = relevant
        self.unknowns: dict[str, Sort] = {}
        self.names: dict[str, str] = {}
        self.constants: dict[Const, Type] = {}

    def term(self, value: Value, sort: Sort, binders: Binders) -> Term:
        scope: dict[Sort, list[Term]] = {}
        for variable, its in binders:
            scope.setdefault(its, []).append(variable)
        return run(self._term(value, sort, scope, 0))

    def _term(
        self, value: Value, sort: Sort, scope: dict[Sort, list[Term]], depth: int
    ) -> Recursive[Term]:
        if isinstance(value, Abstraction):
            scope.setdefault(value.sort, []).append(Bound(depth))
            body = yield self._term(value.body, sort, scope, depth + 1)
            return Lam(scope[value.sort].pop(), U, type_of(value.sort), body)  # type: ignore[arg-type]
        if is_variable(value):
            held = self._relevant(sort, tuple(its for its in scope for _ in scope[its]))
            name = self._unknown(id(value), str(value.token), function_sort(held, target(sort)))
            return flex(name, (x for its in dict.fromkeys(held) for x in scope[its]))
        arguments = []
        for part, its in zip(arguments_of(value), domains(value.sort), strict=True):
            if isinstance(value, Arbitrary) and (index := index_of(part)) is not None:
                arguments.append(_variable(scope, its, index))
            else:
                arguments.append((yield self._term(part, its, scope, depth)))
        if isinstance(value, Arbitrary):
            return flex(self._unknown(value.name, value.name, value.sort), arguments)
        if isinstance(value, Variable):
            return apply(_variable(scope, value.sort, value.index), arguments)
        self.constants[Const(value.name)] = type_of(value.sort)
        return apply(Const(value.name), arguments)

    def _unknown(self, key: object, shown: str, sort: Sort) -> str:
        """A name for an unknown. It starts with a space, as no name in a program does."""
        self.unknowns[name := f" {key}"] = sort
        self.names |= {name: shown} if shown else {}
        return name


def _variable(scope: dict[Sort, list[Term]], sort: Sort, index: int) -> Term:
    """The variable with this index. A part taken out of its term may have one without a name."""
    own = scope.get(sort, [])
    return own[-1 - index] if index < len(own) else Const(f"<{sort} {index - len(own)}>")
