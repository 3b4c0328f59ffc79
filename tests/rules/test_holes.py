"""Any position of a judgment can be a hole."""

from collections import Counter
from itertools import islice, product

import pytest

import strictum
from strictum import InputError, query
from strictum.calculus.syntax.patterns import anonymous, occurrences


def shown(answers, most=None):
    return [", ".join(map(str, answer.values())) for answer in islice(answers, most)]


def test_closed_terms_by_constructors(lam):
    terms = [answer["M"] for answer in islice(query(lam, "|- ?M up exp"), 679)]
    constructors = [sum(isinstance(leaf, strictum.Const) for leaf in occurrences(t)) for t in terms]
    assert len(set(terms)) == 679
    assert constructors == sorted(constructors)
    assert Counter(constructors) == {1: 1, 2: 3, 3: 14, 4: 82, 5: 579}


@pytest.mark.parametrize(
    ("judgment", "expected"),
    [
        (r"|- \x^1:a. c x k : ?A", ["a →¹ a"]),
        (r"|- \x^?k:a. k : ?A", ["0, a →⁰ a", "u, a →ᵘ a"]),
        (r"|- \x:a. x : a ->?k a", ["1", "u"]),
        (r"|- \x^1:?A. c x x : ?B", ["a, a →¹ a"]),
        (r"x : ?A |- c x x : a", ["a"]),
        (r".; .; x : a |- (\y^?k:a. y) x^?k : a", ["1"]),
        (r"|- c k down ?A", ["a →¹ a"]),
        (r"|- c up ?N : a ->1 a ->1 a", ["λx¹:a. λy¹:a. c x¹ y¹"]),
        (r"|- c ((\x. x) k) down ?N : ?A", ["c k¹, a →¹ a"]),
        (r"y : a |- (\x. \y. c x y) y whr ?N", ["λxᵘ:a. c y¹ x¹"]),
        (r"|- ?M up b", []),
        (r"x : b, y : b |- ?M up b", ["x", "y"]),
        (r"|- \x. \y. ?M up b -> b -> b", ["x", "x"]),
        (r"x : b |- ?M in E x^1 : b", ["x"]),
        (r"x : a |- x in ?N : a", ["Z x¹", "Z xᵘ", "x"]),
        (r"x : a |- Not(E x^?k) => F x^0 : a", ["1"]),
        (r"x : a |- ?M & E x^1 => F x^1 : a", ["Z x¹", "Z xᵘ"]),
        (r"x : a |- ?M & c (F x) (G x) => c (H x^1) (K x) : a", ["Z x¹", "c (Z x¹)¹ (Z1 xᵘ)¹"]),
        (r"x : a |- Not(E x^1) => ?N : ?A", ["Z x⁰, a", "Z x⁰, b"]),
        (r"|- E up ?A", ["a", "b"]),
        (r"|- ?H (\x^0:a. x)^u whr ?N", []),
        (r"|- ?H k k in c k E : a", ["c"]),
    ],
)
def test_finite_queries_end_with_all_answers(pairs, judgment, expected):
    assert sorted(shown(query(pairs, judgment))) == expected


def test_zones_are_shared_out_in_every_way_that_works(pairs):
    context, term = "x : a, y : a, f : a ->u a", "c x (f y)"
    found = query(pairs, f"?G; ?O; ?D |- {term} : a", context=context)
    places = {
        tuple(
            zone
            for name in "xyf"
            for zone in "GOD"
            if answer[zone].type_of(strictum.Parameter(name))
        )
        for answer in found
    }
    assert places == set(product("GD", "G", "GD"))


def test_a_hole_under_binders_prints_with_their_names(cli):
    out = cli("query", "-s", "pairs.strict", r"|- \p. \q. ?M up b -> b -> b").out
    assert sorted(out.splitlines()) == ["?M = p", "?M = q"]
    hidden = cli("query", "-s", "pairs.strict", r"|- \p. \p. ?M up b -> b -> b").out
    assert sorted(hidden.splitlines()) == ["?M = p", "?M = p0"]


@pytest.mark.parametrize(
    ("judgment", "check"),
    [
        ("|- ?M : a", "|- ?M : a"),
        ("|- ?M up k : a", "|- ?M up k : a"),
        ("|- ?M whr k", "|- ?M whr k"),
        ("x : a |- Not(?M) => k : a", "x : a |- Not(?M) => k : a"),
        ("x : a |- ?M & ?N => ?Q : a", "x : a |- ?M & ?N => ?Q : a"),
    ],
)
def test_endless_streams_are_right_distinct_and_in_order(pairs, judgment, check):
    answers = list(islice(query(pairs, judgment), 15))
    sizes = [sum(value.size for value in answer.values()) for answer in answers]
    assert (len({tuple(a.values()) for a in answers}), sizes) == (15, sorted(sizes))
    for answer in answers:
        assert list(query(pairs, check, engine="functional", **answer)) == [{}]


def test_all_small_patterns_whose_complement_holds_a_given_one(pairs):
    small = (a["M"] for a in islice(query(pairs, "x : a |- Not(?M) => k : a"), 27))
    leaves = ["k", "x", "Z x¹", "Z x⁰", "Z xᵘ"]
    expected = {
        "x",
        *(f"c ({left}) ({right.replace('Z', 'Y')})" for left in leaves for right in leaves),
    }
    parsed = {strictum.parse_pattern(pairs, text, "a", context="x : a") for text in expected}
    assert {m for m in small if m.size <= 2} == set(map(anonymous, parsed))


def test_a_declaration_may_have_a_hole_for_its_type(pairs):
    types = shown(query(pairs, "x : ?A |- x : ?B"), 14)
    arrows = [f"{left} →{label} {right}" for left in "ab" for label in "¹⁰ᵘ" for right in "ab"]
    assert sorted(types) == sorted(f"{type_}, {type_}" for type_ in ["a", "b", *arrows])


def test_given_values_may_be_text_or_objects(lam):
    identity = strictum.parse_term(lam, r"lam \x. x")
    assert shown(query(lam, "|- app ?M ?N : ?A", M=identity, N=r"lam \y. y")) == ["exp"]
    assert strictum.count(lam, r"|- \x^?k:exp. x : exp ->?k exp", k="0") == 0
    with pytest.raises(InputError, match=r"no hole \?Q"):
        query(lam, "|- ?M : exp", Q=identity)


def test_the_functional_engine_refuses_other_directions(cli):
    for command in (["query", "|- app ?M up ?A"], ["derive", "x : exp |- x : exp"]):
        outcome = cli(*command, "-s", "lambda", "--engine", "functional")
        assert (outcome.code, outcome.out) == (2, "")
        assert "--engine rules" in outcome.err


def test_matching_gives_values(lam):
    values = strictum.match(
        lam, r"lam \x. app p (app x x)", r"lam \x. app (E p) (F x^1)", "exp", context="p : exp"
    )
    assert values == {
        "E": strictum.parse_term(lam, r"\p^u:exp. \x^0:exp. p"),
        "F": strictum.parse_term(lam, r"\p^0:exp. \x^1:exp. app x x"),
    }
    assert strictum.match(lam, r"lam \x. app x x", r"lam \x. app E x", "exp") is None


@pytest.mark.parametrize(
    "judgment",
    [
        "|- ?M : a ->?k b",
        "f : a ->?k b |- ?M : b",
        "|- ?M : (a ->?j b) ->?k b",
        r"|- \x^?k:a. ?M : a ->?j b",
        "|- ?M up ?N : a ->?k b",
    ],
)
def test_no_labelling_gives_an_empty_type_a_term(judgment):
    assert not list(strictum.query(None, judgment, budget=strictum.Budget(steps=20_000)))


def test_only_the_labellings_with_a_term_are_found():
    """By Figure 1, λx. x cannot have an irrelevant x."""
    assert {a["k"] for a in strictum.query(None, "|- ?M : a ->?k a", size=1)} == {"1", "u"}
