import pytest
from conftest import DATA

import strictum

REPORTS = strictum.cover(DATA / "syntax.elpi")


@pytest.mark.parametrize(
    ("name", "clauses", "verdict"),
    [
        ("length", 2, "covered"),
        ("short", 3, "missing"),
        ("wild", 1, "missing"),
        ("named", 2, "missing"),
    ],
)
def test_pure_predicates(name, clauses, verdict):
    assert (REPORTS[name].clauses, REPORTS[name].verdict) == (clauses, verdict)


def test_lists_are_data():
    assert set(REPORTS["short"].missing) == {
        "short (cons_nat (s X) nil_nat)",
        "short (cons_nat X (cons_nat z X1))",
        "short (cons_nat X (cons_nat X1 (cons_nat X2 X3)))",
    }


@pytest.mark.parametrize(
    ("name", "reason"),
    [
        ("first", "needs cut (line 27)"),
        ("noisy", "needs print"),
        ("same", "needs polymorphism"),
        ("boxed", "needs polymorphism"),
        ("untyped", "no type declaration"),
    ],
)
def test_the_others_are_skipped(name, reason):
    assert REPORTS[name].verdict == "skipped"
    assert reason in REPORTS[name].reason


def test_modules_signatures_and_accumulation(cli, write):
    write("terms.sig", "sig terms.\nkind tm type.\ntype abs (tm -> tm) -> tm.\n")
    write("terms.mod", "module terms.\n")
    write("main.sig", "sig main.\naccum_sig terms.\ntype closed tm -> o.\n")
    main = write("main.mod", "module main.\naccumulate terms.\nclosed (abs x\\ _).\nend\n")
    # In Teyjus, unlike in Elpi, _ cannot use a bound variable.
    assert strictum.cover(main)["closed"].missing == ("closed (abs (λx. X x¹))",)
    assert cli("query", "-s", main, "|- abs : ?A").out == "?A = (tm →ᵘ tm) →¹ tm\n"


def test_declared_operators(write):
    text = """kind t type. type k t. type ++ t -> t -> t. infixl ++ 150.
    type ~ t -> t. prefix ~ 160.
    type p t -> o. p (~ X ++ k ++ Y). p k. p (~ _)."""
    file = write("o.elpi", text)
    assert strictum.cover(file)["p"].witness == "p (`++` k k)"
    assert "not_p (k ++ _)." in strictum.negate(file, predicate="p")


def test_a_constructor_of_a_built_in_type_is_not_overlooked(write):
    text = "kind t type. type k t. type num int -> t. type p t -> o. p k."
    assert "num is not simple" in strictum.cover(write("i.elpi", text))["p"].reason


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("kind nat type.\ntype z nta.", "2:8: unknown type nta; did you mean nat"),
        (
            "kind n, m type. type z n. type p m -> o.\np z.",
            "2:3: this has type n, but m is expected",
        ),
        ("kind n type. type z n.\ntype z n -> n.", "2:6: z is declared twice"),
        ("kind n type. type p n -> o.\np (X.", "2:5: expected '\\)'"),
        ("kind n type. type p n -> o.\np (F [F]).", "2:7: this has type"),
        ("namespace a { type z n. }", "1:1: namespace blocks are not supported"),
    ],
)
def test_errors(write, text, message):
    with pytest.raises(strictum.InputError, match=message):
        strictum.load(write("e.elpi", text))
