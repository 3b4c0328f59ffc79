"""Counting and sampling by size."""

from collections import Counter
from functools import cache
from itertools import islice

import pytest
from kanren import var

import strictum
from strictum import InputError, Judgment, Node, Rule, metas

CLOSED = "|- ?M up exp"


@cache
def lambda_terms(constructors, variables):
    """The usual recurrence. Each constructor adds 2 to the size."""
    if not constructors:
        return variables
    rest = constructors - 1
    pairs = (
        lambda_terms(n, variables) * lambda_terms(rest - n, variables) for n in range(rest + 1)
    )
    return lambda_terms(rest, variables + 1) + sum(pairs)


@pytest.mark.parametrize("size", [0, 2, 12, 100])
def test_the_closed_terms_are_counted(cli, size):
    outcome = cli("derive", "-s", "lambda", CLOSED, "--count", "--size", size, "--json")
    assert (outcome.json["count"], outcome.json["complete"]) == (lambda_terms(size // 2, 0), True)
    assert outcome.code == int(size == 0)


def test_a_size_is_listed_whole_without_a_limit(cli):
    outcome = cli("query", "-s", "lambda", CLOSED, "--size", 8, "--json")
    assert (len(outcome.json["answers"]), outcome.json["complete"]) == (lambda_terms(4, 0), True)


def test_each_derivation_is_equally_likely(pairs):
    """A term has one derivation for each occurrence of the strict x."""
    judgment, draws = ".; .; x : a |- ?M up a", 6000
    drawn = Counter(
        answer["M"] for answer in islice(strictum.sample(pairs, judgment, size=4, seed=0), draws)
    )
    shares = {term: str(term).count("x") / 24 for term in drawn}
    assert (len(shares), sum(shares.values())) == (14, pytest.approx(1))
    chi_square = sum((drawn[M] - draws * p) ** 2 / (draws * p) for M, p in shares.items())
    assert chi_square < 34.5  # The 99.9th percentile at 13 degrees of freedom.


def test_random_answers_follow_their_seed(cli):
    def drawn(seed):
        options = ["--size", 30, "--random", 4, "--seed", seed, "--json"]
        return cli("query", "-s", "lambda", CLOSED, *options).json

    assert drawn(1) == drawn(1) != drawn(2)
    assert (len(drawn(1)["answers"]), drawn(1)["complete"]) == (4, False)


def test_nothing_is_drawn_from_an_empty_size(cli):
    outcome = cli("query", "-s", "lambda", CLOSED, "--size", 3, "--random", 2)
    assert (outcome.code, outcome.out, outcome.err) == (1, "no\n", "no answer has size 3\n")


@pytest.mark.parametrize(
    "options",
    [["--random", 2], ["--size", 2, "--seed", 1], ["--size", 2, "--engine", "functional"]],
)
def test_options_that_do_not_fit_are_refused(cli, options):
    outcome = cli("query", "-s", "lambda", CLOSED, *options)
    assert (outcome.code, outcome.out) == (2, "")


def test_a_hole_called_size_can_still_be_filled(pairs):
    assert list(strictum.query(pairs, "|- ?size : a", size="k")) == [{}]
    with pytest.raises(InputError, match="whole number"):
        strictum.query(pairs, "|- ?M : a", size=-1)


class Fork(Node):
    left: object
    right: object


def test_an_own_table_is_counted_and_sampled():
    left, right = metas("l r")
    tree, T = Judgment("tree", "{} tree"), var()
    tree.define(
        Rule("leaf", conclusion=tree("leaf")),
        Rule("fork", tree(left), tree(right), conclusion=tree(Fork(left, right))),
    )
    catalan = [1, 1, 2, 5, 14, 42, 132]
    assert [strictum.count(None, tree(T), size=n) for n in range(7)] == catalan
    assert len({a[T] for a in strictum.query(None, tree(T), size=5)}) == 42
    assert len(list(strictum.derive(None, tree(T), size=4))) == 14
    assert next(strictum.sample(None, tree(T), size=40))[T].size == 40
