"""Maps, `each`, `many` and traces."""

import sys
from itertools import islice, product
from random import Random
from xml.etree import ElementTree

import pytest
from calculus import M, N, Tm, step
from conftest import ROOT
from kanren import eq, membero, run, var

import strictum
from strictum import InputError, Judgment, Rule, metas
from strictum.semantics import EMPTY, bind, each, lookup, many, parse, trace

Q, R = var(), var()


def map_of(pairs, end=EMPTY):
    for key, value in pairs:
        end = bind(end, key, value)
    return end


@pytest.mark.parametrize("seed", range(10))
def test_a_map_is_as_a_dictionary(seed):
    random = Random(seed)
    keys = ["a", "b", 1, (1, "a"), [1]]
    pairs = [(random.randrange(len(keys)), random.randrange(3)) for _ in range(random.randrange(7))]
    entries = map_of((keys[at], value) for at, value in pairs)
    for at, key in enumerate(keys):
        assert run(0, Q, lookup(entries, key, Q)) == tuple({dict(pairs).get(at)} - {None})
    listed = [(keys.index(key), value) for key, value in run(0, (Q, R), lookup(entries, Q, R))]
    assert sorted(listed) == sorted(dict(pairs).items())


def test_keys_that_are_known_only_later():
    found = run(0, (Q, R), lookup(map_of([("a", 1), (Q, 2)]), "a", R), membero(Q, ("a", "b")))
    assert sorted(found) == [("a", 2), ("b", 1)]


def test_a_map_that_is_unknown():
    found = [str(a[Q]).count(":") for a in islice(strictum.query(None, lookup(Q, "a", 1)), 3)]
    assert found == [1, 2, 3]
    assert run(1, Q, lookup(Q, "a", 1), eq(Q, map_of([("a", 1), ("b", 2)])))


def test_a_list_is_no_map():
    with pytest.raises(InputError, match="starts from EMPTY"):
        run(0, Q, lookup([("a", 1)], "a", Q))


def test_they_are_typeset_as_in_papers():
    Γ, x, A, es, As, e = metas("Γ x A eᵢ Aᵢ e_1")
    of = Judgment("of", "{} ⊢ {} : {}")
    rule = Rule(
        "r",
        lookup(Γ, x, A),
        each(of)(Γ, es, As),
        many(step)(M, N),
        conclusion=of(bind(Γ, x, A), e, A),
    )
    assert str(rule).split("\n")[0].split("    ") == [
        "x:A ∈ Γ",
        "Γ ⊢ e₁ : A₁  ⋯  Γ ⊢ eₙ : Aₙ",
        "M ⟶* N",
    ]
    assert str(map_of([("x", 1), ("y", 2)])) + str(EMPTY) == "x:1, y:2·"
    latex = strictum.to_latex(rule)
    assert all(part in latex for part in (r"\Gamma ,x{:}A\vdash e_{1}", r"\longrightarrow ^{*}"))
    assert "e<sub>1</sub>" in strictum.to_html(rule)


@pytest.fixture
def below():
    below = Judgment("below", "{} < {}", ["+-"])
    below.define(
        *(Rule(f"{a}{b}", conclusion=below(a, b)) for a, b in [(0, 1), (0, 2), (1, 2), (2, 2)])
    )
    return below


@pytest.mark.parametrize("engine", ["rules", "kanren"])
def test_each(below, engine):
    every = each(below, shared=0)
    forwards = strictum.query(None, every((0, 1, 0), Q), engine=engine)
    assert sorted(a[Q] for a in forwards) == sorted(product([1, 2], [2], [1, 2]))
    backwards = strictum.query(None, every(Q, (1, 2)), engine=engine)
    assert sorted(a[Q] for a in backwards) == [(0, 0), (0, 1), (0, 2)]
    assert strictum.count(None, every((0,), (1, 2)), engine=engine) == 0
    assert strictum.count(None, each(below)(0, (1, 2)), engine=engine) == 1


def test_each_puts_its_premises_in_a_derivation(below):
    wide, (ys,) = Judgment("wide", "{}"), metas("ys")
    wide.define(Rule("all", each(below)(0, ys), conclusion=wide(ys)))
    (found,) = strictum.derive(None, wide((2, 1)))
    assert [premise.rule.name for premise in found.premises] == ["02", "01"]
    assert strictum.check(strictum.to_json(None, [found]), rules=wide) is None


def test_many_ends_on_a_cycle(below):
    assert sorted(run(0, Q, many(below)(1, Q))) == [1, 2]
    assert sorted(run(0, Q, many(below)(Q, 1))) == [0, 1]


def test_a_counterexample_shows_its_steps():
    start = parse(Tm, "(λx. x) ((λy. y y) z)")
    claim = Rule("", many(step)(start, N), conclusion=step(N, M))
    assert strictum.falsify(None, claim).reason.splitlines()[:3] == [
        "the steps from (λx. x) ((λy. y y) z):",
        "  → (λy. y y) z   [β]",
        "  → z z   [β]",
    ]


def test_a_trace(below):
    found = trace(below, 0)
    assert (found.terms, found.normal_forms, found.complete) == ([0, 1, 2], [], True)
    assert [step.rule.name for step in found.steps] == ["01", "02", "12", "22"]
    assert str(found).splitlines()[:3] == ["1: 0", "   → 2   [01]", "   → 3   [02]"]


def test_a_trace_says_when_it_is_cut_off():
    found = trace(step, parse(Tm, "(λx. x x x) (λx. x x x)"), limit=2)
    assert (len(found.terms), found.normal_forms, found.complete) == (3, [], False)
    assert str(found).endswith("the limit was reached, with 1 term not followed")


def test_a_trace_in_a_program():
    program = strictum.load_program(ROOT / "docs/examples/typing.elpi")
    found = trace(program["step"], r"app (lam base x\ x) (app (lam base x\ x) unit)")
    assert list(map(str, found.normal_forms)) == ["unit"]
    assert len(found.terms) == 3
    assert set(run(0, Q, many(program["step"])(found.terms[0], Q))) == set(found.terms)


def test_a_graph_keeps_names_as_text(program):
    program("dot")
    odd = Judgment("odd", "{} ⟶ {}", ["+-"])
    odd.define(Rule(r"<b>\N", conclusion=odd('a"\\l', "<i>&</i>")))
    svg = trace(odd, 'a"\\l')._repr_svg_()
    assert all(text in svg for text in ("a&quot;\\l", "&lt;i&gt;&amp;&lt;/i&gt;", "&lt;b&gt;\\N"))


def test_a_graph_reads_no_entity_and_has_no_control_character(program):
    program("dot")
    odd = Judgment("odd", "{} ⟶ {}", ["+-"])
    odd.define(Rule("r", conclusion=odd("a&lt;b", "bell\a")))
    drawn = ElementTree.fromstring(trace(odd, "a&lt;b")._repr_svg_())
    texts = [each.text for each in drawn.iter() if each.tag.endswith("text")]
    assert texts[0] == "a&lt;b"
    assert texts[1].startswith("bell\\")


def test_without_graphviz_there_is_text(below, monkeypatch):
    monkeypatch.setitem(sys.modules, "graphviz", None)
    assert trace(below, 0)._repr_svg_() is None
    with pytest.raises(InputError, match=r"\.\[graphviz\]"):
        trace(below, 0).graph()


@pytest.mark.parametrize(
    "mistake",
    [
        lambda: many(Judgment("three", "{} {} {}", ["++-"])),
        lambda: many(step(M, N)),
        lambda: each(Judgment("two", "{} {}"))(EMPTY),
        lambda: trace(step, Q),
        lambda: trace(Judgment("three", "{} {} {}", ["++-"]), 0),
    ],
)
def test_mistakes(mistake):
    with pytest.raises(InputError):
        mistake()
