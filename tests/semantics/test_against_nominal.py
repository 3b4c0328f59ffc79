"""Random tables with binders, patterns, dots or closures agree with a plain interpreter.

For a long run: python tests/semantics/nominal_tables.py 0 20000, and likewise scheme_tables.py
"""

from collections import Counter

import pytest
from nominal_tables import Comparison, PatternComparison
from scheme_tables import ClosureComparison, DotsComparison

# These have sets under substitution, a disequality that is easily lost, hard cases for `check`,
# and a hole under a binder that repeats a variable.
FOUND = [52, 280, 382, 500, 791, 1631, 2102, 16767, 19075]


def compare(seeds, kind=Comparison):
    checks = Counter()
    for seed in seeds:
        kind(seed, checks).compare()
    decided = [count for what, count in checks.items() if "undecided" not in what]
    assert len(decided) == 5
    assert min(decided) > 0
    assert sum(decided) > 0.9 * checks.total()


def test_some_tables():
    compare([*range(8), *FOUND])


@pytest.mark.parametrize("kind", [PatternComparison, DotsComparison, ClosureComparison])
def test_some_tables_of_each_feature(kind):
    compare(range(6, 12), kind)


@pytest.mark.slow
@pytest.mark.parametrize("kind", [Comparison, PatternComparison, DotsComparison, ClosureComparison])
def test_more_tables(kind):
    compare(range(100, 120), kind)
