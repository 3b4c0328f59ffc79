import json

import pytest
from conftest import DATA, ROOT

import strictum
from strictum.programs.languages.reading import read_program

SYNTAX = read_program([DATA / "syntax.elf"])


def heads(name):
    return [
        str(clause.head.arguments[0]).replace("¹", "").replace("`", "")
        for clause in SYNTAX.predicates[name].clauses
    ]


def test_fixities_definitions_and_eta():
    assert heads("==") == [
        "0",
        "+ (+ (~ 0) (' (' 0))) (^ 0 (^ 0 0))",
        "' (' N)",
        "sum (λxᵘ:nat. F xᵘ)",
    ]


def test_binders_wildcards_and_type_definitions():
    assert heads("vanishes") == ["λxᵘ:nat. N", "λxᵘ:nat. ~ (F xᵘ)", "λxᵘ:nat. + (_1 xᵘ) 0"]
    (premise,) = SYNTAX.predicates["vanishes"].clauses[0].body.goals
    assert (premise.predicate, list(map(str, premise.arguments))) == ("==", ["N", "`0`"])


def test_modes_worlds_and_shadowing():
    equality = SYNTAX.predicates["=="]
    assert (equality.inputs, [block.name for block in equality.world]) == ((0,), ["b1", "b2"])
    assert [SYNTAX.predicates[name].clause_count for name in ("%old%", "old")] == [0, 1]


def test_a_type_with_a_dependent_constructor_is_not_passed_off_as_simple(cli, write):
    file = write(
        "d.elf",
        """n : type. z : n. v : n -> type. t : type. k : t. pack : v N -> t.
        u : type. w : t -> u.
        p : u -> type. - : p (w k). q : n -> type. - : q z <- p (w (pack D)).""",
    )
    reports = strictum.cover(file)
    assert (reports["p"].verdict, reports["q"].verdict) == ("covered", "covered")  # v has no terms.
    assert "pack has a dependent type" in cli("sets", "-s", file, "-t", "u", "1").err
    assert cli("negate", file, "-p", "q").code == 2


def test_premises_are_solved_from_the_head_outwards(write):
    text = (
        "n : type. a : n -> type. b : n -> type. p : n -> type. "
        "- : p N <- a N <- b N. - : b N -> a N -> p N."
    )
    for clause in read_program([write("o.elf", text)]).predicates["p"].clauses:
        assert [goal.predicate for goal in clause.body.goals] == ["a", "b"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("nat : type.\nz : nta.", "2:5: unknown name nta; did you mean nat"),
        (
            "n : type. m : type. z : n.\np : m -> type.\n- : p z.",
            "3:7: this has type n, but m is expected",
        ),
        ("n : type. p : n -> type.\n- : p.", "2:5: p takes 1 argument, but has 0"),
        ("n : type. %{ open", "1:11: this comment is never closed"),
        ("n : type. p : n -> type.\n%worlds (b) (p _).", "2:10: unknown block b"),
    ],
)
def test_errors(write, text, message):
    with pytest.raises(strictum.InputError, match=message):
        strictum.load(write("e.elf", text))


RECORDED = json.loads((DATA / "twelf-verdicts.json").read_text("utf-8"))


@pytest.mark.parametrize(("text", "twelf"), RECORDED["texts"])
def test_texts_are_read_as_twelf_read_them(cli, write, text, twelf):
    outcome = cli("cover", write("t.elf", RECORDED["start"] + text), "--json", "--all-inputs")
    verdict = "error" if outcome.code == 2 else outcome.json["predicates"]["p"]["verdict"]
    if twelf == "loads":
        assert verdict != "error"
    elif verdict == "skipped":
        assert twelf != "error"
        assert "%use" in text or "%sig" in text
    else:
        assert verdict == twelf


def test_a_wildcard_that_an_abbreviation_copies_is_one_variable(write):
    text = "n : type. z : n. s : n -> n. p : n -> n -> type. %abbrev d = [x] p x x. - : d _."
    assert strictum.cover(write("d.elf", text))["p"].witness == "p z (s z)"


def test_a_clause_whose_type_is_left_out_is_not_lost(write):
    text = "n : type. z : n. p : n -> type. q : n -> type. a : p z. %clause b = a."
    reports = strictum.cover(write("c.elf", text))
    assert (reports["p"].verdict, reports["q"].verdict) == ("skipped", "missing")


def test_a_configuration_may_name_itself(write):
    write("a.elf", "n : type. z : n. p : n -> type.")
    assert list(strictum.cover(write("sources.cfg", "a.elf\nsources.cfg\na.elf\n"))) == ["p"]


@pytest.mark.parametrize(
    ("source", "name"),
    [
        (DATA / "faults/twelf/freeze.elf", "hole"),
        (DATA / "faults/twelf/block-upper.elf", "even"),
        *((DATA / "modes.elf", name) for name in ("triple", "wide", "half")),
        *((ROOT / "docs/examples/typing.elpi", name) for name in ("of", "steps")),
    ],
)
def test_negations_are_those_that_twelf_loaded(source, name):
    """Twelf accepted each file, with its %mode and %worlds. Have it load any that changes."""
    negation = strictum.negate(source, predicate=name, to="twelf", standalone=True)
    assert negation == (DATA / "loaded-in-twelf" / f"not_{name}.elf").read_text("utf-8")
