from collections import Counter
from itertools import combinations, islice
from random import Random

import pytest

import strictum
from benchmarks import workloads
from strictum import Budget, Context, InputError, pattern_set
from strictum.calculus.crosschecking.brute_force import is_instance, small_terms
from strictum.calculus.crosschecking.generators import Generator, random_signature

LARGEST, MOST = 7, 400


class Sample:
    """A random boolean combination, with its members among the small terms by brute force."""

    def __init__(self, seed, engine="functional"):
        self.random, self.engine = Random(seed), engine
        self.generator = Generator(self.random, random_signature(self.random, strict=True))
        self.scope, self.type = self.generator.scope(strict=True), self.generator.pattern_type()
        terms = small_terms(self.generator.signature, self.scope, self.type, LARGEST, MOST)
        self.largest = LARGEST if len(terms) < MOST else terms[-1].size - 1
        self.terms = [term for term in terms if term.size <= self.largest]
        self.set, self.members = self.combination(3)

    def of(self, patterns):
        context = Context.of(self.scope)
        return pattern_set(
            self.generator.signature, self.type, patterns, context=context, engine=self.engine
        )

    def instances(self, patterns):
        return {term for term in self.terms if any(is_instance(term, p) for p in patterns)}

    def combination(self, depth):
        operator = self.random.choice("|&-~|{") if depth else "{"
        if operator == "{":
            patterns = [
                self.generator.pattern(self.scope, self.type, self.random.randint(0, 2))
                for _ in "ab"
            ]
            return self.of(patterns), self.instances(patterns)
        left, mine = self.combination(depth - 1)
        if operator == "~":
            return ~left, set(self.terms) - mine
        right, theirs = self.combination(depth - 1)
        method = {"|": "__or__", "&": "__and__", "-": "__sub__"}[operator]
        return getattr(left, method)(right), getattr(mine, method)(theirs)


@pytest.mark.parametrize("engine", ["rules", "functional"])
@pytest.mark.parametrize("seed", range(70))
def test_patterns_witness_and_membership(seed, engine):
    sample = Sample(seed, engine)
    patterns, witness = sample.set.patterns, sample.set.witness()
    assert sample.instances(patterns) == sample.members
    assert bool(sample.set) == bool(patterns) == (witness is not None)
    if sample.members:
        assert witness in sample.members
        assert witness.size == min(term.size for term in sample.members)
    elif witness:
        assert witness.size > sample.largest
        assert any(is_instance(witness, pattern) for pattern in patterns)
    for term in sample.terms[:8]:
        assert (term in sample.set) == (term in sample.members)
    singles = [sample.of([pattern]) for pattern in patterns[:8]]
    assert all(singles)
    assert not any(a <= b or b <= a for a, b in combinations(singles, 2))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(100, 200))
def test_forms_listing_and_counting(seed):
    sample = Sample(seed)
    disjoint, minimal = sample.set.disjoint().patterns, sample.set.minimal().patterns
    assert sample.instances(disjoint) == sample.instances(minimal) == sample.members
    assert sample.of(disjoint) == sample.of(minimal) == sample.set
    assert all(sum(is_instance(term, p) for p in disjoint) == 1 for term in sample.members)
    for pattern in minimal[:6]:
        assert not sample.of([pattern]) <= sample.of(
            [other for other in minimal if other is not pattern]
        )
    sizes = Counter(term.size for term in sample.members)
    assert sample.set.counts(sample.largest) == [sizes[size] for size in range(sample.largest + 1)]
    listed = list(islice(sample.set.instances(), len(sample.members)))
    assert set(listed) == sample.members
    assert [term.size for term in listed] == sorted(sizes.elements())


@pytest.mark.parametrize(
    ("file", "context", "type_", "expression", "flag", "expected"),
    [
        ("pairs.strict", "x : a", "a", "{E x^0, E x^1}", "--minimal", "{Z x^u}"),
        ("pairs.strict", "", "a", "{k, c E F}", "--minimal", "{Z}"),
        ("pairs.strict", "", "a", "{c k k, c k (c E F)}", "--minimal", "{c k Z}"),
        ("pairs.strict", "x : a", "a", "{x, c (E x^1) _, c _ (F x^1)}", "--minimal", "{Z x^1}"),
        (
            "pairs.strict",
            "",
            "a",
            "{c k k, c (c E F) _, c _ (c E F), c (c k k) k}",
            "--minimal",
            "{c Z Z1}",
        ),
        (
            "pairs.strict",
            "x : a, y : a",
            "a",
            "Not({E x^0 y^1})",
            "--disjoint",
            "{Z x^1 y^u, Z x^0 y^0}",
        ),
        ("pairs.strict", "x : a", "a", "{k, c _ _}", "--disjoint", "{k, c (Z x^u) (Z1 x^u)}"),
        ("pairs.strict", "", "a", "{c k k, c E k}", "--ascii", "{c Z k}"),
        (
            "sparse.strict",
            "x : exp",
            "nat",
            "{E x^1, s (E x), s (E x^0)}",
            "--ascii",
            "{s (Z x^u)}",
        ),
        ("sparse.strict", "", "exp", "Not({num N})", "--ascii", "{}"),
    ],
)
def test_listings(cli, file, context, type_, expression, flag, expected):
    outcome = cli("sets", "-s", file, "-c", context, "-t", type_, expression, flag, "--ascii")
    assert (outcome.code, outcome.out.replace("\n", "")) == (0, expected)


def test_a_no_comes_with_a_smallest_witness(cli):
    outcome = cli("sets", "-s", "sparse.strict", "-t", "nat", "1 <= {z, s z, s (s (s N))}")
    assert (outcome.code, outcome.out) == (1, "no: s (s z) is only on the left\n")


def test_a_finite_set_lists_to_its_end(cli):
    outcome = cli(
        "sets", "-s", "sparse.strict", "-t", "nat", "Not({s (s N)})", "--instances", "2", "--json"
    )
    assert outcome.json == {"instances": ["z", "s z^1"], "complete": True}


def test_counting_closed_terms(lam):
    assert (~pattern_set(lam, "exp")).counts(10)[2::2] == [1, 3, 14, 82, 579]


def test_sets_are_immutable_and_equal_by_instances(lam, pairs):
    everything = pattern_set(lam, "exp", ["lam E", "app F G"])
    assert everything == ~pattern_set(lam, "exp") != pattern_set(pairs, "a", ["_"])
    assert pattern_set(lam, "exp", ["lam E"]) < everything
    with pytest.raises(AttributeError):
        everything.patterns = ()
    with pytest.raises(InputError, match="differ in their signature"):
        everything | pattern_set(pairs, "a")


@pytest.mark.parametrize(
    "problem",
    [workloads.booleans_equality(100), workloads.constructors_equality(500)],
    ids=["booleans", "constructors"],
)
def test_easy_questions_take_few_steps(cli, write, problem):
    steps = 20 * len(problem.text)
    file = write("s.strict", problem.signature)
    assert (
        cli("sets", "-s", file, "-t", problem.type, problem.text, "--steps", steps).out == "yes\n"
    )


@pytest.mark.slow
def test_a_question_stops_at_its_witness_where_the_listing_would_explode():
    n, budget = 30, Budget(steps=500_000)
    signature = strictum.parse_signature(
        f"b : type. r : type. t : b. f : b. row : {'b -> ' * 2 * n}r."
    )
    heads = [f"row{' _' * 2 * i} t t{' _' * 2 * (n - i - 1)}" for i in range(n)]
    outside = ~pattern_set(signature, "r", heads, budget=budget)
    assert "t¹ t¹" not in " ".join(str(outside.witness()).split()[1:3])
    with pytest.raises(strictum.UndecidedError):
        _ = outside.patterns


def test_reusing_a_set_in_a_loop_does_not_double_the_work(sparse):
    current = pattern_set(sparse, "nat", budget=Budget(steps=2_000_000))
    for n in range(25):
        current ^= pattern_set(sparse, "nat", ["s (" * n + "N" + ")" * n])
    assert current.counts(5) == [1, 0, 1, 0, 1, 0]
