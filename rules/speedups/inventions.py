"""Not in the paper: how to make up the contexts, variables and terms that a test leaves open."""

from collections.abc import Iterator
from functools import lru_cache, partial
from itertools import combinations_with_replacement, compress, count, filterfalse, islice

from strictum.calculus.syntax.contexts import Context, Roster
from strictum.calculus.syntax.signatures import Signature
from strictum.calculus.syntax.terms import App, Const, Lam, Parameter, Term, Variable
from strictum.calculus.syntax.types import ONE, ZERO, Arrow, Label, Type, U
from strictum.core.bindings import unify
from strictum.core.nodes import blank, is_ground, is_variable
from strictum.relational.language.lists import NIL, Cons, to_list
from strictum.relational.language.rules import Goal, Values
from strictum.relational.tables import Condition, Judgment, Kind, Lemma, Rule, Σ
from strictum.relational.values.states import Meta
from strictum.rules.beyond.labelled import is_head_type, is_pattern_type
from strictum.rules.figures.canonical import atomic, canonical
from strictum.rules.figures.complement import complement
from strictum.rules.figures.conversion import to_atomic, to_canonical, whr
from strictum.rules.figures.instances import instance
from strictum.rules.figures.intersection import intersection
from strictum.rules.figures.typing import typing
from strictum.rules.grammar import is_type
from strictum.rules.metavariables import ΔM, A, As, B, M, Γ, Δ
from strictum.rules.n_ary import n_ary
from strictum.rules.notation import constant, fresh, join
from strictum.rules.simple import pattern

_MOST_PARAMETERS = 4


def _unused(signature: Signature, contexts: Values) -> Iterator[Parameter]:
    names = (Parameter(letter + "'" * primes) for primes in count() for letter in "pqrst")
    return (x for x in names
            if x.name not in signature.names and not any(Ψ.type_of(x) for Ψ in contexts))


@lru_cache(maxsize=16)
def _placements(signature: Signature, given: Values, zones: int) -> list[Values]:
    """Each way to declare a few new parameters in the zones, with unknown types."""
    roster = Roster(tuple(islice(_unused(signature, given), _MOST_PARAMETERS)))
    declared = [(x, blank()) for x in roster.parameters]
    return [
        (tuple(Context.of(compress(declared, (at == zone for at in places)), roster)
               for zone in range(zones)),
         to_list([A for _, A in declared[:many]]))
        for many in range(_MOST_PARAMETERS + 1)
        for places in combinations_with_replacement(range(zones), many)
    ]


def _new_parameter(signature: Signature, x: Variable, Ψ: Context) -> list[Values]:
    return [(next(_unused(signature, (Ψ,))) if is_variable(x) else x,)]


placed = Condition("{3} declare {4}", {"+?+--": _placements})
new_parameter = Condition("{3} ∉ {2}", {"+?~-": _new_parameter})


def all_of(grammar: Judgment) -> Judgment:
    every = Judgment(f"each {grammar.name}", grammar.notation, kind=Kind.GRAMMAR)
    every.define(
        Rule("none", conclusion=every(NIL)),
        Rule("more", grammar(A), every(As), conclusion=every(Cons(A, As))),
    )
    return every


any_types, head_types = all_of(is_type), all_of(is_head_type)


def _contexts(zones: Values, types: Judgment) -> list[Goal]:
    unknown = tuple(dict.fromkeys(filter(is_variable, zones)))
    given, declared = tuple(zone for zone in zones if isinstance(zone, Context)), Meta()
    return [placed(Σ, given, len(unknown), unknown, declared), types(declared)] if unknown else []


def _three_zones(*arguments: object) -> list[Goal]:
    return _contexts(arguments[:3], any_types)


def _one_context(*arguments: object) -> list[Goal]:
    return _contexts(arguments[:1], any_types)


def of_heads(*zones: Context) -> list[Goal]:
    return _contexts(zones, head_types)


def with_type(types: Judgment, grammar: Judgment, *arguments: object, zones: int = 1) -> list[Goal]:
    """The `types` of the declarations, and the `grammar` of the last argument."""
    asked = map(grammar, filterfalse(is_ground, arguments[-1:]))
    return [*_contexts(arguments[:zones], types), *asked]


of_a_pattern = partial(with_type, head_types, is_pattern_type)
_simple_context_and_type = of_a_pattern  # Saved pickles have it under this name.


def _parameter(x: Variable, Ψ: Context) -> list[Goal]:
    """The name that `fresh` gives to a binder is that of a λ in the terms beside it."""
    return [new_parameter(Σ, x, Ψ, x)]


typing.invents = canonical.invents = atomic.invents = _three_zones
to_canonical.invents = to_atomic.invents = whr.invents = _one_context
pattern.invents = instance.invents = complement.invents = intersection.invents = of_a_pattern
n_ary.invents = partial(of_a_pattern, zones=3)
fresh.invents = _parameter


def _is_a_constant(signature: Signature, c: Term, A: Type) -> list[Values]:
    """No rule spells out a constant, so a term that a rule leaves open could not be one."""
    return [(c, Const(blank()))]


constant.alike = _is_a_constant  # type: ignore[assignment]

# Most theorems can only fail where a variable occurs twice, which is rare among constants.
typing.seldom, atomic.seldom = {"Con"}, {"cIdc"}


def _functions(signature: Signature, usable: Context, M: Term, F: Arrow) -> list[Values]:
    """A head with some arguments, or a λ, or now and then anything."""
    if not is_variable(M):
        return [(M, F)]
    options: list[Values] = []
    for head, declared in [*usable, *signature.constants.items()]:
        h: Term = head
        A = declared
        while isinstance(A, Arrow):
            if unify(A, F, {}):
                options.append((h, A))
            h, A = App(h, blank(), A.label), A.codomain
        if is_variable(A):
            options.append((h, F))
    options.append((Lam(blank(), F.label, blank(), blank()), F))
    return options if isinstance(F.codomain, Arrow) else [*options, (M, F)]


likely = Condition("{4} : {5} is likely", {"+~??--": _functions})

_ELIMINATIONS: list[tuple[str, Label, Context]] = [
    ("→ᵘE", U, join(Γ, Δ)), ("→⁰E", ZERO, join(Γ, Δ)), ("→¹E", ONE, join(Γ, ΔM)),
]

# Blind eliminations pile up strict variables that no small term uses.
typing.assume(*(
    Lemma("most functions are heads with arguments",
          likely(Σ, usable, M, Arrow(A, label, B), M, Arrow(A, label, B)),
          [rule], guide=True, delimits=True, hint=True)
    for rule, label, usable in _ELIMINATIONS
))
