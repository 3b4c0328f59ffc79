"""Answers as a Hypothesis strategy."""

import subprocess
import sys

import pytest
from hypothesis import HealthCheck, find, given, settings
from hypothesis.errors import Unsatisfiable
from kanren import var
from test_generate import type_of

from benchmarks.models import HD, INT, NIL, Call, typing
from strictum.core.nodes import parts
from strictum.strategies import answers

TERM = var()
PROGRAMS = answers(None, typing()([], TERM, INT)).map(lambda answer: answer[TERM])


def test_examples_hold_and_are_varied():
    seen = set()

    @settings(suppress_health_check=[HealthCheck.too_slow])
    @given(PROGRAMS)
    def check(term):
        assert type_of(term, {}) == INT
        seen.add(term)

    check()
    assert len(seen) >= 60
    assert max(term.size for term in seen) >= 24


def test_a_failure_shrinks_through_examples_that_hold():
    def fails(term):
        assert type_of(term, {}) == INT
        return HD in parts(term) and NIL in parts(term)

    assert find(PROGRAMS, fails) is Call(HD, NIL)


def test_a_large_size_passes_the_health_checks():
    sizes = []
    slow = [HealthCheck.too_slow]

    @settings(suppress_health_check=slow, max_examples=20)
    @given(answers(None, typing()([], TERM, INT), size=700))
    def check(answer):
        sizes.append(answer[TERM].size)

    check()
    assert max(sizes) > 200


def test_a_report_shows_the_term():
    @given(PROGRAMS)
    def check(term):
        assert not (HD in parts(term) and NIL in parts(term))

    with pytest.raises(AssertionError) as caught:
        check()
    assert "term=hd nil" in "".join(caught.value.__notes__)


def test_a_judgment_without_answers_is_unsatisfiable():
    with pytest.raises(Unsatisfiable):
        given(answers(None, "|- ?M : a ->1 b"))(lambda _: None)()


def test_hypothesis_is_needed_by_nothing_else():
    script = (
        "import sys; sys.modules['hypothesis'] = None; import strictum; strictum.falsify;"
        "print('loaded'); import strictum.strategies"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=False
    )
    assert done.stdout == "loaded\n"
    assert "with its extra" in done.stderr
