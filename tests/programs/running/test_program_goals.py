"""Goals of Twelf and λProlog programs, from the command line."""

import json
import re
import subprocess
from itertools import permutations

import pytest
from conftest import DATA, ROOT

import strictum

LEMMAS, TYPING = (ROOT / "docs" / "examples" / name for name in ("lemmas.elf", "typing.elpi"))
NUMBERS = """
nat : type.  z : nat.  s : nat -> nat.  f : nat -> nat -> nat.
eq : nat -> nat -> type.  refl : eq N N.
"""
TERMS = """
exp : type.  lam : (exp -> exp) -> exp.  app : exp -> exp -> exp.
term : exp -> type.
a : term (app M N) <- term M <- term N.
l : term (lam F) <- ({x} term x -> term (F x)).
"""


def answers(cli, file, goal, *options):
    outcome = cli("query", "-s", file, "-g", goal, "--json", *options)
    assert outcome.code == (0 if outcome.json["answers"] else 1), outcome.err
    return outcome.json["answers"]


def test_an_answer_is_in_the_language_of_the_program(cli):
    assert answers(cli, LEMMAS, "of (lam unit F) (unit => unit)", "--size", 1) == [
        {"F": "[x] x"},
        {"F": "[x] <>"},
    ]
    assert answers(cli, TYPING, "of (lam base F) (arr base base)", "--size", 1) == [
        {"F": "x\\ x"},
        {"F": "x\\ unit"},
    ]


def test_what_is_left_open_has_a_name(cli):
    assert answers(cli, LEMMAS, "of (lam _ [x] x) T") == [{"T": "X1 => X1"}]
    assert answers(cli, LEMMAS, "step (app (lam unit F) V) R") == [{"F": "F", "V": "V", "R": "F V"}]


def test_an_equation_between_unknowns_may_remain(cli, write):
    (answer,) = answers(cli, write("n.elf", NUMBERS), "eq (F z) (G (s z))")
    assert sorted(answer["where"].split(" = ")) == ["F z", "G (s z)"]
    (derivation,) = strictum.derive(
        strictum.load_program(write("n.elf", NUMBERS)), "eq (F z) (G (s z))"
    )
    assert str(derivation.conclusion) == "eq X1 X1"


@pytest.mark.parametrize(
    ("goal", "expected"),
    [
        ("eq (F z) (f z z)", {"[x] f z z", "[x] f x z", "[x] f z x", "[x] f x x"}),
        ("eq (F (s z)) (s (s z))", {"[x] s (s z)", "[x] s x"}),
        ("{y} eq (F y y) (s y)", {"[x] [y] s x", "[x] [y] s y"}),
        ("eq (F ([x] s x)) (s z)", {"[x] s z", "[x] x z"}),
        ("{x} {y} eq (F y x) (f x (s y))", {"[x] [y] f y (s x)"}),
        ("{x} eq F (s x)", set()),
        ("{x} {y} eq (F x) (s (F y))", set()),
    ],
)
def test_substitution_runs_backwards(cli, write, goal, expected):
    outcome = cli("query", "-s", write("n.elf", NUMBERS), "-g", goal, "--json")
    assert {answer["F"] for answer in outcome.json["answers"]} == expected
    assert outcome.json["complete"]


@pytest.mark.parametrize("size", range(9))
def test_sizes_and_counts_are_those_of_the_paper(cli, write, lam, size):
    outcome = cli("derive", "-s", write("t.elf", TERMS), "-g", "term M", "--count", "--size", size)
    assert int(outcome.out) == strictum.count(lam, "|- ?M up exp", size=size)


@pytest.mark.parametrize("how", ["--random", "--generate"])
def test_drawn_answers_hold_when_they_are_pasted(cli, how):
    drawn = answers(cli, LEMMAS, "of M (unit => unit)", how, 8, "--size", 8, "--seed", 1)
    assert len({answer["M"] for answer in drawn}) > 3
    for answer in drawn:
        assert answers(cli, LEMMAS, f"of ({answer['M']}) (unit => unit)")


def test_generating_fills_what_no_clause_looks_at(cli):
    drawn = answers(cli, LEMMAS, "step M N", "--generate", 20, "--size", 30, "--seed", 0)
    for answer in drawn:
        assert {"N": answer["N"]} in answers(cli, LEMMAS, f"step ({answer['M']}) N")


def test_left_recursion_ends_in_any_order(cli, write):
    clauses = ["path X Z :- path X Y, edge Y Z.", "path X Y :- edge X Y.", "edge 1 2. edge 2 1."]
    for order in permutations(clauses):
        file = write("p.elpi", "type path, edge int -> int -> o. edge 3 1.\n" + "\n".join(order))
        outcome = cli("query", "-s", file, "-g", "path 1 X", "--json")
        assert sorted(answer["X"] for answer in outcome.json["answers"]) == ["1", "2"]
        assert outcome.json["complete"]


def test_a_polymorphic_predicate_runs_at_the_type_of_the_goal(cli, write):
    file = write(
        "l.elpi",
        "type cat list A -> list A -> list A -> o.\ncat [] L L.\ncat [X|A] B [X|C] :- cat A B C.",
    )
    found = answers(cli, file, 'cat L M ["a", "b"]')
    assert sorted(answer["L"] for answer in found) == ['["a", "b"]', '["a"]', "[]"]


def test_derivations_have_the_names_of_the_clauses(cli, write):
    (tree,) = cli("derive", "-s", LEMMAS, "-g", "of (lam A [x] x) B", "--json").json["derivations"]
    assert (tree["rule"], tree["conclusion"]) == ("of/lam", "of (lam A ([x] x)) (A => A)")
    assert [(p["rule"], p["conclusion"]) for p in tree["premises"]] == [
        ("hypothesis", "x : tm, of x A |- of x A")
    ]
    file = write("n.elpi", 'type p, q int -> o.\n:name "either" p X :- q X; X = 2.\nq 2.')
    trees = cli("derive", "-s", file, "-g", "p 2", "--json").json["derivations"]
    assert [(t["rule"], len(t["premises"])) for t in trees] == [("either", 1), ("either", 0)]


def test_a_hypothesis_is_one_more_derivation(cli):
    goal = "of <> unit -> of <> unit -> of <> unit"
    assert cli("derive", "-s", LEMMAS, "-g", goal, "--count").out == "3\n"


def test_why_not(cli):
    outcome = cli("query", "-s", LEMMAS, "-g", "of (lam unit [x] app x <>) T")
    assert (outcome.code, outcome.out) == (1, "no\n")
    assert "this premise of of/app fails: x : tm, of x unit ⊢ of x (A => B)" in outcome.err


@pytest.mark.parametrize(
    "goal",
    [
        "of (app (lam A x\\ x) unit) B",
        "step (app (lam A F) V) R, of V base",
        "pi y\\ (pi A\\ of y A :- of unit A) => of (app (lam base x\\ x) y) B",
    ],
)
def test_saving_and_checking(cli, goal):
    saved = cli("derive", "-s", TYPING, "-g", goal, "--json", "--limit", 2).out
    assert cli("check", "-", "-s", TYPING, stdin=saved).code == 0
    assert "give that with -s" in cli("check", "-", stdin=saved).err
    assert cli("check", "-", "-s", TYPING, stdin=saved.replace("clause 1", "clause 2")).code == 1


def test_a_derivation_that_was_saved_earlier(cli, write):
    saved = DATA / "lemmas.v1.json"
    assert cli("check", saved, "-s", LEMMAS).out == "valid: 1 derivation\n"
    changed = write("changed.elf", LEMMAS.read_text("utf-8").replace("of x A ->", "of x unit ->"))
    assert cli("check", saved, "-s", changed).code == 1


@pytest.mark.slow
def test_no_damaged_file_passes_or_crashes(cli):
    text = json.dumps(json.loads((DATA / "lemmas.v1.json").read_text("utf-8")))
    arguments = [m.span() for m in re.finditer(r'"(tm|of)"|(?<=, )0|\{"tuple": \[\]\}', text)]
    assert len(arguments) > 10
    for start, end in arguments[::3]:
        for junk in ("1", '"ty"', '{"tuple": [3]}'):
            outcome = cli("check", "-", "-s", LEMMAS, stdin=text[:start] + junk + text[end:])
            is_readable = " is wrong: " in outcome.out
            assert outcome.code == (1 if is_readable else 2)
            assert "unexpected" not in outcome.err


def test_rules_are_the_clauses(cli):
    outcome = cli("rules", "-s", LEMMAS, "--json")
    assert [rule["rule"] for rule in outcome.json["rules"]] == [
        "of/unit", "of/app", "of/lam", "step/beta", "step/app",
    ]  # fmt: skip
    assert outcome.json["rules"][2]["premises"] == ["x : tm, of x A |- of (F x) B"]
    assert outcome.json["rules"][2]["conclusion"] == "of (lam A F) (A => B)"
    assert "reduction cannot run" in outcome.err


@pytest.mark.parametrize("command", [["rules"], ["derive", "-g", "<b>& λ#_$"]])
def test_names_stay_text(cli, write, program, command):
    file = write("odd.elf", "t : type. λ#_$ : t. <b>& : t -> type. \\bye : <b>& λ#_$.")
    assert "<b>&" not in cli(*command, "-s", file, "--format", "html").out
    assert "λ#_$" in json.dumps(cli(*command, "-s", file, "--json").json, ensure_ascii=False)
    tex = write("odd.tex", cli(*command, "-s", file, "--format", "latex", "--standalone").out)
    subprocess.run(
        [program("pdflatex"), "-halt-on-error", tex],
        cwd=tex.parent,
        check=True,
        capture_output=True,
    )


@pytest.mark.parametrize(
    ("name", "text", "goal", "message"),
    [
        (
            "c.elpi",
            "type p, q o.\np :- q.\nq :- !.",
            "p",
            "3:1: q cannot run: in clause 1, it needs cut",
        ),
        ("c.elpi", "type p o.\np.", "p, !", "goal:1:1: this cannot run: it needs cut"),
        ("c.elpi", "type p int -> o.", "p X Y", "p takes 1 argument"),
        ("c.elpi", "type p int -> o.", 'p "a"', "this has type string"),
        ("d.elf", NUMBERS + "%deterministic eq.", "eq z z", "d.elf:3:1: eq cannot run"),
        ("d.elf", NUMBERS + "t : eq z z -> type.", "t z", "goal:1:3: this has type"),
        ("d.elf", NUMBERS, "eq z (", "goal:1:7: expected a term"),
        ("s.strict", "a : type.", "p", "only a Twelf or λProlog program"),
    ],
)
def test_refusals(cli, write, name, text, goal, message):
    outcome = cli("query", "-s", write(name, text), "-g", goal)
    assert (outcome.code, outcome.out) == (2, "")
    assert message in outcome.err


@pytest.mark.parametrize(
    "options", [["-g", "p"], [], ["-s", LEMMAS, "-g", "of M A", "--engine", "functional"]]
)
def test_options_that_do_not_fit(cli, options):
    assert cli("query", *options).code == 2


def test_a_search_without_end_is_undecided(cli):
    omega = "(lam base x\\ app x x)"
    goal = f"steps (app {omega} (lam base x\\ app (app x x) x)) unit"
    assert cli("query", "-s", TYPING, "-g", goal, "--steps", 30_000).code == 3


def test_deep_terms(cli, write):
    deep = "lam [x] " * 3000 + "x"
    assert answers(cli, write("t.elf", TERMS), f"term ({deep})") == [{}]


def test_the_queries_in_twelfs_examples(cli, twelf_examples):
    file, whole = (twelf_examples / "guide" / name for name in ("lists.elf", "sources.cfg"))
    queries = re.findall(r"%query (\d+) (\d+)\s(.*?)\.\s", file.read_text("utf-8"), re.DOTALL)
    assert queries
    for expected, bound, goal in queries:
        assert (
            cli("derive", "-s", whole, "-g", goal, "--count", "--limit", bound).out.split()[-1]
            == expected
        )


def test_a_variable_that_only_not_has_is_its_own(cli, write):
    file = write("n.elpi", "type p, q int -> o.\nq 1.\np X :- (not (q _); X = 2).")
    assert answers(cli, file, "p X") == [{"X": "2"}]
    assert answers(cli, file, "not (q _)") == []
    assert "too little is known" in cli("query", "-s", file, "-g", "not (q X)").err
    assert cli("falsify", "-s", TYPING, "-g", "of M _ :- not (step M _)").code == 1


def test_generated_answers_meet_their_comparisons(cli):
    file = DATA / "faults" / "lambda-prolog" / "everyday.elpi"
    for answer in answers(cli, file, "small T", "--generate", 5, "--size", 3, "--seed", 0):
        assert sum(map(int, re.findall(r"-?\d+", answer["T"]))) < 10


def test_an_open_type_does_not_miss_a_hypothesis(cli, write):
    file = write("o.elpi", "type note int -> A -> o.")
    assert answers(cli, file, "note 1 2 => note 1 (Y : int)") == [{"Y": "2"}]
    assert "write the type" in cli("query", "-s", file, "-g", "note 1 2 => note 1 Y").err


def test_a_term_keeps_its_spelling_when_another_program_loads():
    (answer,) = strictum.query(strictum.load_program(TYPING), r"lam base F = lam base (x\ x)")
    strictum.load_program(LEMMAS)
    assert repr(answer["F"]) == r"x\ x"
