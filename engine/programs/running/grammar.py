"""The terms of each sort: which variables they can hold, whether there are any, and a table."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import cache

from toolz import concat

from strictum.calculus.syntax.terms import Const
from strictum.calculus.syntax.types import Atom
from strictum.core.nodes import is_variable
from strictum.core.recursion import reachable
from strictum.programs.model import Program
from strictum.programs.running.contexts import Context, declaring, scope_of
from strictum.programs.running.terms import (
    Scope,
    Sort,
    Term,
    Value,
    Variable,
    abstracted,
    domains,
    sort_of,
    target,
    type_of,
)
from strictum.relational.language.rules import Goal, Kind, Values
from strictum.relational.tables import Condition, Judgment, Rule
from strictum.relational.values.states import Meta


def _applied(context: Context, sort: Sort, arguments: Values, known: Value) -> list[Values]:
    """The variables in the context, applied to the arguments. A `known` term allows at most one."""
    indices: Iterable[int] = range(scope_of(context).count(sort))
    if not is_variable(known):
        indices = [known.index] if isinstance(known, Variable) and known.index in indices else []
    return [(Variable(sort, index, arguments),) for index in indices]


_is_variable = Condition("{4} is a variable of {0} with the arguments {2}", {"?+??-": _applied})


class Grammar:
    """The grammar for terms of the `sorts`, which may stand under `parameters` of some sorts."""

    def __init__(
        self,
        program: Program,
        constructor: Callable[[str, Sort], type[Term]],
        sorts: Iterable[Sort],
        parameters: Iterable[Sort],
    ) -> None:
        self._program, self._constructor = program, constructor
        self._constants, self.held = cache(self._constants_of), cache(self._held)
        self._inhabited = cache(self._inhabited_in)
        self._tables: dict[Sort, Judgment] = {}
        parameters = list(parameters)
        self.sorts = reachable(
            [*sorts, *parameters, *concat(map(domains, parameters))], self._below
        )
        binders = (binder for sort in self.sorts for binder in domains(sort))
        self._binders = list(dict.fromkeys([*parameters, *binders]))

    def _constants_of(self, atom: Sort) -> dict[str, Sort]:
        """The constants of a type, without the stand-ins for literals, whose names start with a
        space.
        """
        signature = self._program.signature
        heads = (head for head, _ in signature.heads(Atom(atom)) if isinstance(head, Const))
        return {c.name: sort_of(signature.constants[c]) for c in heads if c.name[0] != " "}

    def _below(self, sort: Sort) -> Iterator[Sort]:
        """The sorts of the arguments of a sort's constants and binders."""
        heads = (*self._constants(target(sort)).values(), *domains(sort))
        return (domain for head in heads for domain in domains(head))

    def _variables(self, atom: Sort) -> list[Sort]:
        return [sort for sort in self._binders if target(sort) == atom]

    def _held(self, atom: Sort) -> frozenset[Sort]:
        """The sorts of the variables that can occur in a term. Twelf calls this subordination."""

        def below(atom: Sort) -> Iterator[Sort]:
            heads = (*self._constants(atom).values(), *self._variables(atom))
            return (target(domain) for head in heads for domain in domains(head))

        return frozenset(s for inner in reachable([atom], below) for s in self._variables(inner))

    def relevant(self, sort: Sort, scope: Scope) -> Scope:
        """The binders that matter to a term, in a standard order."""
        return tuple(sorted(filter(self.held(target(sort)).__contains__, scope)))

    def has_term(self, sort: Sort, scope: Iterable[Sort] = ()) -> bool:
        return target(sort) in self._inhabited(frozenset([*scope, *domains(sort)]))

    def _inhabited_in(self, scope: frozenset[Sort]) -> set[Sort]:
        found = {atom.name for atom in self._program.endless}
        constants = (self._constants(atom).values() for atom in set(map(target, self.sorts)))
        heads = set(scope).union(*constants)

        def has_term(sort: Sort) -> bool:
            is_here = scope.issuperset(domains(sort))
            return target(sort) in found if is_here else self.has_term(sort, scope)

        while new := {target(h) for h in heads if all(map(has_term, domains(h)))} - found:
            found |= new
        return found

    def goal(self, context: object, term: Value, sort: Sort) -> Goal:
        """The goal that says that a term has this sort. Its table can fill unknowns."""
        return self.table(sort)(context, term)

    def table(self, sort: Sort) -> Judgment:
        if sort not in self._tables:
            new = [other for other in reachable([sort], self._parts) if other not in self._tables]
            notation = "{} ⊢ {} is a term"
            self._tables |= {s: Judgment(f"terms of {s}", notation, kind=Kind.GRAMMAR) for s in new}
            for other in new:
                self._tables[other].define(*self._rules(other))
        return self._tables[sort]

    def _parts(self, sort: Sort) -> list[Sort]:
        if domains(sort):
            return [target(sort)]
        heads = (*self._constants(sort).values(), *self._variables(sort))
        return [domain for head in heads for domain in domains(head)]

    def _rules(self, sort: Sort) -> Iterator[Rule]:
        table, context, part = self._tables[sort], Meta(), Meta()

        def rule(term: Value, *premises: Goal) -> Rule:
            return Rule("", *premises, conclusion=table(context, term))

        def parts(head: Sort) -> tuple[Values, list[Goal]]:
            metas = tuple(Meta() for _ in domains(head))
            return metas, [self.goal(context, *p) for p in zip(metas, domains(head), strict=True)]

        if binders := domains(sort):
            inside = declaring(binders, context)
            yield rule(abstracted(binders, part), self.goal(inside, part, target(sort)))
            return
        for head in self._variables(sort):
            metas, goals = parts(head)
            yield rule(part, _is_variable(context, head, metas, part, part), *goals)
        for name, head in self._constants(sort).items():
            metas, goals = parts(head)
            yield rule(self._constructor(name, head)(*metas), *goals)
        if type_of(sort) in self._program.endless:
            first = self._constructor('""' if sort == "string" else "0", sort)()
            yield rule(part, Condition("{}", {"+": lambda _: [()], "-": lambda: [(first,)]})(part))
            near = Condition("{} is near {}", {"+-": self._near})
            yield rule(part, self.goal(context, other := Meta(), sort), near(other, part))

    def _near(self, literal: Term) -> list[Values]:
        """Some literals near this one. Numbers also stand for the terms of a type variable."""
        if isinstance(literal, Variable):
            return []
        if literal.sort == "string":
            texts = [f'{literal.name[:-1]}{letter}"' for letter in "ab"]
        else:
            texts = [str(near) for n in [int(literal.name)] for near in (n + 1, n - 1, 2 * n + 2)]
        return [(self._constructor(text, literal.sort)(),) for text in texts]
