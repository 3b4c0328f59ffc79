"""Arithmetic and `not`, run and negated. The right results are those of Elpi."""

import pytest

import strictum

ARITHMETIC = """
type p, q int -> int -> o.
p X Y :- Z is (X * 7) div 2 - Y mod 3, Z >= Y, not (q X _).
p X Y :- not (X > Y; Y is X + 1), X < 0.
q X Y :- X =< 1, Y is 0 - X.
"""


def test_arithmetic_runs_and_negates_as_in_elpi(elpi, write):
    file, pairs = write("a.elpi", ARITHMETIC), [(x, y) for x in range(-5, 6) for y in range(-5, 9)]
    text = strictum.negate(file, predicate="p", standalone=True)
    in_elpi = elpi(text, [(f"p {x} {y}", f"not_p {x} {y}") for x, y in pairs])
    p = strictum.load_program(file)["p"]
    here = [bool(strictum.count(None, p(str(x), str(y)))) for x, y in pairs]
    assert in_elpi == [(holds, not holds) for holds in here]


@pytest.mark.parametrize(
    ("clause", "cause"),
    [
        ("p X :- Y < X, q Y.", "would have to guess Y"),
        ("p X :- X is Y + 1.", "would have to guess Y"),
        ("p _ :- not (q Y), q Y.", "would have to guess Y"),
        ('p X :- X is size "a".', "size"),
    ],
)
def test_inputs_must_be_known(cli, write, clause, cause):
    outcome = cli("negate", write("a.elpi", "type p, q int -> o. q 1.\n" + clause), "-p", "p")
    assert outcome.code == 2
    assert cause in outcome.err


def test_a_predicate_that_rests_on_its_own_negation_does_not_run(cli, write):
    file = write("n.elpi", "type p int -> o.\np X :- X > 0, Y is X - 1, not (p Y).")
    assert (
        "2:1: p cannot run: it rests on its own negation"
        in cli("query", "-s", file, "-g", "p 2").err
    )
