"""The paper's goals go wherever a judgment in text does, also under a variation."""

from itertools import islice

import pytest
from kanren import membero, run, var
from kanren.constraints import neq

import strictum
from strictum import App, InputError, Judgment, Rule, metas, paper, typing, vary
from strictum.rules.notation import Σ, constant

M, A = var(), var()
Γ, Ω, Δ, c, N, B = metas("Γ Ω Δ c N B")

WEAK = vary(paper, replace=[
    Rule("Con", constant(Σ, c, B), conclusion=paper["typing"](Γ, Ω, Δ, c, B)),
    Rule("cIdc", constant(Σ, c, B), conclusion=paper["atomic"](Γ, Ω, Δ, c, B)),
])  # fmt: skip


@pytest.mark.parametrize("engine", ["rules", "kanren"])
def test_figures_2_and_3_by_a_goal(engine):
    signature = strictum.parse_signature("a : type. b : type.")
    goal = typing(signature, "", "", "x : a ->1 a ->1 b, y : a", "x y y", A, engine=engine)
    derivations = list(strictum.derive(signature, goal))
    assert len(set(map(str, derivations))) == strictum.count(None, goal) == 2
    assert strictum.check(strictum.to_json(signature, derivations)) is None
    assert list(strictum.query(signature, goal)) == [{A: signature.types[1]}]
    assert run(0, A, goal) == (signature.types[1],)


def test_the_engine_is_the_one_asked_for(lam):
    def closed(engine):
        return strictum.canonical(lam, "", "", "", M, "exp", engine=engine)

    with pytest.raises(InputError, match="kanren does not search by size"):
        strictum.count(lam, closed("kanren"), size=4)
    assert len(run(0, M, closed("functional"))) == 1
    with pytest.raises(InputError, match="unknown engine"):
        closed("prolog")


def test_counting_drawing_and_explaining(lam):
    closed = strictum.canonical(lam, "", "", "", M, "exp")
    assert strictum.count(lam, closed, size=10) == 579
    assert next(strictum.sample(lam, closed, size=10, seed=0))[M].size == 10
    assert all(a[M].ground for a in islice(strictum.generate(lam, closed, size=10, seed=0), 3))
    unused = typing(lam, "", "", "x : exp", "lam", A)
    assert strictum.why_not(lam, unused) == strictum.why_not(lam, ".; .; x : exp |- lam : ?A")
    zones = typing(lam, var(), var(), var(), "app x x", "exp", context="x : exp")
    assert strictum.count(lam, zones) == 3


def test_a_variation(lam):
    parts = (lam, "", "", "x : exp", "lam", A)
    assert run(0, A, typing(*parts)) == ()
    assert run(0, A, typing(*parts, rules=WEAK)) == (lam.constants[strictum.Const("lam")],)
    assert strictum.count(lam, typing(*parts, rules=WEAK)) == 1
    assert strictum.count(lam, typing(*parts), rules=WEAK) == 1


def test_as_a_premise(lam):
    uses = Judgment("uses", "{} uses x")
    uses.define(Rule("r", typing(lam, "", "", "x : exp", N, "exp"), conclusion=uses(N)))
    assert run(0, M, membero(M, ["x", r"lam \y. y"]), uses(M)) == ("x",)
    assert "x : exp ⊢ N : exp" in str(uses)


def test_neq_takes_a_parsed_term(lam):
    identity = strictum.parse_term(lam, r"lam \x. x")
    closed = strictum.canonical(lam, "", "", "", M, "exp")
    assert run(1, M, closed) == (identity,) != run(1, M, closed, neq(M, identity))


def test_a_table_needs_its_signature(lam):
    empty, term = strictum.parse_context(lam, ""), strictum.Const("lam")
    goal = paper["typing"](empty, empty, empty, term, A)
    with pytest.raises(InputError, match=r"goal\.under\(signature\)"):
        run(0, A, goal)
    assert run(0, A, goal.under(lam)) == (lam.constants[term],)


@pytest.mark.parametrize("rules", [paper, WEAK])
@pytest.mark.parametrize("term", ["lam", App("app", M, "1")])
def test_a_table_takes_no_text(lam, rules, term):
    empty = strictum.parse_context(lam, "")
    with pytest.raises(InputError, match="parse_term"):
        strictum.query(lam, rules["typing"](empty, empty, empty, term, A))
    with pytest.raises(InputError, match="takes no text"):
        Rule("r", rules["typing"]("", "", "", N, B), conclusion=rules["typing"](Γ, Ω, Δ, N, B))


@pytest.mark.slow
def test_a_theorem_by_its_number_or_name(lam):
    assert strictum.falsify(lam, "3.5", tests=10).tests == 10
    assert strictum.falsify(None, "weakening", tests=10).tests == 20
    assert strictum.falsify(lam, "3.2", rules=vary(paper, drop=["Idᵘ"]), tests=10)
    assert strictum.falsify(None, "3", rules=WEAK, tests=100).verdict == "refuted"
    with pytest.raises(InputError, match=r"no conjecture 3\.99"):
        strictum.falsify(lam, "3.99")


@pytest.mark.parametrize("engine", ["rules", "kanren"])
@pytest.mark.parametrize("rules", [WEAK, vary(paper, replace=[WEAK["typing"].rule("Con")])])
def test_no_guide_rests_on_a_changed_figure(engine, rules):
    signature = strictum.parse_signature("a : type. b : type. k : a.")
    found = strictum.query(signature, "x:b |- ?M in E x^1 : a", rules=rules, engine=engine)
    assert list(found) == [{"M": strictum.Const("k")}]


@pytest.mark.parametrize("name", ["→ᵘIⁿ", "→¹Eᵘ", "→¹E¹"])
@pytest.mark.slow
def test_the_n_ary_rules_are_cross_checked(name):
    report = strictum.crosscheck(cases=30, rules=vary(paper, drop=[paper["n-ary"].rule(name)]))
    assert "the n-ary rules answer no" in report.disagreements[0].difference


def test_a_variation_that_never_ran_does_not_pass(cli, write):
    dropping = "from strictum import paper, vary\nrules = vary(paper, drop=['c→⁰E'])\n"
    ran = cli("crosscheck", "-s", "lambda", "--cases", 10, "--rules", write("v.py", dropping))
    assert (ran.code, "no case has used a changed rule: atomic: c→⁰E" in ran.err) == (3, True)
