"""Simple type inference for a clause, and its conversion to canonical form."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar, cast

from strictum.calculus.notation.raw import Apply, Ascription, Lambda, Name, Raw
from strictum.calculus.syntax.embedding import negative, positive
from strictum.calculus.syntax.terms import (
    App,
    Bound,
    Const,
    Head,
    Lam,
    Parameter,
    Term,
    apply,
    substitute,
)
from strictum.calculus.syntax.types import Arrow, Atom, Type, U
from strictum.core.bindings import resolve, unify, walk
from strictum.core.budget import attempt
from strictum.core.errors import InputError, Place
from strictum.core.nodes import Node, blank, variables
from strictum.core.recursion import Recursive, run
from strictum.documents.notation.printer import Printer
from strictum.programs.languages.shared.data import exclusion
from strictum.programs.languages.shared.outline import (
    Binding,
    NotSimpleError,
    RawAssume,
    RawCall,
    RawClaim,
    RawClause,
    RawEqual,
    RawGoal,
    RawJunction,
    RawNot,
    RawQuantifier,
    Wildcard,
    names_in_scope,
)
from strictum.programs.model import (
    NO_HEAD,
    And,
    Assume,
    Call,
    Claim,
    Clause,
    Equal,
    Forall,
    Goal,
    Not,
    Or,
    Unsupported,
)
from strictum.programs.terms import (
    canonical,
    closure_type,
    forall_if_used,
    mapped_clause,
    names_of,
    only_under_not,
    terms_of,
    unused_name,
)

T = TypeVar("T")

_STEPS_TO_NORMALIZE = 20_000_000


class Typed(Node):
    """A term whose type is still being inferred."""

    term: Term
    type: Type


@dataclass(kw_only=True)
class Vocabulary(ABC):
    """The global names of a language. Until the end, every label is u."""

    atoms: dict[Any, Atom] = field(default_factory=dict)
    constants: dict[Const, Type] = field(default_factory=dict)
    excluded: dict[Atom, str] = field(default_factory=dict)

    @abstractmethod
    def global_name(self, raw: Raw) -> tuple[Term, Type] | None:
        """The closed term that a name stands for, with its type; `None` for a clause variable."""

    @abstractmethod
    def annotation(self, raw: Raw) -> Type: ...

    def expansion(self, raw: Raw) -> Raw | None:
        """What a name stands for, if that has variables of its own at each use."""
        return None

    def type_of(self, constant: Const) -> Type:
        return self.constants[constant]

    def any_type(self) -> Type:
        """A type for what nothing constrains."""
        return next((a for a in self.atoms.values() if a not in self.excluded), Atom("_"))

    def require_simple(self, type_: Type) -> Type:
        if reason := self.excluded and exclusion([type_], self.excluded):
            raise NotSimpleError(reason)
        return type_

    def predicate_at(self, name: str, types: Sequence[Type]) -> str:
        """The name of a predicate whose arguments have these types."""
        return name

    def concrete(self, value: T) -> T:
        """A term or type as the signature names it, once inference is over."""
        return value


class Elaborator:
    """Reads one clause or block."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        self.vocabulary = vocabulary
        self.bindings: dict[object, object] = {}
        self.types: dict[str, Type] = {}
        self.parameters: set[str] = set()
        self.implicit: list[str] = []
        self._scope: dict[str, tuple[Term, Type] | None] = {}
        self._around: list[tuple[Term, Type]] = []  # The parameters of the goal at hand.
        self._local: list[str] = []  # What sigma binds in the clause at hand.
        self._binders: list[tuple[Term, Type]] = []
        self._wildcards: dict[Wildcard, tuple[Term, Type]] = {}

    def declare(self, binding: Binding, *, parameter: bool) -> str:
        """Bring a name into scope, and return the name that is unique in the clause."""
        name = unused_name(binding[0].partition("%")[0], self.types)
        self.types[name] = binding[1] or blank()
        self._scope[binding[0]] = (Parameter(name), self.types[name])
        if parameter:
            self.parameters.add(name)
        return name

    @contextmanager
    def _declared(self, bindings: Sequence[Binding], *, parameter: bool) -> Iterator[list[str]]:
        shadowed = {name: self._scope.get(name) for name, _ in bindings}
        yield [self.declare(binding, parameter=parameter) for binding in bindings]
        self._scope |= shadowed

    def clause(self, raw: RawClause) -> Clause:
        outer, self._around, self._local = (self._around, self._local), [], []
        with self._declared(raw.quantified, parameter=False) as names:
            head, body = self._call(raw.head), self._goal(raw.body)
        variables = {name: self.types[name] for name in (*names, *self._local)}
        self._around, self._local = outer
        return Clause(head, body, variables)

    def _call(self, raw: RawCall) -> Call:
        pairs = zip(raw.arguments, raw.types, strict=True)
        try:
            return Call(raw.predicate, tuple(self.term(*pair) for pair in pairs))
        except InputError:
            if raw.is_overloaded:
                raise NotSimpleError("it computes with terms that are no integers") from None
            raise

    def _goal(self, raw: RawGoal) -> Goal:
        match raw:
            case RawCall():
                return self._call(raw)
            case RawEqual(left, right):
                type_: Type = blank()
                return Equal(self.term(left, type_), self.term(right, type_), type_)
            case RawJunction(all_needed, goals):
                return (And if all_needed else Or)(tuple(map(self._goal, goals)))
            case RawNot(goal):
                return Not(self._goal(goal))
            case RawAssume(clause, goal):
                return Assume(self.clause(clause), self._goal(goal))
            case RawQuantifier(True, binding, goal):
                with self._declared([binding], parameter=True) as (name,):
                    self._around.append((Parameter(name), self.types[name]))
                    inner = self._goal(goal)
                    self._around.pop()
                return Forall(Parameter(name), self.types[name], inner)
            case RawQuantifier(_, (written, given), goal):
                # It may use the parameters around it, so it is a function of those.
                wanted = written.partition("%")[0]
                self._scope[written] = self._raised(wanted, self._around, given, self._local)
                return self._goal(goal)
        return raw

    def typed(self, raw: Raw, type_: Type) -> Typed:
        return Typed(run(self._check(raw, type_)), type_)

    def term(self, raw: Raw, type_: Type) -> Term:
        """Until `finish`, a clause holds each term together with its type."""
        return cast("Term", self.typed(raw, type_))

    def _agree(self, found: Type, expected: Type, raw: Raw) -> None:
        if not unify(found, expected, self.bindings):
            types = (self.vocabulary.concrete(resolve(A, self.bindings)) for A in (found, expected))
            shown = (Printer().show(A).replace("→ᵘ", "->") for A in types)
            cause = "this has type {}, but {} is expected".format(*shown)
            raise InputError(cause, raw.place)

    def _check(self, raw: Raw, expected: Type) -> Recursive[Term]:
        if not isinstance(raw, Lambda):
            term, type_ = yield from self._infer(raw)
            self._agree(type_, expected, raw)
            return term
        arrow = self._arrow(expected, raw, is_function=True)
        if raw.domain:
            self._agree(self.vocabulary.annotation(raw.domain), arrow.domain, raw.domain)
        variable, shadowed = Bound(len(self._binders)), self._scope.get(raw.name)
        self._binders.append((variable, walk(arrow.domain, self.bindings)))
        self._scope[raw.name] = self._binders[-1]
        body = yield self._check(raw.body, arrow.codomain)
        self._scope[raw.name] = shadowed
        return Lam(variable, U, self._binders.pop()[1], body)

    def _arrow(self, type_: Type, raw: Raw, *, is_function: bool) -> Arrow:
        arrow = walk(type_, self.bindings)
        if not isinstance(arrow, Arrow):
            arrow = Arrow(blank(), U, blank())
            self._agree(*((arrow, type_) if is_function else (type_, arrow)), raw)  # type: ignore[call-arg]
        return arrow

    def _infer(self, raw: Raw) -> Recursive[tuple[Term, Type]]:
        type_: Type
        match raw:
            case Apply(function=function, argument=argument):
                term, type_ = yield self._infer(function)
                arrow = self._arrow(type_, function, is_function=False)
                return App(term, (yield self._check(argument, arrow.domain)), U), arrow.codomain
            case Ascription(term=inner, type=written):
                type_ = self.vocabulary.annotation(written)
                return (yield self._check(inner, type_)), type_
            case Lambda():
                type_ = blank()
                return (yield self._check(raw, type_)), type_
            case Wildcard():
                return self._wildcards.get(raw) or self._wildcard(raw)
            case Name(text=text) if local := self._scope.get(text):
                return local
        if expansion := self.vocabulary.expansion(raw):
            return (yield self._infer(expansion))  # type: ignore[no-any-return]
        if found := self.vocabulary.global_name(raw):
            term, type_ = found
            return substitute(term, {}, len(self._binders)) if term.size else term, type_
        text = raw.text  # type: ignore[attr-defined]
        self.implicit.append(self.declare((text, None), parameter=False))
        return Parameter(self.implicit[-1]), self.types[self.implicit[-1]]

    def _wildcard(self, raw: Wildcard) -> tuple[Term, Type]:
        """A new variable, applied to the λ-bound variables and the parameters of its scope."""
        visible = filter(None, map(self._scope.get, names_in_scope(raw.scope)))
        scope = [
            (x, A) for x, A in visible if not isinstance(x, Parameter) or x.name in self.parameters
        ]
        wanted = f"_{len(self._wildcards) + 1}"
        self._wildcards[raw] = self._raised(wanted, scope, None, self.implicit)
        return self._wildcards[raw]

    def _raised(
        self, wanted: str, scope: Sequence[tuple[Term, Type]], type_: Type | None, among: list[str]
    ) -> tuple[Term, Type]:
        """A new variable, applied to the scope."""
        name, target = unused_name(wanted, self.types), type_ or blank()
        self.types[name] = closure_type(scope, target)
        among.append(name)
        return apply(Parameter(name), (x for x, _ in scope), U), target

    def partly_solved(self, value: T) -> T:
        return cast("T", resolve(value, self.bindings))

    def solved(self, value: T) -> T:
        return self.vocabulary.concrete(self.filled(value))

    def filled(self, value: T) -> T:
        """With some type for each that nothing constrains."""
        value = resolve(value, self.bindings)
        if holes := variables(value):
            self.bindings |= dict.fromkeys(holes, self.vocabulary.any_type())
            value = resolve(value, self.bindings)
        return value

    def finish(self, clause: Clause) -> Clause:
        """Once all types are inferred: the clause with canonical terms and labelled types."""
        types = {name: self.solved(type_) for name, type_ in self.types.items()}
        names = types.keys() - self.parameters

        def type_of(head: Head) -> Type:
            if isinstance(head, Const):
                return self.vocabulary.type_of(head)
            assert isinstance(head, Parameter)
            return types[head.name]

        def term(typed: object) -> Term:
            assert isinstance(typed, Typed)
            return canonical(self.solved(typed.term), self.solved(typed.type), type_of, names)

        def quantified(clause: Clause) -> Clause:
            return replace(clause, variables={x: negative(types[x]) for x in clause.variables})

        def finish(goal: Goal) -> Goal:
            match goal:
                case Call(predicate, arguments) if predicate:
                    given = [self.filled(cast("Typed", argument).type) for argument in arguments]
                    return Call(
                        self.vocabulary.predicate_at(predicate, given), tuple(map(term, arguments))
                    )
                case Equal(left, right, type_):
                    return Equal(term(left), term(right), negative(self.solved(type_)))
                case Forall(parameter, type_, inner):
                    return forall_if_used(parameter, positive(self.solved(type_)), inner)
                case Assume(hypothesis, inner):
                    return Assume(quantified(hypothesis), inner)
            return goal

        with attempt(_STEPS_TO_NORMALIZE):
            return quantified(mapped_clause(clause, finish))
        raise NotSimpleError("the normal form of a term is too large")

    def claim(self, raw: RawClaim, place: Place) -> Claim:
        """A variable that the premises mention is given, like those that are declared so."""
        given = [self.declare(binding, parameter=False) for binding in raw.given]
        sought = [self.declare(binding, parameter=False) for binding in raw.sought]
        body = And((self._goal(raw.premises), self._goal(raw.conclusion)))
        types = {name: self.types[name] for name in (*given, *sought, *self.implicit)}
        hidden = {name: self.types[name] for name in self._local}
        clause = self.finish(Clause(NO_HEAD, body, types | hidden))
        premises, conclusion = cast("And", clause.body).goals
        given += {*names_of(terms_of(premises))} - only_under_not(clause)
        shown = [name for name in types if name[0] != "_"]
        given = [name for name in clause.variables if name in given]
        return Claim(premises, conclusion, clause.variables, given, sought, shown, place)

    @classmethod
    def whole_clause(
        cls, vocabulary: Vocabulary, raw: RawClause, name: str, place: Place
    ) -> Clause:
        """The head alone is enough for coverage."""
        try:
            return cls(vocabulary)._whole_clause(raw, name, place)
        except NotSimpleError as reason:
            return cls(vocabulary)._whole_clause(
                replace(raw, body=Unsupported(str(reason))), name, place
            )

    def _whole_clause(self, raw: RawClause, name: str, place: Place) -> Clause:
        clause = self.clause(raw)
        quantified = {**clause.variables, **{name: self.types[name] for name in self.implicit}}
        return self.finish(replace(clause, variables=quantified, name=name, place=place))
