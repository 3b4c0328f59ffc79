"""`.strict` files: types, constants, predicates and unit clauses."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from strictum.calculus.notation.parser import Parser
from strictum.calculus.notation.raw import Apply, Function, Name, Raw, unapply
from strictum.calculus.notation.reader import refuse_holes, standard_form
from strictum.calculus.notation.reconstruction import Reconstruction, Role
from strictum.calculus.syntax.embedding import negative
from strictum.calculus.syntax.signatures import Signature
from strictum.calculus.syntax.terms import Const, Term
from strictum.calculus.syntax.types import Atom, Type
from strictum.core.errors import InputError, Place, Source, require_arity

LAMBDA = Source("lambda", "exp : type.\nlam : (exp -> exp) -> exp.\napp : exp -> exp -> exp.\n")

# This signature is simple, each type has a term, and a strict variable of any type can be used.
_SAMPLE = """
    a : type.  b : type.
    k : a.  c : a -> a -> a.  f : b -> a.  m : b.  g : a -> b.  l : (a -> a) -> b.
"""
_LABELLED = "rel : (a ->1 a) -> a.  vac : (a ->0 a) -> b."


@dataclass(frozen=True)
class UnitClause:
    """`name : predicate M₁ … Mₙ.`, with the types of its existential `variables`."""

    name: str
    predicate: str
    arguments: tuple[Term, ...]
    variables: Mapping[str, Type]


@dataclass(frozen=True)
class Declarations:
    """`predicates` has the types of their arguments. The signature has the place of each name."""

    signature: Signature
    predicates: Mapping[str, tuple[Type, ...]]
    clauses: Sequence[UnitClause]


def read_signature(sources: Sequence[Source]) -> Signature:
    return read_declarations(sources).signature


def read_declarations(sources: Sequence[Source]) -> Declarations:
    """A name may be used before it is declared, also in an earlier file."""
    written: dict[str, Raw] = {}
    places: dict[str, Place] = {}
    for source in sources:
        for name, classifier in Parser(source).declarations():
            if first := places.get(name.text):
                raise InputError(f"{name.text} is declared twice; first at {first}", name.place)
            written[name.text], places[name.text] = classifier, name.place

    types = tuple(Atom(name) for name, classifier in written.items() if _is_kind(classifier))
    only_types = Signature(types, {})
    constants: dict[Const, Type] = {}
    predicates: dict[str, tuple[Type, ...]] = {}
    heads: dict[str, Raw] = {}
    for text, classifier in written.items():
        state, domains, target = Reconstruction(only_types), [], classifier
        while isinstance(target, Function) and target.domain:
            domains.append(target.domain)
            target = target.body
        if isinstance(target, Apply) and domains:
            cause = "a .strict file holds only unit clauses; write bodies in Twelf or λProlog"
            raise InputError(cause, classifier.place)
        if isinstance(target, Apply):
            heads[text] = classifier
        elif not _is_kind(target):
            constants[Const(text)] = state.type(classifier, positive=True)
        elif domains:
            predicates[text] = tuple(state.type(domain, positive=False) for domain in domains)
        refuse_holes(state)

    signature = Signature(types, constants, places, dict.fromkeys(predicates, "it is a predicate"))
    clauses = [_clause(Reconstruction(signature), predicates, *pair) for pair in heads.items()]
    return Declarations(signature, predicates, clauses)


def _is_kind(raw: Raw) -> bool:
    return isinstance(raw, Name) and raw.text == "type" and not raw.quoted


def _clause(
    state: Reconstruction, predicates: Mapping[str, tuple[Type, ...]], name: str, raw: Raw
) -> UnitClause:
    head, written = unapply(raw)
    if not isinstance(head, Name) or head.text not in predicates:
        cause = "this is not a predicate, so it takes no arguments (is a '.' missing?)"
        raise InputError(cause, head.place)
    types = predicates[head.text]
    require_arity(head.text, len(types), len(written), raw.place)
    arguments = []
    for argument, type_ in zip(written, types, strict=True):
        term = state.term(argument, type_, Role.HEAD)
        refuse_holes(state)
        arguments.append(standard_form(state, term, type_, Role.HEAD))
    variables = {name: negative(state.solved(type_)) for name, type_ in state.existentials.items()}
    return UnitClause(name, head.text, tuple(arguments), variables)


def signature_for(number: str = "") -> Signature:
    """For a test that is given none. From section 6 on, the theorems get labelled binders too."""
    return read_signature([Source("signature", _SAMPLE + _LABELLED if number >= "6" else _SAMPLE)])
