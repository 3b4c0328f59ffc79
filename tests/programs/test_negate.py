"""The form of negations. test_negation_in_elpi.py tests their meaning."""

import os
import subprocess
import sys

import pytest
from conftest import DATA, ROOT

import strictum
from strictum.calculus.syntax.patterns import anonymous
from strictum.programs.languages.reading import read_program

REDEX = ROOT / "docs" / "examples" / "redex.strict"


def test_the_six_clauses_of_section_8(write):
    negation = write("not.strict", strictum.negate(REDEX, predicate="isredx"))
    loaded = read_program([REDEX, negation])

    def patterns(members):
        return {
            anonymous(strictum.parse_pattern(loaded.signature, member, "exp")) for member in members
        }

    clauses = loaded.predicates["not_isredx"].clauses
    assert len(clauses) == 6
    assert patterns(clause.head.arguments[0] for clause in clauses) == patterns(
        [
            r"lam \x. app (H x^1) (H' x)",
            r"lam \x. app (H x) (app (H' x) (H'' x))",
            r"lam \x. app (H x) (lam \y. H' x y)",
            r"lam \x. lam \y. H x y",
            r"lam \x. x",
            "app (app H H') H''",
        ]
    )


@pytest.mark.parametrize(
    ("development", "name", "by_hand"),
    [("mini-ml", "closed", "open"), ("tapl-ch13", "nat_eq", "nat_neq")],
)
def test_as_short_as_what_was_written_by_hand(twelf_examples, write, development, name, by_hand):
    file = twelf_examples / development / "sources.cfg"
    before, after = (
        read_program([file]),
        read_program([file, write("not.elf", strictum.negate(file, predicate=name))]),
    )
    assert after.predicates.keys() - before.predicates.keys() == {f"not_{name}"}
    assert after.predicates[f"not_{name}"].clause_count == before.predicates[by_hand].clause_count


@pytest.mark.parametrize(
    ("clauses", "line", "reason"),
    [
        ("p X :- q X Y.\nq X Y.", 2, 'the goal "q X Y" would have to guess Y: in clause 1 ('),
        ("p z.\np X :- sigma Y\\ q Y X.\nq _ z.", 3, 'nothing determines _ for the head "q _1 z"'),
        ("p (F z).", 2, 'the head "p (F z)" would have to guess F'),
        ("p X :- q X (F z).", 2, 'the goal "q X (F z)" would have to guess F'),
        ("p X :- Y = Z.", 2, 'the goal "Y = Z" would have to guess Y'),
        ("p X :- pi x\\ q x Y => q X z.", 2, 'the goal "q X z" would have to guess Y'),
        (
            "p X :- pi x\\ q z x => q X Y.",
            2,
            'the hypothesis "q z x" of clause 1 would have no new',
        ),
        ("mode (q i i).\np X :- q X Y.", 3, "argument 2 of q is declared an input"),
        ("p X :- q X X => q X z.", 2, "the hypothesis on q is not about a new parameter"),
        ("p X :- q X X.\nq z z :- !.", 3, "cannot negate q: in clause 1, it needs cut"),
    ],
)
def test_outside_the_method(cli, write, clauses, line, reason):
    file = write("p.elpi", "kind n type. type z n. type p n -> o. type q n -> n -> o.\n" + clauses)
    outcome = cli("negate", file, "-p", "p")
    assert (outcome.code, outcome.out) == (2, "")
    assert f"p.elpi:{line}:" in outcome.err
    assert reason in outcome.err


def test_strict_files_cannot_hold_bodies(cli):
    outcome = cli("negate", "hard.elpi", "-p", "even", "--to", "strict")
    assert (outcome.code, outcome.out) == (2, "")
    assert "use --to elpi or --to twelf" in outcome.err


def test_names_clash_with_nothing(write):
    source = write(
        "c.elf",
        """n : type. N : n. x : n -> n. not_p : n. n_neq : (n -> n) -> n. level : type. N1 : n.
        p : n -> n -> type. - : p (x M) M.""",
    )
    before = read_program([source])
    after = read_program([source, write("not.elf", strictum.negate(source, predicate="p"))])
    assert not any(name.startswith("%") for name in after.names - before.names)
    assert after.predicates["not_p1"].clause_count > 0


def test_operators_keep_their_fixity(write):
    source = write(
        "o.elf", "n : type. 0 : n. + : n -> n -> n. %infix left 5 +. p : n -> type. - : p (0 + N)."
    )
    assert "not_p ((_ + _) + _)." in strictum.negate(source, predicate="p")
    assert "% Renamed: 0 is c0, + is plus" in strictum.negate(source, predicate="p", to="elpi")


def test_a_hidden_constant_cannot_be_named(cli, write):
    source = write("h.elf", "n : type. z : n. k : n. p : n -> type. - : p z. k : type.")
    assert "k, which a later declaration hides" in cli("negate", source, "-p", "p").err


def test_the_output_does_not_depend_on_hashing():
    command = [sys.executable, "-m", "strictum", "negate", DATA / "hard.elpi", "-p", "twins"]
    outputs = {
        subprocess.check_output(command, env=os.environ | {"PYTHONHASHSEED": seed})
        for seed in "123"
    }
    assert len(outputs) == 1


def test_a_vacuous_variable_under_a_body_is_refused_as_strict(cli, write):
    text = """n : type. z : n. s : n -> n. q : n -> type. - : q z.
    p : (n -> n) -> type. - : p ([x] N) <- q N."""
    assert cli("negate", write("v.elf", text), "-p", "p", "--to", "strict").code == 2


def test_goals_that_would_nest_too_deeply_are_refused(cli, write):
    function = "(" + "t -> " * 500 + "t)"
    file = write("d.elpi", f"kind t type. type a t. type p {function} -> {function} -> o. p F F.")
    assert "nested hundreds deep" in cli("negate", file, "-p", "p").err


def test_equality_at_a_type_that_nothing_else_has(cli, write):
    text = r"kind t type. type a, b t. type p t -> o. p X :- (x:t\ x) = (x\ X)."
    assert cli("negate", write("e.elpi", text), "-p", "p").code == 0


def test_an_operator_with_further_arguments_reads_back(write):
    text = "n : type. z : n. ~ : n -> n -> n. %prefix 5 ~. p : n -> type. - : p z."
    source = write("o.elf", text)
    negation = strictum.negate(source, predicate="p")
    assert "not_p ((~ _) _)." in negation
    assert read_program([source, write("not.elf", negation)]).predicates["not_p"].clause_count == 1
