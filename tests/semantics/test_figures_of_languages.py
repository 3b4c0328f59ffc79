"""Grammars, LaTeX of one's own, and the ASCII that `parse` reads."""

import re
import subprocess

import pytest

from strictum import InputError, Judgment, Node, Rule, metas, to_html, to_latex
from strictum.semantics import EMPTY, bind, each, lookup, many, parse


class Ty(Node, letter="τ"): ...


class TVar(Ty, variable=True, notation="{}", letter="α"):
    name: str


class Fun(Ty, notation="{} → {}", precedence=1, associativity="right", latex=r"#1 \multimap#2"):
    """functions"""

    domain: Ty
    codomain: Ty


class All(Ty, notation="∀{}. {}", binds={"X": "body"}):
    X: TVar
    body: Ty


class Tm(Node): ...


class Var(Tm, variable=True, notation="{}", letter="x"):
    name: str


class Abs(Tm, notation="λ{}:{}. {}", binds={"x": "body"}):
    x: Var
    type: Ty
    body: Tm


class App(Tm, notation="{} {}", precedence=9, associativity="left"):
    function: Tm
    argument: Tm


class Field(Node, notation="{}={}", precedence=-1):
    label: str
    term: Tm


class Rec(Tm, notation="⟨{}⟩", latex=r"\fbox{$#1$}"):
    fields_: tuple[Field, ...]


class Below(Node, notation="<:{}", latex=r"\leq #1", entry=True):
    bound: Ty


Γ, X, A, M, N, a, Mi = metas("Γ X A M N a Mᵢ")
step = Judgment("step", "{} --{}-> {:atom}", latex=r"#1 \stackrel{#2}{\to} #3")


def test_a_sort_is_typeset_with_the_sorts_that_it_uses():
    rows = re.findall("<tr>(.*?)</tr>", to_html(Tm))
    cells = [re.sub("<.*?>", " ", row).split() for row in rows]
    assert [row[-1] for row in cells] == ["Var", "Abs", "App", "Rec", "TVar", "functions", "All"]
    latex = to_latex(Tm)
    assert r"\mathrm{Tm} & ::= & x &" in latex
    assert r"\lambda x{:}\tau .\ \mathrm{Tm}" in latex
    assert r"\fbox{$\mathrm{label}{}_{1}=\mathrm{Tm}{}_{1},\ldots ," in latex


def test_a_form_has_its_own_latex_and_keeps_its_parentheses():
    assert to_latex(parse(Ty, "(A → B) → C")) == r"(A \multimap B) \multimap C"
    assert to_latex(parse(Tm, "⟨a=x, b=y⟩")) == r"\fbox{$a=x,b=y$}"


def test_a_judgment_has_its_own_latex():
    assert r"M \stackrel{a}{\to} (M\ N)" in to_latex(Rule("r", conclusion=step(M, a, App(M, N))))
    edge = Judgment("edge", "{} ⟶ {}", latex=r"#1 \leadsto #2")
    rule = Rule("r", each(edge)(M, Mi), edge(M, Mi), ..., conclusion=many(edge)(M, N))
    assert to_latex(rule).count(r"M \leadsto M_{n}") == 2
    assert r"M \leadsto^{*} N" in to_latex(rule)


def test_an_entry_of_a_context_has_its_own_sign():
    context = bind(bind(EMPTY, TVar("X"), Below(TVar("Y"))), Var("x"), TVar("X"))
    assert str(context) == "X<:Y, x:X"
    assert to_latex(context) == r"X\leq Y,x{:}X"
    assert str(lookup(Γ, X, Below(A))) == "X<:A ∈ Γ"


def test_the_figures_compile(program, tmp_path):
    code = to_latex([Tm, Rule("r", conclusion=step(M, a, Rec(())))], standalone=True)
    (tmp_path / "t.tex").write_text(code.replace(r"\multimap", r"\to "), encoding="utf-8")
    command = [program("pdflatex"), "-halt-on-error", "t.tex"]
    done = subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, input=b"")
    assert b"Overfull" not in done.stdout


@pytest.mark.parametrize(("latex", "advice"), [("#3", "only #1 to #2"), ("\to", "a raw string")])
def test_bad_latex(latex, advice):
    with pytest.raises(InputError, match=advice):
        Judgment("j", "{} {}", ["++"], latex=latex)
    with pytest.raises(InputError, match=advice):
        type(Node)("Bad", (Node,), {"__annotations__": {"a": int, "b": int}}, latex=latex)


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        (r"\x:A -> B. x", "λx:A → B. x"),
        ("lambda x:forall X. X. <a=x>", "λx:∀X. X. ⟨a=x⟩"),
        ("f λx:A. x y", "f (λx:A. x y)"),
        (r"f a \x:A. g \y:A -> forall X. X. y", "f a (λx:A. g (λy:A → (∀X. X). y))"),
        ("⟨a=f λx:A. x, b=y⟩ z", "⟨a=f (λx:A. x), b=y⟩ z"),
        ("lambda forall", "lambda forall"),
    ],
)
def test_parse_takes_liberties(written, meant):
    assert str(parse(Tm, written)) == str(parse(Tm, meant))
    assert parse(Tm, written) == parse(Tm, meant)


def test_an_error_in_ascii_has_its_place():
    with pytest.raises(InputError, match="term:1:9: expected"):
        parse(Tm, r"\x:A -> . x")
