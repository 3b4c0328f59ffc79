"""From LF to a program over simple types. docs/dependent-types.md says why that is exact.

A family is a type of terms, a predicate on its indices, or both. The indices of a term's type are
kept track of by a *typing predicate*, which no user sees.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from enum import Enum, auto
from itertools import repeat
from typing import TypeVar

from strictum.calculus.syntax.embedding import negative, positive
from strictum.calculus.syntax.terms import Bound, Const, Head, Lam, Parameter, Term, apply
from strictum.calculus.syntax.types import Arrow, Atom, Type, U, uncurry
from strictum.core.errors import Place
from strictum.programs.languages.shared.data import simple_signature
from strictum.programs.languages.shared.outline import NotSimpleError
from strictum.programs.languages.twelf.declarations import has_arrows, own_name
from strictum.programs.languages.twelf.dependent import terms as lf
from strictum.programs.languages.twelf.dependent.signature import Signature, limited_depth
from strictum.programs.languages.twelf.dependent.terms import Constant, Root, Variable, family_in
from strictum.programs.model import (
    TRUE,
    And,
    Assume,
    Call,
    Claim,
    Clause,
    Forall,
    Goal,
    Predicate,
    Program,
)
from strictum.programs.terms import canonical, unused_name

T = TypeVar("T")


class Purpose(Enum):
    SEARCH = auto()  # As in Twelf, a variable may stay unknown though its type has no term.
    TRUTH = auto()  # Each variable has a term of its type.
    NEGATION = auto()  # Implicit arguments are dropped, and nothing is typed.


class Erasure:
    """Of what some goals can reach, among the declarations `before` a place."""

    def __init__(self, signature: Signature, purpose: Purpose, before: int | None = None) -> None:
        self._signature, self._purpose, self._before = signature, purpose, before
        self.data: dict[Constant, None] = {}
        self.called: dict[Constant, None] = {}
        self._constants: dict[Const, Type] = {}
        self._heads: dict[lf.Head, Head] = {}
        self._types: dict[Head, Type] = {}
        self._flexible: set[lf.Head] = set()

    def program(self, asked: Callable[[], T]) -> tuple[T, Program]:
        """What a binder brings in depends on all that is reached, so this repeats until stable."""
        reached = None
        while reached != (reached := (len(self.data), len(self.called))):
            with limited_depth():
                result, predicates = asked(), {p.name: p for p in self._predicates()}
        base, atoms = self._signature.program, [Atom(family.name) for family in self.data]
        signature = simple_signature(atoms, self._constants, {}, base.signature.places, {})
        typing = {_typing_name(f): f.name for f in self.data if not self._signature.is_simple(f)}
        implicit = {} if self._purpose is Purpose.NEGATION else base.implicit
        return result, replace(
            base, signature=signature, predicates=predicates, typing=typing, implicit=implicit
        )

    def _predicates(self) -> Iterator[Predicate]:
        called = typed = 0
        while (called, typed) != (len(self.called), len(self.data)):
            if called < len(self.called):
                yield self._predicate([*self.called][called])
                called += 1
            else:
                yield from self._constructors([*self.data][typed])
                typed += 1

    def _predicate(self, family: Constant) -> Predicate:
        declared, types = family.declaration, self._index_types(family)
        predicate = Predicate(family.name, declared.place, types, commits=declared.is_deterministic)
        try:
            for member in self._signature.members(family, self._before):
                if self._purpose is not Purpose.TRUTH:
                    self._signature.require_searchable(member.declaration.classifier)
                predicate.clauses.append(self._whole(member))
        except NotSimpleError as reason:
            predicate.skipped = str(reason)
        return predicate

    def _constructors(self, family: Constant) -> Iterator[Predicate]:
        """It notes their types, and gives the typing predicate if one is needed."""
        constructors = self._signature.constructors(family, self._before)
        for each in constructors:
            self._constants[Const(each.name)] = self._head_type(each)
        if self._is_typed(family):
            types = (Atom(family.name), *self._index_types(family))
            clauses = [self._whole(each, each) for each in constructors]
            yield Predicate(_typing_name(family), family.declaration.place, types, clauses)

    def _whole(self, member: Constant, subject: Constant | None = None) -> Clause:
        self._heads, self._types, declared = {}, {}, member.declaration
        return replace(
            self._clause(member.type, subject),
            name=own_name(declared),
            place=declared.place,
            runs_backwards=has_arrows(declared.classifier),
        )

    def _is_typed(self, family: Constant) -> bool:
        return not (self._purpose is Purpose.NEGATION or self._signature.is_simple(family))

    # Types and terms.

    def _type(self, type_: lf.Term) -> Type:
        if not isinstance(type_, Root):
            return Arrow(self._type(type_.variable.type), U, self._type(type_.body))
        self.data[family_in(type_)] = None
        return Atom(type_.head.name)

    def _dropped(self, head: lf.Head) -> int:
        is_dropping = isinstance(head, Constant) and self._purpose is Purpose.NEGATION
        return head.implicit if is_dropping else 0  # type: ignore[attr-defined]

    def _head_type(self, constant: Constant) -> Type:
        variables, target = lf.telescope(constant.type)
        return self._type(lf.under(lf.Pi, variables[self._dropped(constant) :], target))

    def _index_types(self, family: Constant) -> tuple[Type, ...]:
        indices = lf.telescope(family.type).variables[self._dropped(family) :]
        return tuple(negative(self._type(index.type)) for index in indices)

    def _declared(self, variable: lf.Head) -> Parameter:
        """With a name that is new in its clause."""
        taken = {head.name for head in self._types if isinstance(head, Parameter)}
        self._heads[variable] = new = Parameter(unused_name(variable.name or "_", taken))
        self._types[new] = self._type(variable.type)
        return new

    def _term(self, term: lf.Term, type_: Type) -> Term:
        def erased(term: lf.Term, type_: Type, level: int) -> Term:
            if not isinstance(term, Root):
                assert isinstance(type_, Arrow)
                x = self._heads[term.variable] = Bound(level)
                self._types[x] = type_.domain
                return Lam(x, U, type_.domain, erased(term.body, type_.codomain, level + 1))
            if isinstance(term.head, Constant):
                head: Head = Const(term.head.name)
                self._types[head] = self._head_type(term.head)
            else:  # A variable that was left out of a block comes back in the next round.
                head = self._heads.get(term.head) or self._declared(term.head)
            kept = term.arguments[self._dropped(term.head) :]
            return apply(head, map(erased, kept, uncurry(self._types[head])[0], repeat(level)), U)

        plain = erased(term, type_, 0)
        flexible = {self._heads[x].name for x in lf.heads_in(term) & self._flexible}  # type: ignore[union-attr]
        return canonical(plain, type_, self._types.__getitem__, flexible)

    # Goals and clauses. With a `subject`, they say that it has the type.

    def _call(self, type_: Root, subject: Root | None) -> Call:
        family = family_in(type_)
        kept = type_.arguments[self._dropped(family) :]
        indices = tuple(map(self._term, kept, self._index_types(family)))
        if subject:
            return Call(_typing_name(family), (self._term(subject, self._type(type_)), *indices))
        self.called[family] = None
        return Call(family.name, indices)

    def _goal(self, type_: lf.Term, subject: Root | None = None) -> Goal:
        if isinstance(type_, Root):
            return self._call(type_, subject)
        x, rest = type_.variable, type_.body
        subject = subject and Root(subject.head, (*subject.arguments, Root(x)))
        is_used = bool(subject) or x in lf.heads_in(rest)
        return self._assuming(x, is_used, lambda: self._goal(rest, subject))

    def _assuming(self, x: Variable, is_used: bool, inner: Callable[[], Goal]) -> Goal:
        """A parameter of a dependent type is followed by that type, and then by its typing."""
        family, (binders, _) = family_in(x.type), lf.telescope(x.type)
        if not (is_used or family in self.data):
            return Assume(self._clause(x.type), inner())
        is_simple = self._signature.is_simple
        if is_simple(family) and not all(is_simple(family_in(y.type)) for y in binders):
            raise NotSimpleError(f"a parameter puts dependently typed terms into {family.name}")
        self._flexible.discard(x)
        parameter, is_typed = self._declared(x), self._is_typed(family)
        plain = [self._clause(x.type)] if is_typed or family in self.called else []
        hypotheses = [*plain, self._clause(x.type, x)] if is_typed else plain
        goal = inner()
        for hypothesis in reversed(hypotheses):
            goal = Assume(hypothesis, goal)
        return Forall(parameter, positive(self._types[parameter]), goal)

    def _clause(self, type_: lf.Term, subject: lf.Head | None = None) -> Clause:
        """A variable that occurs later stands for a term, and any other for a premise."""
        variables, head = lf.telescope(type_)
        data = variables if subject else lf.occurring(variables, head)
        types = self._quantified(data)
        whole = Root(subject, tuple(map(Root, variables))) if subject else None
        premises = [self._goal(x.type) for x in reversed(variables) if x not in data]
        is_exact = bool(subject) or self._purpose is Purpose.TRUTH
        doubtful = {*data} - lf.strict_in(head) if is_exact else self._not_patterns(type_)
        body = And((*premises, *self._typings([x for x in data if x in doubtful])))
        return Clause(self._call(head, whole), body, types)

    def _quantified(self, variables: Sequence[Variable]) -> dict[str, Type]:
        self._flexible.update(variables)
        return {x.name: negative(self._types[x]) for x in map(self._declared, variables)}

    def _not_patterns(self, *types: lf.Term) -> set[lf.Head]:
        """Unification of patterns keeps to the types. A value found for `F V` may not."""
        applied = (root for root in lf.roots_in(types) if root.arguments)
        patterns = ((root.head, lf.pattern_of(root)) for root in applied)
        return {head for head, xs in patterns if xs is None or self._flexible.intersection(xs)}

    def _typings(self, variables: Sequence[Variable]) -> list[Goal]:
        """The last variable comes first, since its typing tells the most about the others."""
        typed = (x for x in reversed(variables) if self._is_typed(family_in(x.type)))
        return [self._goal(x.type, Root(x)) for x in typed]

    def claim(self, inputs: Sequence[Variable], outputs: Sequence[Variable], place: Place) -> Claim:
        """For all inputs there are outputs."""
        self._heads, self._types, whole = {}, {}, [*inputs, *outputs]
        simple = (x for x in inputs if x.name and self._signature.is_simple(family_in(x.type)))
        kept = {*lf.occurring(whole, lf.TYPE), *simple}
        data = [x for x in whole if x in kept]
        types = self._quantified(data)
        is_exact = self._purpose is Purpose.TRUTH
        doubtful = kept if is_exact else kept & self._not_patterns(*(x.type for x in whole))

        def side(variables: Sequence[Variable]) -> Goal:
            goals = [self._goal(x.type) for x in variables if x not in kept]
            return And((*goals, *self._typings([x for x in variables if x in doubtful])))

        names = dict(zip(data, types, strict=True))
        given, sought = ([names[x] for x in part if x in kept] for part in (inputs, outputs))
        named = [name for name in types if name[0] != "_"]
        return Claim(side(inputs), side(outputs), types, given, sought, named, place)

    def block(self, some: Sequence[Variable], entries: Sequence[Variable], place: Place) -> Claim:
        """It leaves out the entries that nothing which is reached can see."""
        reached: Collection[Constant] = {*self.data, *self.called}
        visible = [x for x in entries if family_in(x.type) in reached]
        self._heads, self._types = {}, {}
        types = self._quantified(some)

        def adding(rest: Sequence[Variable]) -> Goal:
            return self._assuming(rest[0], False, lambda: adding(rest[1:])) if rest else TRUE

        return Claim(And((*self._typings(some),)), adding(visible), types, [*types], (), (), place)


def _typing_name(family: Constant) -> str:
    return f"a term of {family.name}"
