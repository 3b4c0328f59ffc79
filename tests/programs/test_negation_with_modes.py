"""Predicates with local variables, literals and polymorphism, judged by Elpi."""

import re
from itertools import product
from random import Random

import pytest
from conftest import DATA, ROOT
from ground_goals import assert_complementary, ground_arguments

import strictum

MODED, EVERYDAY = DATA / "moded.elpi", DATA / "everyday.elpi"
TYPING = ROOT / "docs" / "examples" / "typing.elpi"
WITH_ONE_ANSWER = [
    "times",
    "below",
    "twice",
    "eval",
    "mirrored",
    "weight",
    "careful",
    "twice_reduces",
]
WITH_LISTS = ["even", "square", "par", "joinable", "repeats", "headed", "erases"]


def with_negation(file, name):
    return file.read_text("utf-8") + "\n" + strictum.negate(file, predicate=name)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("file", "name"),
    [
        *((MODED, name) for name in [*WITH_ONE_ANSWER, *WITH_LISTS, "apart"]),
        *((TYPING, name) for name in ("of", "step", "steps")),
    ],
)
def test_exactly_one_holds(elpi, file, name):
    arguments = ground_arguments([file], name, largest=7 if name == "eval" else 12)
    assert_complementary(elpi, with_negation(file, name), name, arguments)


@pytest.mark.parametrize(
    ("file", "name", "largest"),
    [(MODED, "eval", 7), (MODED, "par", 12), (MODED, "erases", 12), (TYPING, "of", 12)],
)
def test_no_answer_of_a_larger_term_is_denied(elpi, file, name, largest):
    inputs = ground_arguments([file], name, largest=largest, given=1)
    goals = [(f"{name} {M} _", f"{name} {M} Out, not_{name} {M} Out") for M in inputs]
    answered, denied = zip(*elpi(with_negation(file, name), goals), strict=True)
    assert (any(answered), any(denied)) == (True, False)


@pytest.mark.slow
@pytest.mark.parametrize("name", [*WITH_ONE_ANSWER, *WITH_LISTS])
def test_lists_are_only_used_for_several_answers(name):
    assert ("type all_" in strictum.negate(MODED, predicate=name)) == (name in WITH_LISTS)


def test_an_evaluator_reads_as_if_written_by_hand():
    text = re.sub(r"\bE\d?\b", "E", strictum.negate(MODED, predicate="eval"))
    assert re.findall(r"(?m)^no_eval \((?:cond|match) .*", text) == [
        "no_eval (cond E _ _) :- not_eval E yes, not_eval E no.",
        "no_eval (cond E E _) :- eval E yes, no_eval E.",
        "no_eval (cond E _ E) :- eval E no, no_eval E.",
        "no_eval (match E _) :- no_eval E.",
        "no_eval (match E _) :- eval E E, not_left_or_right_or_no_for_eval E.",
        "no_eval (match E F) :- eval E (left E), no_eval (F E).",
        "no_eval (match E _) :- eval E (right E), no_eval E.",
    ]


def test_a_negation_with_lists_has_at_most_one_proof(elpi):
    """Or else a failure at the end would try every combination of the proofs before it."""
    text = with_negation(TYPING, "steps") + "".join(
        strictum.negate(TYPING, predicate=name) for name in ("of", "step")
    )
    redex = r"(app (lam base x\ app x x) (app (lam base y\ y) unit))"
    goals = [f"not_steps (app {redex} {redex}) {N}" for N in ("(app unit unit)", redex)]
    assert elpi(text, [(goal, f"std.findall ({goal}) [_]") for goal in goals]) == [(True, True)] * 2


@pytest.mark.slow
def test_all_negations_of_a_program_load_together(elpi):
    names = [*WITH_ONE_ANSWER, *WITH_LISTS, "plus", "part", "copy"]
    text = MODED.read_text("utf-8") + "".join(
        strictum.negate(MODED, predicate=name) for name in names
    )
    goals = [
        (f"{name} {a}", f"not_{name} {a}")
        for name in names
        for a in ground_arguments([MODED], name, 40, largest=9)
    ]
    assert {p != not_p for p, not_p in elpi(text, goals)} == {True}


@pytest.mark.slow
@pytest.mark.parametrize("name", ["par", "eval", "weight", "apart", "erases"])
def test_twelf_output_reads_back_and_means_the_same(elpi, write, name):
    twelf = write("all.elf", strictum.negate(MODED, predicate=name, to="twelf", standalone=True))
    back = strictum.negate(twelf, predicate="leq", to="elpi", standalone=True)
    assert_complementary(elpi, back, name, ground_arguments([MODED], name, 200, largest=7))


def test_a_substitution_in_the_head_of_a_twelf_clause(elpi, twelf_examples):
    files = [twelf_examples / "church-rosser/sources.cfg"]
    text = strictum.negate(*files, predicate="=>", to="elpi", standalone=True)
    assert_complementary(elpi, text, "eq_gt", ground_arguments(files, "=>", largest=16))


CHOICE = """n : type. z : n. s : n -> n. q : n -> n -> type. - : q N N. - : q N (s N).
r : n -> type. - : r z. p : n -> type. - : p N <- q N M <- r M."""


def test_a_predicate_that_keeps_its_first_answer_is_refused(cli, write):
    outcome = cli("negate", write("d.elf", CHOICE + "%deterministic q."), "-p", "p")
    assert outcome.code == 2
    assert "q may have several answers, and %deterministic keeps the first" in outcome.err


@pytest.mark.parametrize(("mode", "is_checked"), [("-M", True), ("*M", False), ("+M", False)])
def test_a_mode_is_declared_only_if_the_callee_promises_its_output(write, mode, is_checked):
    text = CHOICE.replace("- : q N N.", f"%mode q +N {mode}.")
    negation = strictum.negate(write("m.elf", text), predicate="p")
    assert ("(not_p +X1)" in negation) == is_checked


@pytest.mark.parametrize(
    ("clause", "differs"),
    [
        ("q X Y :- is_a X Y.", False),
        ("q _ Y :- Y = f a.", False),
        ("q X Y :- is_a X Y, is_b X Y.", True),
        ("q _ Y :- pi x\\ same (f x) Y.", True),
        ("q X Y :- r X Y. r X Y :- is_a X Y, is_b X Y.", True),
    ],
)
def test_a_warning_comes_where_elpi_takes_a_wildcard_for_no_variable(
    cli, elpi, write, clause, differs
):
    start = """kind t type. type a, b t. type f t -> t. type q, r, is_a, is_b, same t -> t -> o.
    type p, named t -> o. is_a _ (f a). is_b _ (f b). same X X. named X :- q X (f Y_).\n"""
    file = write("w.elpi", f"{start}p X :- q X (f _).\n{clause}\n")
    outcome = cli("negate", file, "-p", "p")
    assert ('w.elpi:3:1: the _ in "q X (f _1)" is negated' in outcome.err) == differs
    verdicts = elpi(
        file.read_text("utf-8") + outcome.out, [("named a", "not_p a"), ("named a", "p a")]
    )
    assert [named == other for named, other in verdicts] == [False, not differs]


def listed(items):
    return [f"[{', '.join(chosen)}]" for n in range(4) for chosen in product(items, repeat=n)]


INTEGERS, STRINGS = ["0", "(-1)", "7"], ['"x"', '""', '"xy"']
LEAVES = [*(f"(num {n})" for n in INTEGERS), *(f"(name_ {x})" for x in STRINGS)]
TERMS = [*LEAVES, *(f"(add {M} {N})" for M, N in product(LEAVES, LEAVES))]


@pytest.mark.parametrize(
    ("name", "domains"),
    [
        ("trivial", [TERMS]),
        ("scoped", [listed(STRINGS[:2]), TERMS]),
        ("zero", [listed(['pr "x" 0', 'pr "x" 7', 'pr "" (-1)']), STRINGS]),
        ("doubled", [[*listed(INTEGERS), "[0, 7, 0, 7]", "[0, 7, 7, 0]"]]),
        ("long", [[*listed(INTEGERS[:1]), *listed(STRINGS[:1])]]),
    ],
)
def test_literals_and_polymorphism(elpi, name, domains):
    arguments = list(map(" ".join, product(*domains)))
    assert_complementary(elpi, with_negation(EVERYDAY, name), name, arguments)


def test_terms_of_an_unknown_type_cannot_be_told_apart(cli):
    outcome = cli("negate", EVERYDAY, "-p", "member")
    assert outcome.code == 2
    assert "call the predicate at a known type" in outcome.err


@pytest.mark.parametrize("size", [7, 40, 160])
def test_disequality_on_many_constructors_is_linear(elpi, write, size):
    names = [f"c{n}" for n in range(size - 2)]
    text = f"kind t type. type {', '.join(names)} t. type f t -> t. type l (t -> t) -> t.\n"
    file = write("many.elpi", text + "type same t -> t -> o. same X X.\n")
    negation = strictum.negate(file, predicate="same")
    assert len(re.findall(r"(?m)^(?!type|kind)\S", negation)) < size + 25
    terms = [*names[:20], names[-1], "(f c0)", "(f c1)", r"(l x\ x)", r"(l x\ c0)"]
    terms += [r"(l x\ l y\ x)", r"(l x\ l y\ y)"]
    pairs = list(map(" ".join, product(terms, terms)))
    assert_complementary(elpi, file.read_text("utf-8") + negation, "same", pairs)


class RandomModedProgram:
    """p and q compute their second argument by recursion on parts of the first."""

    HEADER = """kind tm type. type c tm. type app tm -> tm -> tm. type lam (tm -> tm) -> tm.
    type p, q tm -> tm -> o.\n"""

    def __init__(self, seed):
        self.random, self.count = Random(seed), 0
        clauses = [
            self.clause(name, shape)
            for name in "pq"
            for shape in ["c", "app", "lam", *self.random.sample(["c", "app", "lam"], seed % 3)]
        ]
        self.text = self.HEADER + "\n".join(clauses)

    def term(self, scope, depth, leaf):
        kind = self.random.choice("vvvcalx" if depth else "vvvvcx")
        if kind == "a":
            return f"(app {self.term(scope, depth - 1, leaf)} {self.term(scope, depth - 1, leaf)})"
        if kind == "l":
            bound = f"y{len(scope)}"
            return f"(lam {bound}\\ {self.term([*scope, bound], depth - 1, leaf)})"
        return (
            leaf(scope)
            if kind == "v"
            else self.random.choice(scope)
            if scope and kind == "x"
            else "c"
        )

    def new(self, scope, found):
        arguments = self.random.sample(
            scope, len(scope) - ((scope and self.random.random() < 0.3) or 0)
        )
        self.count += 1
        found.append((f"V{self.count}_", len(arguments)))
        return f"({' '.join([found[-1][0], *arguments])})"

    def old(self, scope, known):
        name, arity = self.random.choice(known or [("c", 0)])
        return f"({' '.join([name, *self.random.choices([*scope, *scope, 'c'], k=arity)])})"

    def goal(self, smaller, known):
        random, found, before = self.random, [], known[:]
        scope = ["a"] * (random.random() < 0.6)
        output = self.term(
            scope,
            random.randint(0, 1),
            lambda inner: (
                self.new(inner, found) if random.random() < 0.8 else self.old(inner, before)
            ),
        )
        given = self.old(scope, smaller)
        call = f"{random.choice('pq')} {given} {output}"
        if random.random() < 0.15:
            call = f"({call} ; {random.choice('pq')} {given} {output})"
        for name in "pq" if scope else "":
            if random.random() < 0.7:
                answer = self.term(scope, 1, lambda inner: self.old(inner, before))
                call = f"{name} a {answer} => {call}"
        known += found
        return f"(pi a\\ {call})" if scope else call

    def clause(self, name, shape):
        smaller = []
        head = {
            "c": lambda: "c",
            "app": lambda: f"(app {self.new([], smaller)} {self.new([], smaller)})",
            "lam": lambda: f"(lam y0\\ {self.new(['y0'], smaller)})",
        }[shape]()
        known = smaller[:]
        goals = [
            self.goal(smaller, known) for _ in range(self.random.randint(1, 2) * bool(smaller))
        ]
        result = self.term([], 1, lambda scope: self.old(scope, known[::-1][:3]))
        return f"{name} {head} Out :- {', '.join([*goals, f'Out = {result}'])}."


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(16))
def test_random_well_moded_programs(elpi, write, seed):
    file = write("random.elpi", RandomModedProgram(seed).text)
    goals = [(f"p {a}", f"not_p {a}") for a in ground_arguments([file], "p", 300)]
    inputs = ground_arguments([file], "p", 100, given=1)
    goals += [(f'verdict (p {M} Out) V, V = "yes", not_p {M} Out', "true") for M in inputs]
    answers = elpi(with_negation(file, "p"), goals)
    assert [goal for goal, (p, not_p) in zip(goals, answers, strict=True) if p == not_p] == []


def random_rivals(seed):
    """Clauses whose heads overlap, and whose first calls agree or disagree, often on one answer."""
    random = Random(seed)

    def clause(name):
        head = random.choice(["(f X_)", "(g X_ Y_)", "(g (f X_) Y_)", "(g X_ X_)"])
        parts = ["X_", "Y_"][: 1 + ("Y_" in head)]
        known, goals = parts[:], []
        for new in ("V_", "W_")[: random.randint(1, 2)]:
            output = random.choice(["a", "b", f"(f {new})", f"(g {new} a)", new, known[-1]])
            goals.append(f"{random.choice('ppq')} {random.choice(parts[:1] * 2 + parts)} {output}")
            known += [new] * (new in output)
        result = random.choice(["a", "b", known[-1], f"(f {known[-1]})", f"(g {known[-1]} a)"])
        return f"{name} {head} {result} :- {', '.join(goals)}."

    facts = [f"{name} {c} {random.choice(['a', 'b', '(f a)'])}." for name in "pq" for c in "ab"]
    clauses = [clause(name) for name in "pppqq"]
    header = (
        "kind t type. type a, b t. type f t -> t. type g t -> t -> t. type p, q, r t -> t -> o."
    )
    return "\n".join([header, *facts, *clauses, "r X Z :- p X Y, q Y Z.\n"])


@pytest.mark.slow
def test_rival_clauses_are_only_taken_for_exclusive_if_they_are(elpi, write):
    with_lists = set()
    for seed in range(12):
        file = write("rivals.elpi", random_rivals(seed))
        text, arguments = with_negation(file, "r"), ground_arguments([file], "r", 900, 9)
        assert {
            p != not_p for p, not_p in elpi(text, [(f"r {a}", f"not_r {a}") for a in arguments])
        } == {True}
        with_lists.add("type all_" in text)
    assert with_lists == {False, True}


def test_a_table_of_literals_gives_a_negation_of_about_its_size(elpi, write):
    random, nodes = Random(0), [f'"n{n}"' for n in range(30)]
    edges = "".join(f"edge {' '.join(sorted(random.sample(nodes, 2)))}.\n" for _ in range(30))
    paths = "path X Y :- edge X Y. path X Y :- edge X Z, path Z Y.\n"
    file = write("g.elpi", f"type edge, path string -> string -> o.\n{edges}{paths}")
    assert strictum.negate(file, predicate="edge").count("\n") < 3 * 30
    pairs = list(map(" ".join, product([*nodes, '"new"'], repeat=2)))
    for name in ("edge", "path"):
        assert_complementary(elpi, with_negation(file, name), name, pairs)
