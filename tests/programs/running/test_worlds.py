"""Twelf theorems in the contexts of their worlds, and in the signature before their check."""

import pytest
from conftest import DATA

TERMS = """
tp : type.  unit : tp.  arr : tp -> tp -> tp.
tm : type.  star : tm.  lam : tp -> (tm -> tm) -> tm.  app : tm -> tm -> tm.
eq : tp -> tp -> type.  refl : eq A A.
of : tm -> tp -> type.
of/star : of star unit.
of/lam : of (lam A F) (arr A B) <- {x} of x A -> of (F x) B.
of/app : of (app M N) B <- of M (arr A B) <- of N A.
small : tp -> type.  small/unit : small unit.
value : tm -> type.  value/star : value star.  value/lam : value (lam A F).
step : tm -> tm -> type.
step/beta : step (app (lam A F) M) (F M).
step/app : step (app M N) (app K N) <- step M K.
going : tm -> type.  going/value : going M <- value M.  going/step : going M <- step M N.
%block typed : some {A:tp} block {x:tm} {d:of x A}.
%block twice : some {A:tp} {B:tp} block {x:tm} {d:of x A} {e:of x B}.
%block modest : some {A:tp} {B:tp} {S:small A} {T:small B} block {x:tm} {d:of x A} {e:of x B}.
%block applied : some {A:tp} block {f:tm -> tm} {d:{y:tm} of y A -> of (f y) A}.
"""
UNIQUE = "t : of M A -> of M B -> eq A B -> type. %mode t +D +E -Q. %worlds ({}) (t _ _ _)."
PROGRESS = "t : of M A -> going M -> type. %mode t +D -G. %worlds ({}) (t _ _)."
KEPT = "t : of M A -> step M N -> of N A -> type. %mode t +D +S -E. %worlds ({}) (t _ _ _)."


@pytest.fixture
def outcome(cli, write):
    def of(text, *options):
        run = cli("falsify", "-s", write("t.elf", text), "--json", "--tests", 150, *options)
        (found,) = run.json["conjectures"].values()
        return found

    return of


@pytest.mark.slow
@pytest.mark.parametrize(
    ("theorem", "world", "context"),
    [
        (UNIQUE, "typed", None),
        (UNIQUE, "modest", None),
        (UNIQUE, "typed | applied", None),
        (KEPT, "typed | twice | applied", None),
        (PROGRESS, "", None),
        (PROGRESS, "typed", "x : tm, of x unit"),
        (UNIQUE, "typed | twice", "x : tm, of x"),
        (PROGRESS, "applied", "x : tm -> tm, "),
    ],
)
def test_a_theorem_is_tested_in_its_world(outcome, theorem, world, context):
    found = outcome(TERMS + theorem.format(world), "-p", "t", *["--tests", 2000] * bool(context))
    if context is None:
        assert found["verdict"] == "survived"
        assert "hypothesis of of" not in found["unfired"] or not world
    else:
        assert found["counterexample"]["context"].startswith(context)


def test_a_counterexample_that_needs_no_context_has_none(outcome):
    false = "t : of M A -> value M -> type. %mode t +D -V. %worlds (typed) (t _ _)."
    found = outcome(
        TERMS + "%block none : block {u:small unit}." + false.replace("typed", "none"), "-p", "t"
    )
    assert found["counterexample"].keys() == {"M", "A"}


def test_a_block_that_cannot_be_tested_is_named(outcome):
    odd = "%use equality/rationals. %block odd : some {Q:rational} block {x:tm}."
    found = outcome(TERMS + odd + PROGRESS.format("odd"), "-p", "t")
    assert found["verdict"] == "survived"
    assert "no context had the block odd" in found["reason"]


def test_a_parameter_gives_a_type_its_only_terms(outcome):
    text = """
    o : type.  imp : o -> o -> o.  %block atom : block {p:o}.
    pf : o -> type.  id : pf (imp A A).
    t : {A:o} pf (imp A A) -> type.  %mode t +A -D.  %worlds (atom) (t _ _).
    u : {A:o} pf A -> type.  %mode u +A -D.  %worlds (atom) (u _ _).
    """
    assert outcome(text, "-p", "t")["verdict"] == "survived"
    assert outcome(text, "-p", "u")["counterexample"] == {"context": "x : o", "A": "x"}


@pytest.mark.parametrize(
    ("file", "counterexample"),
    [
        ("empty-type.elf", None),
        ("later-constant.elf", None),
        ("open-world.elf", {"context": "x : tm", "M": "x"}),
        ("implicit-input.elf", {"N": "s z"}),
    ],
)
def test_what_twelf_proves_and_what_it_does_not(outcome, file, counterexample):
    found = outcome((DATA / "faults" / "programs" / file).read_text("utf-8"))
    assert found["counterexample"] == counterexample


def test_only_the_theorem_that_is_asked_for_is_read(outcome, monkeypatch):
    from strictum.programs.languages.twelf.theorems import Statements

    read, stated = [], Statements.of
    monkeypatch.setattr(Statements, "of", lambda *given: read.append(stated(*given)) or read[-1])
    each = "{0} : n -> type. %mode {0} +N. - : {0} N. %worlds () ({0} _). %total {{}} ({0} _)."
    text = "n : type. z : n. " + " ".join(each.format(f"p{at}") for at in range(20))
    assert outcome(text, "-p", "p7")["verdict"] == "survived"
    assert [list(statement.program.predicates) for statement in read] == [["p7"]]
