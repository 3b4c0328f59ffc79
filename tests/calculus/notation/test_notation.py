import pickle
from random import Random

import pytest

import strictum
from strictum import Arrow, Const, Parameter, parse_term
from strictum.calculus.crosschecking.problems import random_problem
from strictum.calculus.notation.printer import show_signature
from strictum.calculus.notation.statements import read_statement
from strictum.calculus.syntax.patterns import anonymous, fully_applied
from strictum.calculus.syntax.statements import Form
from strictum.core.errors import Source
from strictum.documents.notation.printer import Printer
from strictum.documents.notation.styles import ASCII, UNICODE


@pytest.mark.parametrize("style", [ASCII, UNICODE])
@pytest.mark.parametrize("form", Form)
def test_what_is_printed_reads_back(form, style):
    for seed in range(40):
        problem = random_problem(Random(seed), form, None)
        printer = Printer(
            style, reserved=problem.signature.names | {"p", "q", "r"}, explicit=not form.on_patterns
        )
        text = printer.fill(form.value, problem.arguments)
        read = read_statement(problem.signature, Source("", text))
        order = [x for zone in read.arguments[: form.zones] for x, _ in zone]
        assert text.isascii() == (style is ASCII)
        for mine, theirs in zip(
            problem.arguments[form.zones :], read.arguments[form.zones :], strict=True
        ):
            assert hasattr(mine, "token") or anonymous(theirs) is fully_applied(mine, order)


@pytest.mark.parametrize(
    "name",
    ["+", "a b", "`", "/\\", "\\u{41}", "in", "type", "_", "Up", "α", "λ", "x¹", "é", "%", "1"],
)
@pytest.mark.parametrize("style", [ASCII, UNICODE])
def test_any_name_can_be_spelled(name, style):
    a = strictum.Atom("a")
    signature = strictum.Signature((a,), {Const(name): Arrow(a, "1", a)})
    text = show_signature(signature, style)
    assert strictum.parse_signature(text).constants == signature.constants
    assert text.isascii() or style is UNICODE


@pytest.mark.parametrize(
    "spelling",
    [
        "·; ·; f : a →¹ a ⊢ λx¹:a. f x¹ : a →¹ a",
        r"; ; (f : a -> a) |- \x. f x : a ->1 a.",
        r".; .; f:a->1a |- (\x^{1}:a.(f) x^1) : a->^1 a % a comment",
        "⋅;⋅; f ∶ a ⟶¹ a\u00a0⊢ 𝜆x¹. f\tx¹ : a →1 a",
    ],
)
def test_spellings(pairs, spelling):
    assert strictum.count(pairs, spelling) == 1


def test_plain_arrows_follow_the_embedding():
    signature = strictum.parse_signature("a : type. c : ((a -> a) -> a) -> a ->0 a.")
    assert str(signature.constants[Const("c")]) == "((a →¹ a) →ᵘ a) →¹ a →⁰ a"
    assert (
        str(parse_term(signature, r"\f:a -> a. \x. f x", "(a -> a) -> a -> a"))
        == "λxᵘ:a →¹ a. λyᵘ:a. x y¹"
    )


def test_terms_are_immutable_and_equal_up_to_bound_names(lam):
    term, exp = parse_term(lam, r"\x^u:exp. \y^u:exp. x"), lam.types[0]
    built = strictum.abstract("p", "u", exp, strictum.abstract("q", "u", exp, Parameter("p")))
    assert (
        term
        == built
        == pickle.loads(pickle.dumps(term))
        != parse_term(lam, r"\x^u:exp. \x^u:exp. x")
    )
    with pytest.raises(AttributeError):
        term.label = "1"


def test_printing_never_captures():
    signature = strictum.parse_signature("a : type. x : a. Z : a. c : a -> a -> a.")
    term = parse_term(signature, r"\q^u:a. c q x")
    assert parse_term(signature, str(term)) == term


def test_fresh_variables_avoid_declared_names(cli, write):
    file = write("z.strict", "a : type. Z : a. c : a -> a.")
    assert cli("query", "-s", file, "|- Not(Z) => ?N : a").out == "?N = c Z1\n"


def test_patterns_become_fully_applied(lam):
    def shown(text):
        return str(strictum.parse_pattern(lam, text, "exp", context="p : exp, f : exp -> exp"))

    assert shown("E f p^1") == "E p¹ fᵘ"
    assert shown("lam E") == "lam (λxᵘ:exp. E p⁰ f⁰ xᵘ)¹"
    assert shown("lam _") == "lam (λxᵘ:exp. Z pᵘ fᵘ xᵘ)¹"
    assert shown("lam f") == "lam (λxᵘ:exp. f x¹)¹"


@pytest.mark.parametrize(
    ("file", "judgment", "underlined", "cause"),
    [
        ("pairs.strict", "|- c (k : a", ":", "expected ')'"),
        ("pairs.strict", "|- k $ a", "$", "unexpected character"),
        ("pairs.strict", "|- k^2 : a", "^", "a label is"),
        ("pairs.strict", ".; . |- k : a", "|-", "the third zone"),
        ("lambda", "|- lamb : exp", "lamb", "did you mean lam?"),
        ("lambda", "|- lam : epx", "epx", "did you mean exp?"),
        ("pairs.strict", "x : a; .; x : b |- x : a", "x", "x is declared twice"),
        ("pairs.strict", "k : a |- k : a", "k", "it is in the signature"),
        ("pairs.strict", "|- Not(c k) => ?N : a", "c k", "has type a →¹ a, but a is expected"),
        ("pairs.strict", "|- Not(c Ex Ex) => ?N : a", "Ex", "must be linear"),
        ("pairs.strict", "|- Ex & c Ex k => ?N : a", "Ex", "share no variable"),
        ("pairs.strict", "|- Not(E k) => ?N : a", "k", "not a pattern"),
        ("pairs.strict", "x : a |- Not(E x x) => ?N : a", "x", "distinct variables"),
        ("pairs.strict", r"|- Not((\x. x) k) => ?N : a", r"\x. x", "redex"),
        ("pairs.strict", "|- Not(E) => ?N : (a ->u a) -> a", "(a ->u a) -> a", "(a →¹ a) →ᵘ a?"),
        ("pairs.strict", "f : a ->u a |- Not(k) => ?N : a", "f", "f : a →ᵘ a is not simple"),
        ("loose.strict", "|- Not(b) => ?N : a", "c", "c : a →ᵘ a is not simple"),
        ("loose.strict", "|- E & F => ?N : a", "c", "c : a →ᵘ a is not simple"),
        ("pairs.strict", "|- k k up ?N : a", "k", "takes no further argument"),
        ("pairs.strict", "|- M : a", "M", "written with ?"),
        ("pairs.strict", "|- ?M : ?M", "?M", "stands for a type and a term"),
        ("lambda", r"|- app ?M (lam \x. ?M) : exp", "?M", "under different binders"),
        ("pairs.strict", r"|- (\x. x) k : a", r"\x. x", "do not determine the label"),
    ],
)
def test_bad_input_is_located(cli, file, judgment, underlined, cause):
    outcome = cli("query", "-s", file, judgment)
    heading, line, carets = outcome.err.splitlines()
    assert (outcome.code, outcome.out) == (2, "")
    assert cause in heading
    assert line[carets.index("^") : len(carets)] == underlined
    assert f":{carets.index('^') - 1}: " in heading


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a : type.\nk : a.\nk : a.", "3:1: k is declared twice; first at"),
        ("a : type.\nk : a\nc : a.", "3:3: expected '.'"),
        ("a : type.\np : a -> type.\nc : p X Y.", "3:5: p takes 1 argument, but has 2"),
        ("a : type.\nk : ?A.", "2:5: only a judgment can have holes"),
    ],
)
def test_bad_signatures(text, message):
    with pytest.raises(strictum.InputError, match=message):
        strictum.parse_signature(text)


@pytest.mark.parametrize(
    "judgment",
    ["|- k : b", "|- k k : a", r"|- \x. x x : ?A", "|- c k^u : ?A", "|- c up a ->1 a ->1 a"],
)
def test_a_well_formed_judgment_that_fails_is_exit_1(cli, judgment):
    assert cli("query", "-s", "pairs.strict", judgment).code == 1
