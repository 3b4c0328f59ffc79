"""LaTeX compiles, and the HTML page works in a browser."""

import json
import os
import re
import subprocess
from html import unescape
from itertools import islice

import pytest
from conftest import ROOT, blocks

import strictum
from benchmarks import workloads
from strictum.calculus.crosschecking import runner
from strictum.calculus.solving import by_rules
from strictum.documents.formats import latex_style
from strictum.rules.figures.typing import typing

FIGURE_2 = ".; .; x : a ->1 a ->1 b, y : a |- x y y : b"
HOSTILE = [r"<img src=x onerror=alert(1)>", r"</script>&amp;", r"\input{x}$%#_~^", "é", "中"]


@pytest.fixture
def hostile(write):
    declarations = "".join(f"`{name}` : a -> a.\n" for name in HOSTILE)
    term = "".join(f"`{name}` (" for name in HOSTILE) + "`<b>`" + ")" * len(HOSTILE)
    return [
        "-s",
        write("names.strict", "a : type.\n" + declarations),
        rf"|- \`<b>`^1:a. {term} : ?A",
    ]


@pytest.fixture
def typeset(program, write, tmp_path):
    def text_of(latex):
        assert latex.isascii()
        command = [
            program("pdflatex"),
            "-halt-on-error",
            "-interaction=batchmode",
            write("d.tex", latex),
        ]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, check=False)
        assert done.returncode == 0, (tmp_path / "d.log").read_text("utf-8")[-1500:]
        command = [program("pdftotext"), tmp_path / "d.pdf", "-"]
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout

    return text_of


def test_each_figure_has_a_page_of_ordinary_width(cli, typeset, tmp_path):
    latex = cli("rules", "--format", "latex", "--standalone").out
    pages = typeset(latex).split("\f")[:-1]
    assert [re.findall(r"Figure (\d)", page) for page in pages] == [*map(list, "145678"), [], []]
    assert "Overfull" not in (tmp_path / "d.log").read_text("utf-8")
    assert "to_canonical" not in pages[2]
    assert pages[5].index("Figure 8") < pages[5].index("shared out")
    assert r"\in \Vert h\ N_{1}^{1}\ldots N_{n}^{1}\Vert" in latex
    assert strictum.to_latex(strictum.paper, standalone=True) + "\n" == latex


def article(body, preamble=""):
    return rf"\documentclass{{article}}{preamble}\begin{{document}}{body}\end{{document}}"


@pytest.mark.slow
@pytest.mark.parametrize("width", [None, "7cm"])
def test_trees_figures_and_theorems_fit_the_line(cli, typeset, tmp_path, pairs, width):
    problems = (runner.problem_maker(None, strictum.paper, 0)(at).statement() for at in range(60))
    queries = (
        by_rules.query_of(problem) for problem in problems if not problem.asks_for_inhabitant
    )
    trees = [tree for query in queries for tree in islice(query.derivations(), 1)]
    trees += [*strictum.derive(pairs, FIGURE_2), *strictum.derive(pairs, workloads.once(12).text)]
    option = ["--width", width] if width else []
    body = strictum.to_latex(trees, width=width) + strictum.to_latex(strictum.paper, width=width)
    body += cli("rules", "theorems", "--format", "latex", *option).out
    assert "U+" not in body
    assert "exclusivity" in typeset(article(body, rf"\textwidth={width}" * bool(width)))
    assert "Overfull" not in (tmp_path / "d.log").read_text("utf-8")


def test_figure_2_is_one_tree_without_the_types_of_its_contexts(cli):
    arguments = ["derive", "-s", "pairs.strict", FIGURE_2, "--limit", 1, "--no-context-types"]
    assert cli(*arguments, "--format", "latex").out.count("\\[") == 1
    _, root, *_, leaf = cli(*arguments).out.splitlines()
    assert root.startswith("·; ·; x : a →¹ a →¹ b, y : a ⊢")
    assert leaf.startswith("└─ x, y; ·; · ⊢ y : a")


def test_a_document_can_restyle_the_rules(typeset, pairs):
    macros = (
        r"\newcommand\strictumrule[3]{\frac{#2}{#3}\mbox{BY}#1}"
        r"\newcommand\strictumand{\mbox{AND}}"
    )
    text = typeset(article(strictum.to_latex(next(strictum.derive(pairs, FIGURE_2))), macros))
    assert (text.count("BY"), text.count("AND")) == (5, 2)


def test_the_manuals_macros_compile(typeset, pairs):
    (macros,) = blocks(ROOT / "docs" / "typesetting.md", "latex")
    tree = strictum.to_latex(next(strictum.derive(pairs, FIGURE_2)))
    assert typeset(article(tree, macros)).count("[") == 5


@pytest.mark.parametrize("width", ["12", "wide", "1cm", "-9cm", r"\linewidth"])
def test_a_bad_width_is_refused(cli, width):
    outcome = cli("rules", "--format", "latex", f"--width={width}")
    assert (outcome.code, outcome.out, "a width is" in outcome.err) == (2, "", True)


def test_spines_and_lists_of_premises_are_written_as_in_the_paper(cli):
    assert "Ψ ⊢ h M₁¹ … Mₙ¹ ∈ ‖h N₁¹ … Nₙ¹‖ : a" in (text := cli("rules", "6").out)
    assert "Ψ ⊢ M₁ ∈ ‖N₁‖ : A₁  ⋯  Ψ ⊢ Mₙ ∈ ‖Nₙ‖ : Aₙ" in text
    assert "Not(h M_1^1 ... M_n^1) => g Z_1^1 ... Z_m^1 : a" in cli("rules", "7", "--ascii").out


def test_common_symbols_and_hyphens_typeset(typeset):
    symbols = "⟶ ⟹ ⇓ ↦ ⊨ ⊑ ≤ ∀ ¬ × ⊗ ⟨ ⟩ ⟦ ⟧ ⇝ ▷ ℕ ² ₃ ⁺ { } * & #" + " ".join(latex_style._SYMBOLS)
    x, y = strictum.metas("e e′")
    step = strictum.Judgment(
        "small_step", "{} ⟶ {} " + symbols.replace("{", "{{").replace("}", "}}")
    )
    step.define(strictum.Rule("E-App₁", step(x, y), conclusion=step((x,), (y,))))
    latex = strictum.to_latex([step.rules[0], step], standalone=True)
    assert "U+" not in latex
    text = typeset(latex).replace(" ", "")
    assert "E-App" in text
    assert "small_step" in text


def test_derivations_compile_alone_and_as_a_fragment(cli, typeset):
    arguments = ["derive", "-s", "pairs.strict", FIGURE_2, "--format", "latex"]
    assert typeset(cli(*arguments, "--standalone").out).count("Id") == 6
    assert "Id" in typeset(article(cli(*arguments).out))


def test_a_large_derivation_compiles(cli, typeset):
    latex = cli(
        "derive", "-s", "pairs.strict", workloads.once(30).text, "--format", "latex", "--standalone"
    )
    assert typeset(latex.out).count("Id") == 30


def test_names_stay_text_in_latex(cli, typeset, hostile):
    text = typeset(cli("derive", *hostile, "--format", "latex", "--standalone").out).replace(
        " ", ""
    )
    assert all(piece in text for piece in (r"\input{x}$%#", "</script>&amp;", "U+4E2D"))


@pytest.fixture
def browse(program, write, tmp_path):
    def evaluate(page, script):
        """The value that a script returns, once it is added to the end of the page."""
        probe = f"<script>document.title = JSON.stringify((() => {{ {script} }})())</script></body>"
        flags = "--headless --disable-gpu --no-first-run --disable-background-networking"
        flags += " --disable-component-update --disable-sync --disable-quic --window-size=1280,800"
        as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
        file = write("page.html", page.replace("</body>", probe))
        command = [
            program("chromium"),
            *flags.split(),
            *as_root,
            f"--user-data-dir={tmp_path / 'profile'}",
        ]
        done = subprocess.run(
            [*command, "--dump-dom", file.as_uri()],
            capture_output=True,
            text=True,
            timeout=120,
            check=True,
        )
        return json.loads(unescape(re.search("<title>(.*?)</title>", done.stdout)[1]))

    return evaluate


@pytest.mark.slow
def test_the_page_steps_folds_and_marks(cli, browse):
    page = cli("derive", "-s", "pairs.strict", FIGURE_2, "--format", "html").out
    assert not re.search(r"(src|href)=|url\(", page)
    script = """
        const visible = (s) => [...document.querySelectorAll(s)].filter((e) => e.offsetHeight);
        const look = () => [visible(".conclusion").length, visible(".tree .changed").length,
                            visible(".split").map((e) => e.textContent)];
        const colours = [0, 1, 2].map((i) => getComputedStyle(visible(".tree .zone" + i)[0]).color);
        const tops = visible(".conclusion").map((e) => e.getBoundingClientRect().top);
        const first = look();
        document.querySelectorAll("nav button")[1].click();
        const second = look();
        visible("button.rule")[1].click();
        return {first, second, folded: look()[0], colours: new Set(colours).size,
                rootIsLowest: tops[0] === Math.max(...tops)};
    """
    assert browse(page, script) == {
        "first": [5, 0, ["split x, y | ·", "split x | y"]],
        "second": [5, 4, ["split x | y", "split x | ·"]],
        "folded": 3,
        "colours": 3,
        "rootIsLowest": True,
    }


@pytest.mark.slow
@pytest.mark.parametrize(
    "problem", [workloads.once(2), workloads.once(6), workloads.deep_typing(200)]
)
def test_a_tree_fits_the_window_and_starts_with_its_conclusion(cli, browse, problem):
    page = cli("derive", "-s", "pairs.strict", problem.text, "--format", "html").out
    script = """
        const tree = document.querySelector(".tree");
        const lines = [...tree.querySelectorAll(".claim, .conclusion")]
            .filter((e) => e.offsetHeight);
        const top = (e) => e.getBoundingClientRect().top;
        return [tree.scrollWidth <= tree.clientWidth, document.body.scrollWidth <= innerWidth,
                lines.toSorted((a, b) => top(a) - top(b))[0].textContent,
                tree.querySelector(".conclusion").textContent];
    """
    fits, page_fits, first, conclusion = browse(page, script)
    assert (fits, page_fits) == (True, True)
    assert conclusion.startswith(first)


def test_premises_wrap_on_a_narrow_page(cli, browse):
    script = """
        document.body.style.width = "484px";
        const box = (e) => e.getBoundingClientRect();
        const steps = [...document.querySelectorAll(".table .step")];
        const spills = (step) => [...step.querySelectorAll(".premises > *")]
            .some((premise) => box(premise).right > box(step.querySelector(".rule")).left + 1);
        const cut = steps.filter((step) => box(step).right > 500 || spills(step));
        return [steps.length > 40, cut.length];
    """
    assert browse(cli("rules", "--format", "html").out, script) == [True, 0]


def test_names_stay_text_in_html(cli, browse, hostile):
    page = cli("derive", *hostile, "--format", "html").out
    text, injected = browse(
        page, 'return [document.body.innerText, document.querySelectorAll("img, b").length]'
    )
    assert injected == 0
    assert all(name in text for name in HOSTILE)


def test_a_tree_too_deep_for_a_browser_is_refused(cli):
    outcome = cli(
        "derive", "-s", "pairs.strict", workloads.deep_typing(520).text, "--format", "html"
    )
    assert (outcome.code, outcome.out) == (2, "")


def test_the_api_writes_the_same_documents(cli, pairs):
    arguments = ["derive", "-s", "pairs.strict", FIGURE_2, "--format"]
    assert (
        strictum.to_latex(strictum.derive(pairs, FIGURE_2)) + "\n" == cli(*arguments, "latex").out
    )
    assert strictum.to_html(strictum.derive(pairs, FIGURE_2)) + "\n" == cli(*arguments, "html").out


def test_values_display_themselves_in_jupyter(pairs):
    signature = strictum.parse_signature("a : type. `<k>` : a.")
    (derivation,) = strictum.derive(signature, "|- `<k>` : a")
    for value in (
        strictum.Const("<k>"),
        strictum.pattern_set(signature, "a", ["`<k>`"]),
        derivation,
    ):
        assert "&lt;k&gt;" in value._repr_html_()
    assert typing._repr_html_().count('class="step"') == 9
    assert typing.rules[0]._repr_html_().count('class="step"') == 1


class Necessarily(strictum.Node, notation="□{}"):
    body: object


def test_a_term_by_itself(typeset):
    assert strictum.to_latex(Necessarily(1)) == r"{\sqcap\mkern-12mu\sqcup}1"
    assert unescape(re.sub("<.*?>", "", strictum.to_html(Necessarily("<p>")))) == "□<p>"
    assert "7" in typeset(strictum.to_latex(Necessarily(7), standalone=True))


def test_a_character_without_a_symbol_gets_a_warning():
    with pytest.warns(UserWarning, match=r"'中' as \[U\+4E2D\]"):
        strictum.to_latex(Necessarily("中"))


def test_several_derivations_in_latex_have_headings_and_their_own_names(cli):
    judgment = ".; .; x : A ->1 A ->1 B, y : A |- x y y : B"
    text = cli("derive", judgment, "--format", "latex", "--width", "6cm").out
    assert re.findall(r"Derivation (\d)", text) == ["1", "2"]
    defined = re.findall(r"\\mathcal\{D\}_\{([\d.]+)\} =", text)
    assert {"1.1", "2.1"} <= set(defined)
    assert len(defined) == len(set(defined))


def test_latex_has_subscripts_and_the_labels_of_binders(cli):
    def tree(judgment):
        return cli("derive", "-s", "lambda", judgment, "--format", "latex", "--limit", 1).out

    assert "Z_{1}" in tree(r"|- Not(lam (\x. x)) => ?N : exp")
    assert r"\lambda x^{1}" in tree(r"|- Not(\x^1:exp. app x x) => ?N : exp ->1 exp")
