"""The notation that the figures take for granted, as relations.

In a mode, `+` is given, `-` is computed and `?` is given as far as it is known.
`~` is a context that is given, though its types may hold unknowns.
The first argument of an operation is its value, which rules leave out. In a notation,
`{2:1}` and `{2:n}` are the first and the last item of a list.
"""

from collections.abc import Iterator

from strictum.calculus.syntax import terms, types
from strictum.calculus.syntax.contexts import Context, subsets
from strictum.calculus.syntax.signatures import Signature
from strictum.calculus.syntax.terms import App, Bound, Const, Head, Term, Variable, substitute
from strictum.calculus.syntax.types import ONE, Atom, Type
from strictum.core.nodes import is_variable
from strictum.relational.language.lists import NIL, Cons, to_list
from strictum.relational.language.rules import Partial, Values, holds_if
from strictum.relational.language.rules import Σ as Σ
from strictum.relational.tables import Condition, Operation




def _splits(whole: Context) -> Iterator[Values]:
    return ((whole.select(left), whole.select(~left)) for left in subsets(whole.bits))


join = Operation("({1}, {2})", {
    "-~~": Partial(Context.join),
    "++-": Partial(Context.minus),
    "+-+": Partial(Context.minus),
    "~--": _splits,
})
"""(Γ₁, Γ₂), the union of disjoint sets. Run backwards it is the split of →¹E."""


def _extended(rest: Context, x: Variable, A: Type) -> Context | None:
    return None if rest.type_of(x) or not isinstance(x, Variable) else rest.extend(x, A)


extend = Operation("({1}, {2}:{3})", {
    "~-+-": lambda whole, x: [(whole.without(x), A)] if (A := whole.type_of(x)) else [],
    "-~+?": Partial(_extended),
    "~---": lambda whole: [(whole.without(x), x, A) for x, A in whole],
})

ending = Operation("({1}, {2})", {
    "~--": lambda whole: [(whole.without(whole.last()), whole.last())] if whole else [],
})
"""(Ψ, x), where x is the last variable in the standard order."""

declaration = Operation("{2}:{1}({2})", {
    "-~+": lambda whole, x: [(whole.select(whole.roster.bit(x)),)] if whole.type_of(x) else [],
})
"""The declaration of x in Ψ, as a context."""

fresh = Condition("{0} ∉ {1}", {
    "+~": lambda x, context: holds_if(context.type_of(x) is None),
    "-~": Partial(lambda context: Bound(context.depth)),
})
"""The variable convention. A new binder gets the one name that keeps α-variants out."""

constant = Condition("{1}:{2} ∈ {0}", {
    "++-": Partial(lambda signature, c: signature.constants.get(c)),
    "+--": lambda signature: list(signature.constants.items()),
})

parameter = Condition("{1}:{2} ∈ {0}", {
    "~+-": Partial(Context.type_of),
    "~--": lambda context: [(x, A) for x, A in context],
})

declared = Condition("{2}:{3} ∈ {1} ∪ {0}", {
    "+~+-": Partial(lambda signature, Γ, h: signature.constants.get(h) or Γ.type_of(h)),
    "+~--": lambda signature, Γ: [*Γ, *signature.constants.items()],
})


def _heads(signature: Signature, context: Context, target: Atom) -> list[Values]:
    return [(h, to_list(domains)) for h, domains in signature.heads(target, context)]


def _head(signature: Signature, context: Context, h: Head) -> list[Values]:
    A = signature.constants.get(h) if isinstance(h, Const) else context.type_of(h)
    return _argument_types(A) if A else []


head = Condition("{2}:{3:1} →¹ ⋯ →¹ {3:n} →¹ {4} ∈ {0} ∪ {1}", {
    "+++--": _head,
    "++--+": _heads,
})

different = Condition("{} ≠ {}", {"++": lambda left, right: holds_if(left != right)})


def _argument_types(A: Type) -> list[Values]:
    domains, target = types.uncurry(A)
    return [(to_list(domains), target)] if types.curry(domains, ONE, target) is A else []


arrows = Operation("{1:1} →¹ ⋯ →¹ {1:n} →¹ {2}", {"+--": _argument_types})


def _head_and_arguments(M: Term) -> list[Values] | None:
    h, arguments = terms.spine(M)
    if is_variable(h):
        return None
    rigid = isinstance(h, Head) and terms.apply(h, arguments) is M
    return [(h, to_list(arguments))] if rigid else []


def _applied(M: Term, Ms: object) -> Term | None:
    while type(Ms) is Cons:
        M, Ms = _apply(M, Ms.first, ONE), Ms.rest
    return M if Ms is NIL else None


_apply = App._make

spine = Operation("{1} {2:1}¹ … {2:n}¹", {
    "-++": Partial(_applied),
    "?--": _head_and_arguments,
    "-+?": lambda h, Ms: None if (M := _applied(h, Ms)) is None else [(M,)],
})
"""h M₁¹ … Mₙ¹"""


def _substituted(N: Term, x: Variable, M: Term, context: Context) -> list[Values]:
    return [(M if N is x else substitute(M, {x: N}, context.depth),)]


substitution = Operation("[{1}/{2}]{3}", {"-++++": _substituted})
"""[N/x]M. The context tells which names are free, and so must not be captured."""
