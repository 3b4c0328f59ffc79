import subprocess
from random import Random

import pytest
from conftest import DATA

import strictum
from strictum.calculus.syntax.terms import Bound, Lam, spine
from strictum.programs.languages.reading import read_program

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
        ("first", "it needs cut"),
        ("noisy", "it needs print"),
        ("untyped", "no type declaration"),
    ],
)
def test_the_others_cannot_be_negated(cli, name, reason):
    assert (REPORTS[name].verdict == "skipped") == (name == "untyped")
    assert reason in cli("negate", "syntax.elpi", "-p", name).err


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
    text = "kind t type. type k t. type num float -> t. type p t -> o. p k."
    assert "num is not simple" in strictum.cover(write("i.elpi", text))["p"].reason


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "kind n, m type. type z n. type p m -> o.\np z.",
            "2:3: this has type n, but m is expected",
        ),
        ("kind n type. type p n -> o.\np (X.", "2:5: expected '\\)'"),
        ("kind n type. type p n -> o.\np (F [F]).", "2:7: this has type"),
        ("namespace a { type z n.", "1:24: expected '}'"),
        ("kind n type. type p n -> o.\np X\ntype z n.", "3:1: type starts a new statement"),
        ('kind n type. type p n -> o.\n:nam "a" p X.', "2:2: expected an attribute"),
        ("macro @a :- @a.\n@a.", "the expansion of @a does not come to an end"),
        ("@fact a.", "1:1: unknown macro @fact"),
        ("kind n type. type p n -> o.\np X :- X = X = X.", "2:14: = is ambiguous"),
    ],
)
def test_errors(write, text, message):
    with pytest.raises(strictum.InputError, match=message):
        strictum.load(write("e.elpi", text))


START = "kind t type. type a, b t. type p t -> o. type q t -> o.\n"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("namespace n { p a. } p b.", {"p": "p a", "n.p": "skipped"}),
        ("namespace n { pred r i:t. r a. } n.r b.", {"n.r": "covered"}),
        ("namespace n { pred r i:t. } shorten n.{r}. r a. r b.", {"n.r": "covered"}),
        ("namespace m { namespace n { pred r i:t. r a. } n.r b. }", {"m.n.r": "covered"}),
        ("{ shorten n.{p}. p a. } p b.", {"p": "p a"}),
        ("namespace n { type c t. } p a. p b.", {"p": "p `n.c`"}),
        (
            "constraint q { rule (q X) \\ (q X) | true <=> true. p a. }",
            {"p": "p b", "q": "skipped"},
        ),
        (':if "DEBUG" p a. q a.', {"p": "skipped", "q": "q b"}),
        (':name "x" p a. :replace "x" p b.', {"p": "p a"}),
        (':name "x" p a. :before "x" p b.', {"p": "covered"}),
        (':before "default-fatal-error" p a.', {"p": "skipped"}),
        ("p a.\n% elpi:if version > 2.0.0\np b.\n% elpi:endif\nq a.", {"p": "skipped", "q": "q b"}),
        ("p a.\n% see elpi:skip 1\np b.\nq a.", {"p": "skipped", "q": "q b"}),
        ("p a.\n% elpi:if version > 2.0.0\ntype c t.\n% elpi:endif\n", {"p": "skipped"}),
        ("pred r t, t -> t. r a _ a.", {"r": "r b X _"}),
        ("func r -> t. r a.", {"r": "covered"}),
        ("type func t -> o. func a.", {"func": "func b"}),
        ("pred r (pred i:t) -> t. p a.", {"r": "skipped", "p": "p b"}),
        ("type (==>) t -> t -> t. p (_ ==> _). p a.", {"p": "p b"}),
        ("p X :- q {q X}. q {{ a } b }}.", {"p": "covered", "q": "skipped"}),
        ("typeabbrev (two A) (A -> A -> o). type r two t. r _ a.", {"r": "r X b"}),
        ("type not t -> o. not a. p a.", {"not": "skipped", "p": "p b"}),
        ("(a ; b). p X :- q X ; q a.", {"p": "covered"}),
        ("kind u type. type c u. type c u -> u. type r u -> o. p a.", {"r": "skipped", "p": "p b"}),
        ("kind u type. type hide A -> u. type r u -> o. p a.", {"r": "skipped", "p": "p b"}),
    ],
)
def test_a_feature_costs_only_what_depends_on_it(write, text, expected):
    reports = strictum.cover(write("f.elpi", START + text))
    assert {n: "; ".join(reports[n].missing) or reports[n].verdict for n in expected} == expected


def test_a_variable_bound_in_a_head_does_not_capture_one_of_the_body(write):
    (clause,) = (
        read_program([write("c.elpi", START + r"(pi X\ p X) :- q X.")]).predicates["p"].clauses
    )
    assert len(clause.variables) == 2


class OddText:
    """Facts about terms over operators and odd names, with few parentheses and many comments."""

    CONSTANTS = ("a", "b-c", "d->e", "f.g", "h'", "k?", "m+n", "i", "if", "'q'", "r<s", "end")
    INFIX = (
        "+", "*", "-", "/", "^", "++", "*x", "<", "<=", ">=", "=<", "--", "-->", "==>", "===", "||",
        "&&", "#", "##", "`o", "'p", "div", "mod", "i+", "->", "==", "?-",
    )  # fmt: skip
    GAPS = (" ",) * 12 + ("", "\n", " % p a.\n", " /* /* p a. */ */ ", "% elpi:skip 1\np a.\n")

    def __init__(self, seed):
        self.random = Random(seed)
        binary = ", ".join(f"({name})" for name in self.INFIX)
        self.text = (
            f"kind e type. type {', '.join(self.CONSTANTS)} e. type {binary} e -> e -> e.\n"
            "type (~), (~~), (?), (?!), s e -> e. type lam (e -> e) -> e. type l list e -> e.\n"
            "type p e -> o.\n" + "".join(f"p ({self.term(3, ())}).\n" for _ in range(2))
        )

    def term(self, depth, scope):
        random, gap = self.random, self.random.choice(self.GAPS)
        kind = random.choice("iiiiiuvsl[(c" if depth else "c")
        if kind == "c":
            return random.choice(self.CONSTANTS + scope)
        left, right = (self.term(depth - 1, scope + ("x",) * (kind == "l")) for _ in "lr")
        return {
            "i": f"{left} {random.choice(self.INFIX)}{gap}{right}",
            "u": f"{random.choice(['~', '~~'])} {left}",
            "v": f"{left}{gap}{random.choice(['?', '?!'])}",
            "s": f"s ({left})",
            "l": f"lam x\\{gap}{left}",
            "[": f"l [{left},{gap}{right}{random.choice(['', ',', ' | []', ' | nil'])}]",
            "(": f"({gap}{left})",
        }[kind]


def in_prefix(term):
    if isinstance(term, Lam):
        return f"(x{term.variable.level}\\ {in_prefix(term.body)})"
    head, arguments = spine(term)
    name = f"x{head.level}" if isinstance(head, Bound) else head.name.removesuffix("_e")
    return f"(({name}) {' '.join(map(in_prefix, arguments))})" if arguments else name


@pytest.mark.slow
@pytest.mark.parametrize("seeds", [range(at, 300, 4) for at in range(4)])
@pytest.mark.filterwarnings("ignore:.*is not declared")
def test_elpi_reads_the_same_clauses(program, write, seeds):
    def elpi(text):
        command = [program("elpi"), "-no-tc", "-test", write("run.elpi", text)]
        return subprocess.run(command, capture_output=True, check=False).returncode == 0

    compared = 0
    for text in (OddText(seed).text for seed in seeds):
        try:
            read = read_program([write("odd.elpi", text)]).predicates["p"]
        except strictum.InputError as error:
            read = error
        if isinstance(read, strictum.InputError):
            assert "has type" in read.cause or not elpi(text + "main."), text
        elif not read.skipped:
            terms = ", ".join(in_prefix(clause.head.arguments[0]) for clause in read.clauses)
            same = f"main :- std.findall (p _) L, std.map L (f\\ t\\ f = p t) [{terms}]."
            assert elpi(text + same) or not elpi(text + "main."), text
            compared += elpi(text + same)
    assert compared > len(seeds) / 5
