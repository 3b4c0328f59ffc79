"""Where Elpi or Teyjus would answer otherwise, and reasons in the words of the program."""

import pytest
from conftest import DATA

MODES = """
kind tm type.  type a, b tm.  type p, q, via, h tm -> o.  pred r i:tm, o:tm.  pred any i:tm.
p a.
q X :- not (p X), X = b.
via X :- r X b.
r a b.
any _.
h X :- p _ => p X.
"""


@pytest.mark.parametrize(
    ("goal", "warning"),
    [
        ("q X", "p.elpi:4:1: not waits here until X is known"),
        ("r X b", "an input of r is not known"),
        ("via X", "p.elpi:5:1: an input of r is not known"),
        ("h b", "p.elpi:8:1: a _ in a hypothesis"),
        ("q b", None),
        ("X = b, q X", None),
        ("p X, via X, r X Y", None),
        ("any X", None),
        ("not (r b _)", None),
    ],
)
def test_a_warning_says_where_elpi_may_differ(cli, write, goal, warning):
    outcome = cli("query", "-s", write("p.elpi", MODES), "-g", goal)
    assert outcome.code == 0
    assert warning in outcome.err if warning else outcome.err == ""


@pytest.mark.parametrize(("file", "code"), [("big.mod", 3), ("big.elpi", 0)])
def test_the_integers_of_teyjus_have_32_bits(cli, write, file, code):
    text = "type big, small o.\nbig :- X is 2147483647 + 1, X > 0.\nsmall :- 1 < 2147483647."
    path = write(file, "module big.\n" * (code == 3) + text)
    assert [cli("query", "-s", path, "-g", goal).code for goal in ("big", "small")] == [code, 0]


def test_an_imported_module_may_use_a_built_in_name(cli):
    main = DATA / "faults" / "programs" / "import" / "main.mod"
    assert cli("query", "-s", main, "-g", "p X").out == "X = 1\n"


def test_a_crash_does_not_exit_as_no_does(cli, monkeypatch):
    monkeypatch.setattr("strictum.cli.query.run", lambda *_: [].pop())
    outcome = cli("query", "|- k : a")
    assert outcome.code == 2
    assert "error: unexpected IndexError" in outcome.err


def test_a_goal_fails_as_it_was_typed(cli, write):
    file = write("k.elpi", "kind tm type. type k tm -> tm -> tm. type c, d tm.")
    goal = r"pi x\ pi y\ k (X y x) c = k x d"
    assert cli("query", "-s", file, "-g", goal).err == f"no derivation\n  this fails: {goal}\n"


def test_a_reason_names_the_parameters(cli):
    file = DATA / "faults" / "programs" / "index-leak.elf"
    goal = "red (lam [x] app (lam [y] y) (app x x)) (lam [x] x)"
    assert cli("query", "-s", file, "-g", goal).err.endswith("red/b would need: x = app x x\n")
