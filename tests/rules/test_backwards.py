"""Answers, counts and inhabitation against brute force, on generated signatures."""

from collections import Counter
from itertools import islice, takewhile
from random import Random

import pytest
from naive import LABELS, Naive

import strictum
from strictum import Context
from strictum.calculus.crosschecking.generators import Generator, random_signature


class Sequent:
    """A random signature, zones and type, and what brute force makes of them."""

    def __init__(self, seed):
        random = Random(seed)
        self.signature = random_signature(random, strict=False)
        generator, self.naive = Generator(random, self.signature), Naive(self.signature)
        self.scope, self.type = generator.scope(strict=False), generator.type(random.randint(0, 2))
        labels = {x: random.choice(LABELS) for x, _ in self.scope}
        self.zones = [{x for x in labels if labels[x] == k} for k in "u01"]
        contexts = (Context.of(p for p in self.scope if p[0] in zone) for zone in self.zones)
        self.left = "; ".join(map(str, contexts))

    def ask(self, function, judgment, **options):
        return function(self.signature, f"{self.left} |- {judgment}", **options)

    def _counted(self, terms):
        return +Counter({M: self.naive.derivations(*self.zones, M) for M in terms})

    def typed(self, size):
        return self._counted(M for M, A in self.naive.terms(self.scope, size) if A is self.type)

    def canonical(self, size):
        return self._counted(self.naive.canonical_terms(self.scope, self.type, size))


FORMS = [(":", Sequent.typed, 3), ("up", Sequent.canonical, 6)]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(40))
@pytest.mark.parametrize(("symbol", "expected", "largest"), FORMS, ids=["typing", "canonical"])
def test_answers_and_counts_of_each_size(seed, symbol, expected, largest):
    problem = Sequent(seed)
    judgment = f"?M {symbol} {problem.type}"
    by_size = [expected(problem, size) for size in range(largest + 1)]
    for size, terms in enumerate(by_size):
        found = [answer["M"] for answer in problem.ask(strictum.query, judgment, size=size)]
        assert Counter(found) == Counter(terms.keys())
        assert problem.ask(strictum.count, judgment, size=size) == terms.total()
        drawn = [
            a["M"] for a in islice(problem.ask(strictum.sample, judgment, size=size, seed=0), 5)
        ]
        assert (len(drawn), set(drawn) - set(terms)) == (5 if terms else 0, set())
    everything = [term for terms in by_size for term in terms]
    stream = [a["M"] for a in islice(problem.ask(strictum.query, judgment), len(everything))]
    assert [term.size for term in stream] == [term.size for term in everything]
    assert set(stream) == set(everything)


@pytest.mark.slow
def test_the_generated_problems_are_not_all_trivial():
    for _, expected, _ in FORMS:
        counts = [expected(Sequent(seed), 3) for seed in range(40)]
        assert sum(map(bool, counts)) >= 8
        assert any(count.total() > len(count) for count in counts)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(15))
def test_a_term_and_its_type_together(seed):
    problem = Sequent(seed)
    expected = Counter()
    for size in range(4):
        for M, A in problem.naive.terms(problem.scope, size):
            expected[M, A] += (size + A.size == 3) * problem.naive.derivations(*problem.zones, M)
    found = [(a["M"], a["A"]) for a in problem.ask(strictum.query, "?M : ?A", size=3)]
    assert Counter(found) == Counter((+expected).keys())
    derived = problem.ask(strictum.derive, "?M : ?A", size=3)
    assert Counter(derivation.conclusion.arguments[3:] for derivation in derived) == +expected
    assert problem.ask(strictum.count, "?M : ?A", size=3) == expected.total()


@pytest.mark.slow
def test_inhabitation():
    verdicts = Counter()
    for seed in range(100, 300):
        problem = Sequent(seed)
        judgment = f"?M up {problem.type}"
        empty = len(list(takewhile(lambda terms: not terms, map(problem.canonical, range(8)))))
        smallest = [a["M"] for a in problem.ask(strictum.query, judgment, engine="functional")]
        for term in smallest:
            assert problem.naive.derivations(*problem.zones, term)
        assert min([term.size for term in smallest] + [8]) == empty
        if empty < 8 or not smallest:
            first = [a["M"].size for a in islice(problem.ask(strictum.query, judgment), 1)]
            assert first == [term.size for term in smallest]
        if not smallest:
            assert not list(problem.ask(strictum.query, f"?M : {problem.type}"))
        verdicts[bool(smallest)] += 1
    assert min(verdicts[True], verdicts[False]) > 40


ATOMS = "a : type. b : type. d : type."
RELEVANT = {
    "(b > d) > (a > b) > a > d": True,
    "(a > b > d) > b > a > d": True,
    "a > a": True,
    "(a > a > b) > a > b": True,
    "(a > b > d) > (a > b) > a > d": True,
    "((a > a) > b) > b": True,
    "a > b > a": False,
    "a > a > a": False,
    "((a > b) > a) > a": False,
}
PEIRCE = "((a > b) > a) > a"


@pytest.mark.parametrize("engine", ["rules", "functional"])
@pytest.mark.parametrize("symbol", [":", "up"])
@pytest.mark.parametrize("formula", RELEVANT)
def test_theorems_of_relevant_and_intuitionistic_logic(cli, write, formula, symbol, engine):
    for label, holds in (("1", RELEVANT[formula]), ("u", formula != PEIRCE)):
        judgment = f"|- ?M {symbol} {formula.replace('>', '->' + label)}"
        options = ["--limit", 1, "--engine", engine, "--json"]
        outcome = cli("query", "-s", write("atoms.strict", ATOMS), judgment, *options)
        assert (outcome.code, len(outcome.json["answers"])) == (int(not holds), int(holds))
        assert holds or outcome.json["complete"]


@pytest.mark.parametrize("engine", ["rules", "functional"])
def test_debts_that_grow_without_bound(engine):
    """Each use of `more` adds a strict b, and only `pay` can use them: three at a time, or not."""
    declared = "a : type. b : type. d : type. more : (b ->1 a) ->1 a."
    unpaid = strictum.parse_signature(f"{declared} stop : a.")
    assert not list(strictum.query(unpaid, ".; .; x : d |- ?M up a", engine=engine))
    paid = strictum.parse_signature(f"{declared} pay : d ->1 b ->1 b ->1 b ->1 a.")
    first = next(strictum.query(paid, ".; .; x : d |- ?M up a", engine=engine))
    assert first["M"] == strictum.parse_term(paid, r"more \y. pay x y y y", context="x : d")


@pytest.mark.parametrize(
    ("judgment", "answers"),
    [
        (r"|- \x^0:?A. x : ?B", []),
        (".; .; x : ?A |- c : a", []),
        ("|- f ?M whr ?N", []),
        ("|- ?M down c : a", [{"M": "c"}]),
    ],
)
def test_finite_questions_end(cli, write, judgment, answers):
    signature = write("s.strict", "a : type. b : type. c : a. f : a ->1 b.")
    outcome = cli("query", "-s", signature, judgment, "--json")
    assert (outcome.json["answers"], outcome.json["complete"]) == (answers, True)
    assert outcome.code == int(not answers)


def test_a_deep_hole_is_filled(pairs):
    judgment = f"|- {'c k (' * 1500}?M{')' * 1500} : a"
    assert next(strictum.query(pairs, judgment)) == {"M": strictum.Const("k")}
