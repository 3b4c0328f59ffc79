"""Patterns that bind: nested, with annotations, and recursive."""

import copy
import pickle
import re
from itertools import islice

import pytest
from kanren import eq, run, var

import strictum
from strictum import InputError, Judgment, Node, Rule, falsify, generate, metas, query, vary
from strictum.semantics import EMPTY, bind, free, lookup, not_free, parse, substitute


class Ty(Node): ...


class Unit(Ty, notation="1"): ...


class TVar(Ty, variable=True, notation="{}"):
    name: str


class Times(Ty, notation="{} × {}"):
    left: Ty
    right: Ty


class Tm(Node): ...


class Star(Tm, notation="*"): ...


class Var(Tm, variable=True, notation="{}"):
    name: str


class Pair(Tm, notation="⟨{}, {}⟩"):
    left: Tm
    right: Tm


class Pat(Node): ...


class PVar(Pat, notation="{}:{}", precedence=-1):
    x: Var
    type: Ty


class PPair(Pat, notation="[{}, {}]"):
    left: Pat
    right: Pat


class Let(Tm, notation="let {} = {} in {}", binds={"pattern": "body"}):
    pattern: Pat
    term: Tm
    body: Tm


class Def(Node, notation="{} = {}", precedence=-1):
    f: Var
    value: Tm


class Rec(Tm, notation="rec [{}] in {}", binds={"defs": ("defs", "body")}):
    defs: tuple[Def, ...]
    body: Tm


class Pairs(Node, binds={"defs": "body"}):
    defs: tuple[tuple[Var, Tm], ...]
    body: Tm


def tm(text):
    return parse(Tm, text)


Γ, Δ, Θ, A, B, M, N, L, V, p, q, x, vs, ws = metas("Γ Δ Θ A B M N L V p q x vs ws")
a, b, c = map(Var, "abc")

pat = Judgment("pattern", "{} ⊢ {} : {} ⇒ {}", ["++--"])
pat.define(
    Rule("var", conclusion=pat(Γ, PVar(x, A), A, bind(Γ, x, A))),
    Rule("pair", pat(Γ, p, A, Δ), pat(Δ, q, B, Θ), conclusion=pat(Γ, PPair(p, q), Times(A, B), Θ)),
)
of = Judgment("typing", "{} ⊢ {} : {}", ["++-"])
of.define(
    Rule("star", conclusion=of(Γ, Star(), Unit())),
    Rule("var", lookup(Γ, x, A), conclusion=of(Γ, x, A)),
    Rule("pair", of(Γ, M, A), of(Γ, N, B), conclusion=of(Γ, Pair(M, N), Times(A, B))),
    Rule("let", of(Γ, M, A), pat(Γ, p, A, Δ), of(Δ, N, B), conclusion=of(Γ, Let(p, M, N), B)),
)
split = Let(PPair(p, q), Pair(M, N), L)
step = Judgment("step", "{} ⟶ {}", ["+-"])
step.define(
    Rule("var", conclusion=step(Let(PVar(x, A), M, N), substitute(M, x, N))),
    Rule("pair", not_free(p, N), conclusion=step(split, Let(p, M, Let(q, N, L)))),
)


@pytest.mark.parametrize(
    ("one", "other", "are_equal"),
    [
        ("let [a:1, b:1] = c in a", "let [b:1, a:1] = c in b", True),
        ("let [a:1, b:1] = c in a", "let [a:1, b:1] = c in b", False),
        ("let a:X = c in a", "let a:Y = c in a", False),
        ("let a:1 = a in a", "let b:1 = b in b", False),
        ("rec [f = g, g = f] in f", "rec [a = b, b = a] in a", True),
        ("rec [f = g] in f", "rec [g = g] in g", False),
        ("rec [f = let a:1 = f in a] in f", "rec [a = let f:1 = a in f] in a", True),
    ],
)
def test_terms_are_equal_up_to_the_names_in_their_patterns(one, other, are_equal):
    assert (tm(one) == tm(other)) == are_equal


def test_equal_patterns_keep_their_own_names():
    text = "let [a:1, b:1] = c in let [u:1, v:1] = b in ⟨a, v⟩"
    assert str(tm(text)) == text
    assert tm(text).pattern == PPair(PVar(a, Unit()), PVar(b, Unit()))


def test_embedded_terms_are_not_bound():
    assert free(tm("let [a:X, b:1] = a in ⟨b, c⟩")) == {TVar("X"), a, c}
    assert free(tm("rec [a = ⟨b, c⟩, b = a] in a")) == {c}
    assert free(Pairs(((a, b), (c, a)), Pair(a, c))) == {a, b}


def test_substitution_reaches_into_a_pattern_without_capture():
    assert substitute(Unit(), TVar("X"), tm("let a:X = a in a")) == tm("let b:1 = a in b")
    assert substitute(a, c, tm("rec [a = ⟨a, c⟩] in c")) == tm("rec [f = ⟨f, a⟩] in a")
    assert str(substitute(a, c, tm("let [a:1, b:1] = c in c"))) == "let [a1:1, b:1] = a in a"


def test_a_pattern_stands_for_its_variables():
    pattern = parse(Pat, "[a:1, b:X]")
    assert substitute((b, Star()), pattern, Pair(a, b)) == Pair(b, Star())
    assert [run(0, 0, not_free(pattern, term)) for term in (b, c)] == [(), (0,)]
    fill = Judgment("fill", "{} {} {}", ["++-"])
    fill.define(
        Rule("used", conclusion=fill(Let(p, M, N), vs, substitute(vs, p, N))),
        Rule("unused", not_free(p, N), conclusion=fill(Let(p, M, N), vs, Pair(M, N))),
    )
    assert run(0, V, fill(tm("let [a:1, b:1] = * in ⟨b, a⟩"), (a, c), V)) == (Pair(c, a),)
    assert run(0, V, fill(tm("let [a:1, b:1] = * in c"), (), V)) == (Pair(Star(), c),)


@pytest.mark.parametrize("engine", ["rules", "kanren"])
def test_rules_open_and_close_patterns(engine):
    def answers(goal, most=3):
        return [each[V] for each in islice(query(None, goal, engine=engine), most)]

    term = tm("let [a:1, b:1 × 1] = ⟨*, ⟨*, *⟩⟩ in ⟨b, a⟩")
    assert answers(of(EMPTY, term, V)) == [parse(Ty, "(1 × 1) × 1")]
    source = tm("let [a:1, b:X] = ⟨c, a⟩ in ⟨a, b⟩")
    target = tm("let u:1 = c in let b:X = a in ⟨u, b⟩")
    assert answers(step(source, V)) == [target]
    assert answers(of(EMPTY, Let(V, Star(), a), Unit()), 1) == [PVar(a, Unit())]
    assert answers(of(EMPTY, Let(PVar(a, V), Pair(Star(), Star()), Star()), Unit())) == [
        parse(Ty, "1 × 1")
    ]


def test_a_rule_with_patterns_runs_backwards():
    target = tm("let u:1 = c in let b:X = a in ⟨u, b⟩")
    found = (each[V] for each in islice(query(None, vary(step, drop="var")(V, target)), 3))
    assert list(found) == [tm("let [u:1, b:X] = ⟨c, a⟩ in ⟨u, b⟩")]


def test_a_recursive_pattern_in_a_rule():
    unfold = Judgment("unfold", "{} ⟶ {}", ["+-"])
    again = Rec((Def(x, M),), M)
    unfold.define(Rule("r", conclusion=unfold(Rec((Def(x, M),), N), substitute(again, x, N))))
    expected = tm("⟨rec [f = ⟨f, a⟩] in ⟨f, a⟩, *⟩")
    assert run(0, V, unfold(tm("rec [g = ⟨g, a⟩] in ⟨g, *⟩"), V)) == (expected,)


def test_a_derivation_has_the_users_names_and_can_be_saved():
    (found,) = strictum.derive(None, of(EMPTY, tm("let [u:1, v:1] = ⟨*, *⟩ in v"), V))
    assert "u:1, v:1 ⊢ v : 1" in str(found)
    assert strictum.check(strictum.to_json(None, [found]), rules=of) is None


def test_kanren_matches_a_pattern_with_a_value():
    type_, body = var(), var()
    goal = eq(Let(PVar(b, type_), Star(), body), tm("let a:X = * in ⟨a, c⟩"))
    assert run(0, (type_, body), goal) == ((TVar("X"), Pair(b, c)),)


def test_pickles_and_copies():
    for term in (tm("let [a:1, b:X] = c in a"), tm("rec [] in a"), Pairs((), a)):
        assert pickle.loads(pickle.dumps(term)) is term is copy.deepcopy(term)


def test_generated_terms_use_the_variables_of_nested_patterns():
    made = [each[V] for each in islice(generate(None, of(EMPTY, V, A), size=20, seed=0), 40)]
    assert Var not in {type(name) for term in made for name in free(term)}
    assert all(run(1, A, of(EMPTY, term, A)) for term in made)
    assert any(re.search(r"let \[(\w+):1, \w+:1\] = .* in ⟨?\1\b", str(term)) for term in made)


@pytest.mark.slow
def test_a_bug_that_needs_a_nested_pattern_falls():
    def preservation(step):
        return Rule("preservation", of(EMPTY, M, A), step(M, N), conclusion=of(EMPTY, N, A))

    assert falsify(None, preservation(step), tests=300)
    crossed = Rule("pair", not_free(p, M), conclusion=step(split, Let(p, N, Let(q, M, L))))
    assert falsify(None, preservation(vary(step, replace=crossed))).verdict == "refuted"


def test_a_forgotten_substitution_gets_a_warning():
    with pytest.warns(UserWarning, match="only applies if p is not free in N"):
        vary(step, add=Rule("drop", conclusion=step(Let(p, M, N), N)))


def test_mistakes():
    class Loose(Node, binds={"pattern": "body"}):
        pattern: object
        body: Tm

    with pytest.raises(InputError, match="annotated with a sort of patterns"):
        Loose(PVar(a, Unit()), a)
    with pytest.raises(InputError, match="variable p of a binder"):
        vary(step, add=Rule("leak", conclusion=step(Let(p, M, N), p)))
