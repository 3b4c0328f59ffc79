"""Elpi runs each program beside its negation: on each small ground goal exactly one holds."""

from random import Random

import pytest
from conftest import DATA, ROOT
from ground_goals import assert_complementary, ground_arguments, in_elpi

import strictum
from strictum.calculus.crosschecking.brute_force import is_instance, small_terms
from strictum.calculus.syntax.terms import Bound
from strictum.programs.languages.reading import read_program

HARD = DATA / "hard.elpi"
LOOPING = {"spin"}
PREDICATES = [name for name in read_program([HARD]).predicates if name not in LOOPING]


@pytest.mark.slow
@pytest.mark.parametrize("name", PREDICATES)
def test_own_programs(cli, elpi, name):
    text = HARD.read_text("utf-8") + cli("negate", HARD, "-p", name).out
    assert_complementary(elpi, text, name, ground_arguments([HARD], name))


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", ["small", "member", "twins", "of", "copy", "walks", "tidy", "equal"]
)
def test_twelf_output_reads_back_and_means_the_same(cli, elpi, write, name):
    twelf = write("all.elf", cli("negate", HARD, "-p", name, "--to", "twelf", "--standalone").out)
    back = cli("negate", twelf, "-p", "even", "--to", "elpi", "--standalone")
    assert back.code == 0, back.err
    assert "Left out" not in back.out
    arguments = [
        a.replace("nil", "nil_nat").replace("cons", "cons_nat")
        for a in ground_arguments([HARD], name, 200)
    ]
    assert_complementary(elpi, back.out, name, arguments)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["small", "sorted", "called", "redex"])
def test_a_program_of_several_files_is_written_out(cli, elpi, write, name):
    write("hard.elpi", HARD.read_text("utf-8"))
    text = cli("negate", write("main.elpi", "accumulate hard."), "-p", name, "--standalone").out
    arguments = ground_arguments([HARD], name, 200)
    goals = [(f"{name} {a}", f"not_{name} {a}") for a in arguments]
    assert elpi(text, goals) == elpi(
        HARD.read_text("utf-8") + cli("negate", HARD, "-p", name).out, goals
    )


def test_redex_program(cli, elpi):
    file = ROOT / "docs" / "examples" / "redex.strict"
    text = cli("negate", file, "-p", "isredx", "--to", "elpi", "--standalone").out
    assert_complementary(elpi, text, "isredx", ground_arguments([file], "isredx", 679))


def test_labels_in_a_strict_program(cli, elpi, write):
    file = write(
        "labels.strict",
        r"""exp : type. k : exp. lam : (exp -> exp) -> exp. app : exp -> exp -> exp.
        p : exp -> type.
        uses : p (lam \x. lam \y. E x^1 y^0).
        both : p (app (lam \x. E x^1) (lam \x. E x)).
        any : p (lam \x. app (_ x^0) _).""",
    )
    text = cli("negate", file, "-p", "p", "--to", "elpi", "--standalone").out
    assert_complementary(elpi, text, "p", ground_arguments([file], "p"))
    expected = {
        r"(lam x\ lam y\ app x k)": True,
        r"(lam x\ lam y\ k)": False,
        r"(lam x\ lam y\ app x y)": False,
        r"(app (lam x\ x) (lam x\ x))": True,
        r"(app (lam x\ k) (lam x\ k))": False,
        r"(lam x\ app k x)": True,
        r"(lam x\ app x k)": False,
    }
    answers = elpi(text, [(f"p {term}", f"not_p {term}") for term in expected])
    assert answers == [(holds, not holds) for holds in expected.values()]


def test_mini_ml_value(cli, elpi, twelf_examples):
    files = [twelf_examples / "mini-ml/sources.cfg"]
    text = cli("negate", *files, "-p", "value", "--to", "elpi", "--standalone").out
    assert_complementary(elpi, text, "value", ground_arguments(files, "value", largest=5))


def test_mini_ml_closed_is_opposite_to_open_also_under_binders(cli, elpi, twelf_examples):
    files = [twelf_examples / "mini-ml/sources.cfg"]
    text = cli("negate", *files, "-p", "closed", "--to", "elpi", "--standalone").out
    arguments = ground_arguments(files, "closed", largest=5)
    assert_complementary(elpi, text, "closed", arguments, both_occur=False, spelled="closed_")

    # With a free variable y, which the caller declares not closed, as `open` requires too.
    signature = read_program(files).signature
    exp = signature.types[0]
    terms = [in_elpi(term) for term in small_terms(signature, ((Bound(0), exp),), exp, 5, 800)]
    negated = [f"pi v0\\ not_closed v0 => not_closed {term}" for term in terms]
    answers = elpi(
        text, [(f"pi v0\\ closed_ {term}", goal) for term, goal in zip(terms, negated, strict=True)]
    )
    assert answers == [("v0" not in term, "v0" in term) for term in terms]
    answers = elpi(
        text,
        [
            (f"pi v0\\ open v0 => open {term}", goal)
            for term, goal in zip(terms, negated, strict=True)
        ],
    )
    assert all(is_open == not_closed for is_open, not_closed in answers)


def test_nat_eq_agrees_with_nat_neq(cli, elpi, twelf_examples):
    files = [twelf_examples / "tapl-ch13/sources.cfg"]
    text = cli("negate", *files, "-p", "nat_eq", "--to", "elpi", "--standalone").out
    arguments = ground_arguments(files, "nat_eq")
    assert_complementary(elpi, text, "nat_eq", arguments)
    answers = elpi(text, [(f"nat_neq {a}", f"not_nat_eq {a}") for a in arguments])
    assert all(by_hand == generated for by_hand, generated in answers)


class RandomProgram:
    """Predicates p and q on two terms, which recurse on parts of the first, and so terminate."""

    HEADER = """kind tm type. type c tm. type app tm -> tm -> tm. type lam (tm -> tm) -> tm.
    type p, q tm -> tm -> o.\n"""

    def __init__(self, seed):
        self.random = Random(seed)
        self.text = self.HEADER + "\n".join(self.clause(name) for name in "pppqq")

    def pattern(self, scope, depth, variables):
        """Adds the name and arity of each variable to `variables`."""
        random, bound = self.random, f"y{len(scope)}"
        match random.choice("vcalx" if depth else "vvvcx"):
            case "a":
                return "(app {} {})".format(
                    *(self.pattern(scope, depth - 1, variables) for _ in "lr")
                )
            case "l":
                return f"(lam {bound}\\ {self.pattern([*scope, bound], depth - 1, variables)})"
            case "c" | "x" as kind:
                return random.choice(scope) if scope and kind == "x" else "c"
        arguments = random.sample(scope, random.randint(0, len(scope)))
        same = [name for name, arity in variables if arity == len(arguments)]
        name = random.choice(same) if same and random.random() < 0.2 else f"V{len(variables)}_"
        variables.append((name, len(arguments)))
        return f"({' '.join([name, *arguments])})"

    def instance(self, variables, parameters):
        name, arity = self.random.choice(variables or [("c", 0)])
        return f"({' '.join([name, *self.random.choices(parameters, k=arity)])})"

    def goal(self, smaller, variables):
        random, parameters = self.random, ["a", "b"]
        arguments = (
            self.instance(smaller, parameters),
            self.instance([*variables, ("a", 0)], parameters),
        )
        call = " ".join([random.choice("pq"), *arguments])
        for x in parameters:
            if random.random() < 0.7:
                first = random.choice([x, x, f"(app {x} Own_)", f"(app c {x})", f"(lam y\\ {x})"])
                second = random.choice(
                    [self.instance(variables, parameters), "a", "b", "c", "Any_"]
                )
                call = f"(pi Any_\\ pi Own_\\ {random.choice('pq')} {first} {second}) => {call}"
        return f"(pi a\\ pi b\\ {call})"

    def clause(self, name):
        random, smaller = self.random, []
        first = random.choice(["c", "app", "app", "lam", "lam"])
        if first == "app":
            first = f"(app {self.pattern([], 1, smaller)} {self.pattern([], 0, smaller)})"
        elif first == "lam":
            first = f"(lam y0\\ {self.pattern(['y0'], 1, smaller)})"
        variables = smaller[:]
        head = f"{name} {first} {self.pattern([], 1, variables)}"
        goals = [
            self.goal(smaller, variables) for _ in range(random.randint(0, 2) if smaller else 0)
        ]
        return f"{head} :- {random.choice(',;').join(goals) or 'true'}."


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(25))
def test_random_programs(cli, elpi, write, seed):
    file = write("random.elpi", RandomProgram(seed).text)
    outcome = cli("negate", file, "-p", "p", "--standalone")
    assert outcome.code == 0, outcome.err
    arguments = ground_arguments([file], "p", 400)
    answers = elpi(outcome.out, [(f"p {a}", f"not_p {a}") for a in arguments])
    assert [a for a, (p, not_p) in zip(arguments, answers, strict=True) if p == not_p] == []


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(15))
def test_coverage_of_random_heads_agrees_with_elpi(elpi, write, seed):
    maker, heads = RandomProgram(seed), []
    for _ in range(maker.random.randint(1, 6)):
        variables = []
        heads.append(f"p {maker.pattern([], 2, variables)} {maker.pattern([], 1, variables)}.")
    text = maker.HEADER + "\n".join(heads)
    report = strictum.cover(write("heads.elpi", text))["p"]
    signature = strictum.parse_signature(
        "tm : type. g : type. c : tm. app : tm -> tm -> tm. "
        "lam : (tm -> tm) -> tm. p : tm -> tm -> g."
    )
    goals = small_terms(signature, (), signature.atoms["g"], 9, 300)
    missing = [strictum.parse_pattern(signature, pattern, "g") for pattern in report.missing]
    answers = elpi(text, [(in_elpi(goal), "true") for goal in goals])
    unmatched = [goal for goal, (holds, _) in zip(goals, answers, strict=True) if not holds]
    listed = [goal for goal in goals if any(is_instance(goal, pattern) for pattern in missing)]
    assert listed == unmatched if report.exact else set(listed) <= set(unmatched)
    if unmatched:
        assert strictum.parse_term(signature, report.witness).size == unmatched[0].size
