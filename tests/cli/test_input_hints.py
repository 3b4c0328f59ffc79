"""Judgments as a reader of the paper types them."""

import pytest

import strictum

FIGURE_2 = "·;·;(x:A →¹ A →¹ B, y:A) ⊢ (x y¹) y¹ : B"


def test_figure_2_needs_no_signature(cli):
    assert cli("derive", "--count", FIGURE_2).out == "2\n"
    assert strictum.count(None, FIGURE_2) == 2
    assert cli("check", "-", stdin=cli("derive", "--json", FIGURE_2).out).code == 0
    assert cli("repl", stdin=f":count {FIGURE_2}").out == "2\n"


@pytest.mark.parametrize(
    ("arguments", "answer"),
    [
        ([r"|- \x^1:nat. x : ?T"], "?T = nat →¹ nat"),
        (["-c", "x : A", "?G; .; . |- x : ?T"], "?G = x : A;  ?T = A"),
        ([r"|- \x^1:?T. x : ?U"], "?T = a;  ?U = a →¹ a"),
        (["a : ?T |- a : ?T"], "?T = a'"),
    ],
)
def test_types_are_declared_wherever_they_are_named(cli, arguments, answer):
    assert cli("query", "--limit", 1, *arguments).out == answer + "\n"


def test_with_a_signature_an_unknown_type_gets_a_hint(cli):
    outcome = cli("derive", "-s", "lambda", FIGURE_2)
    assert outcome.code == 2
    assert (
        "unknown type A; the signature has exp. Declare it as A : type, or write ?A" in outcome.err
    )


@pytest.mark.parametrize(
    ("part", "whole"),
    [
        ("Not(app E F)", "|- Not(app E F) => ?N : exp"),
        ("x : exp |- Not(x) => ?N", "x : exp |- Not(x) => ?N : exp"),
        ("app E F & G", "|- app E F & G => ?N : exp"),
        ("lam : ?T", "|- lam : ?T"),
        ("|- lam", "|- lam : ?A"),
    ],
)
def test_a_part_of_a_judgment_gets_the_whole(cli, part, whole):
    outcome = cli("query", "-s", "lambda", part)
    assert outcome.code == 2
    assert f"did you mean {whole}\n" in outcome.err
    assert cli("query", "-s", "lambda", whole).code == 0


@pytest.mark.parametrize("arrow", ["->^{1}", "→^{1}", "->^1", "->^{?k}"])
def test_a_label_may_stand_in_braces(lam, arrow):
    assert strictum.count(lam, rf"|- \x^{{1}}:exp. x : exp {arrow} exp") == 1


@pytest.mark.parametrize("word", ["quit", "exit", ":exit"])
def test_the_repl_knows_the_usual_words(cli, word):
    outcome = cli("repl", "-s", "lambda", stdin=f"help\nNot(app E F)\n{word}\n|- lam : ?A")
    assert outcome.out.startswith("1 type, 2 constants\n")
    assert ":derive JUDGMENT" in outcome.out
    assert "?A = " not in outcome.out
    assert outcome.err.count("error") == 1
    assert "did you mean |- Not(app E F) => ?N : exp" in outcome.err


LINEAR = "faults/commands/linear.py"


@pytest.mark.slow
def test_a_linear_rule_is_told_from_the_strict_one(cli):
    (first, *_) = cli("crosscheck", "--rules", LINEAR, "--cases", 200, "--json").json[
        "disagreements"
    ]
    assert len(first["judgment"]) <= len(".; .; x : A ->1 A ->1 B, y : A |- (x y^1)^1 y^1 : B")


def test_the_rule_that_came_closest_is_blamed(cli):
    reason = cli("query", "--rules", LINEAR, "-s", "lambda", ".;.;x:exp |- app x x : exp").err
    assert "Id" in reason
    assert not any(words in reason for words in ("Con", "lam :"))


def test_a_wildcard_is_no_type(cli):
    assert "?A" in cli("query", "-s", "lambda", "|- lam (\\x. x) : _").err


def test_counting_to_a_huge_size_stops(cli):
    assert (
        cli("sets", "-s", "lambda", "-t", "exp", "1", "--count", 10**9, "--timeout", 0.3).code == 3
    )


LEMMAS = "../../docs/examples/lemmas.elf"


def test_one_equals_sign_compares_sets(cli):
    assert cli("sets", "-s", "lambda", "-t", "exp", "{lam E} = {lam F}").out == "yes\n"


def test_a_goal_without_its_flag_gets_the_flag(cli):
    outcome = cli("query", "-s", LEMMAS, "of M unit")
    assert (outcome.code, "write -g 'of M unit'" in outcome.err) == (2, True)


@pytest.mark.parametrize("command", ["cover", "negate"])
def test_a_program_can_come_after_s(cli, command):
    assert cli(command, "-s", LEMMAS, "-p", "step") == cli(command, LEMMAS, "-p", "step")


def test_sets_without_a_signature_says_how_to_give_one(cli):
    outcome = cli("sets", "-t", "exp", "{lam E}")
    assert (outcome.code, "-s lambda" in outcome.err) == (2, True)
