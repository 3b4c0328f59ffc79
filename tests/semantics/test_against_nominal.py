"""Random tables with binders give what a plain nominal interpreter gives.

For a long run: python tests/semantics/nominal_tables.py 0 20000
"""

from collections import Counter

import pytest
from nominal_tables import Comparison

# These have sets under substitution, a disequality that is easily lost, hard cases for `check`,
# and a hole under a binder that repeats a variable.
FOUND = [52, 280, 382, 500, 791, 1631, 2102, 16767, 19075]


def compare(seeds):
    checks = Counter()
    for seed in seeds:
        Comparison(seed, checks).compare()
    decided = [count for what, count in checks.items() if "undecided" not in what]
    assert len(decided) == 5
    assert min(decided) > 0
    assert sum(decided) > 0.9 * checks.total()


def test_some_tables():
    compare([*range(8), *FOUND])


@pytest.mark.slow
@pytest.mark.parametrize("first", range(100, 180, 20))
def test_more_tables(first):
    compare(range(first, first + 20))
