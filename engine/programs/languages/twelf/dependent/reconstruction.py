"""Implicit arguments and omitted types, found by unification as Twelf finds them.

Each gets an unknown, which may depend on all the variables around it. What stays unknown in the
end becomes an implicit argument of the declaration, as its free variables do.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

from strictum.calculus.notation.raw import Ascription, Function, Lambda, Name, Raw, unapply
from strictum.core.budget import spend
from strictum.core.errors import InputError
from strictum.core.nodes import Hole
from strictum.programs.languages.shared.outline import NotSimpleError, Wildcard
from strictum.programs.languages.twelf.declarations import Declaration, Reference, is_kind
from strictum.programs.languages.twelf.dependent.shapes import Shape, Shapes
from strictum.programs.languages.twelf.dependent.terms import (
    TYPE,
    Constant,
    Free,
    Head,
    Lam,
    Pi,
    Root,
    Term,
    Unknown,
    Variable,
    applied,
    family_in,
    resolved,
    substituted,
    telescope,
    under,
)
from strictum.programs.languages.twelf.dependent.unification import ClashError, Unifier

Context: TypeAlias = Sequence[Variable]
MayOccur: TypeAlias = Callable[[Constant, Constant], bool]
"""Whether a variable of the first family can occur in a term of the second."""


def new_unknown(context: Context, type_: Term, may_occur: MayOccur | None = None) -> Root:
    if may_occur:
        context = [x for x in context if may_occur(family_in(x.type), family_in(type_))]
    return Root(Unknown("_", under(Pi, context, type_)), tuple(map(Root, context)))


class Reconstructed(NamedTuple):
    """The first variables of the `type` are `implicit`. The `definition` binds them too."""

    type: Term
    implicit: int
    definition: Term | None = None


class _Typed(NamedTuple):
    term: Term
    type: Term


class Reconstruction:
    """Of one declaration. `show` writes a type for a message.

    With `may_occur`, it gives the most general instance that has a type: a free variable is an
    unknown too, and no unknown depends on a variable that it could not hold.
    """

    def __init__(
        self,
        constant: Callable[[Declaration], Constant],
        show: Callable[[Term], str],
        may_occur: MayOccur | None = None,
    ) -> None:
        self._constant, self._show, self._may_occur = constant, show, may_occur
        self._shapes, self._unifier = Shapes(constant), Unifier()
        self._variables: dict[str | None, Head] = {}

    def whole(self, classifier: Raw | None, definition: Raw | None = None) -> Reconstructed:
        raw = definition or classifier
        assert raw
        raw = Ascription(raw.place, raw, classifier) if classifier and definition else raw
        if definition:
            self._shapes.infer(raw)
        else:
            self._shapes.classifier(raw, may_be_kind=True)
        term, type_ = self._inferred(raw, ())
        if not self._unifier.unifies((), ()):
            raise InputError("no choice of its implicit arguments gives this a type", raw.place)
        if self._unifier.waiting:
            raise NotSimpleError("its implicit arguments are ambiguous")
        return abstracted(type_, term) if definition else abstracted(term)

    def _agree(self, found: Term, expected: Term, raw: Raw) -> None:
        try:
            self._unifier.unify(found, expected)
        except ClashError:
            cause = f"this has type {self._show(found)}, but {self._show(expected)} is expected"
            raise InputError(cause, raw.place) from None

    def _any_type(self, shape: Shape, context: Context) -> Term:
        """The most general one of this shape."""
        if isinstance(shape, Hole):
            raise NotSimpleError("nothing tells the type of a variable")
        if isinstance(shape, tuple):
            x = Variable("x", self._any_type(shape[0], context))
            return Pi(x, self._any_type(shape[1], [*context, x]))
        if not isinstance(shape, Constant):
            raise NotSimpleError("a variable stands for a type")
        indices = [None] * len(telescope(shape.type).variables)
        return self._applied(_Typed(Root(shape), shape.type), indices, context).term

    def _applied(self, function: _Typed, written: Sequence[Raw | None], context: Context) -> _Typed:
        """`None` stands for an implicit argument."""
        type_, values = function.type, dict[Head, Term]()
        for raw in written:
            assert isinstance(type_, Pi)
            domain = substituted(type_.variable.type, values)
            values[type_.variable], type_ = self._checked(raw, domain, context), type_.body
        return _Typed(applied(function.term, list(values.values())), substituted(type_, values))

    def _checked(self, raw: Raw | None, expected: Term, context: Context) -> Term:
        if isinstance(raw, Wildcard) and isinstance(expected, Root) and expected.head is TYPE.head:
            return self._any_type(self._shapes.of_wildcard(raw, is_type=True), context)
        if raw is None or isinstance(raw, Wildcard):
            return new_unknown(context, expected, self._may_occur)
        if isinstance(raw, Lambda) and isinstance(expected, Pi):
            x = self._bound(raw, context, expected.variable.type)
            return Lam(x, self._checked(raw.body, applied(expected, [Root(x)]), [*context, x]))
        term, type_ = self._inferred(raw, context)
        self._agree(type_, expected, raw)
        return term

    def _bound(self, raw: Lambda | Function, context: Context, given: Term | None) -> Variable:
        if raw.domain:
            type_ = self._checked(raw.domain, TYPE, context)
            self._agree(type_, given or type_, raw.domain)
        else:
            type_ = given or self._any_type(self._shapes.of_variable(raw.name), context)
        x = self._variables[raw.name] = Variable((raw.name or "").partition("%")[0], type_)
        return x

    def _inferred(self, raw: Raw, context: Context) -> _Typed:
        head, arguments = unapply(raw)
        implicit = 0
        match head:
            case Reference(declaration=declaration):
                constant = self._constant(declaration)
                function = _Typed(constant.definition or Root(constant), constant.type)
                implicit = constant.implicit
            case Name(text=name):
                if is_kind(head):
                    return _Typed(TYPE, TYPE)
                if name not in self._variables:
                    type_ = self._any_type(self._shapes.of_variable(name), ())
                    self._variables[name] = (Unknown if self._may_occur else Free)(name, type_)
                function = _Typed(Root(self._variables[name]), self._variables[name].type)
            case Ascription(term=term, type=written):
                type_ = self._checked(written, TYPE, context)
                function = _Typed(self._checked(term, type_, context), type_)
            case Lambda(body=body):
                x = self._bound(head, context, None)
                inner = self._inferred(body, [*context, x])
                function = _Typed(Lam(x, inner.term), Pi(x, inner.type))
            case Function(name=written_name, body=body):
                x = self._bound(head, context, None)
                around = [*context, x] if written_name else context
                function = _Typed(Pi(x, self._checked(body, TYPE, around)), TYPE)
            case _:
                type_ = self._any_type(self._shapes.of_wildcard(head, is_type=False), context)
                function = _Typed(new_unknown(context, type_, self._may_occur), type_)
        return self._applied(function, [*[None] * implicit, *arguments], context)


def abstracted(type_: Term, definition: Term | None = None) -> Reconstructed:
    """With an implicit argument for each free variable and each unknown."""
    implicit: dict[Head, Variable] = {}
    begun: set[Head] = set()

    def copy(term: Term, bound: dict[Head, Variable]) -> Term:
        spend()
        if not isinstance(term := resolved(term), Root):
            new = Variable(term.variable.name)
            if isinstance(term, Pi):
                new.type = copy(term.variable.type, bound)
            return type(term)(new, copy(term.body, {**bound, term.variable: new}))
        if isinstance(head := term.head, Free | Unknown) and head not in implicit:
            if head in begun:
                raise NotSimpleError(f"the type of {head.name} depends on {head.name} itself")
            begun.add(head)
            implicit[head] = Variable(head.name, copy(head.type, {}))
        arguments = tuple([copy(argument, bound) for argument in term.arguments])
        return Root(implicit.get(head) or bound.get(head, head), arguments)

    type_, definition = copy(type_, {}), definition and copy(definition, {})
    variables = list(implicit.values())
    return Reconstructed(
        under(Pi, variables, type_),
        len(variables),
        definition and under(Lam, variables, definition),
    )
