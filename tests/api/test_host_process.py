"""Strictum inside another program: interrupts, memory that is given back, and errors in pools."""

import gc
import pickle
import signal
import sys
import weakref
from random import Random

import pytest
from conftest import ROOT
from kanren import var

import strictum
from strictum import Judgment, Rule, metas, unless
from strictum.core.budget import Meter, running_meter
from strictum.core.errors import StrictumError

TYPING = ROOT / "docs" / "examples" / "typing.elpi"


@pytest.mark.slow
@pytest.mark.parametrize("engine", ["rules", "kanren"])
def test_no_interrupt_is_lost(monkeypatch, engine):
    """One that falls into a weak reference's callback would only be reported, and not raised."""
    program, random, lost = strictum.load_program(TYPING), Random(0), []
    monkeypatch.setattr(sys, "unraisablehook", lost.append)

    def search():
        signal.setitimer(signal.ITIMER_VIRTUAL, random.uniform(0.005, 0.03))
        for _ in strictum.query(program, "of M T", engine=engine):
            assert not lost

    before = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    try:
        for _ in range(40):
            with pytest.raises(KeyboardInterrupt):
                search()
            assert running_meter() is None
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)


@pytest.mark.parametrize("engine", ["rules", "kanren"])
def test_a_program_that_was_queried_is_freed(engine):
    def objects_after(times):
        for _ in range(times):
            program = strictum.load_program(TYPING)
            assert list(strictum.query(program, "of unit T", engine=engine))
        last = weakref.ref(program)
        del program
        while gc.collect():
            pass
        assert last() is None
        return len(gc.get_objects())

    before = objects_after(2)
    assert objects_after(10) - before < 100


def classes_below(kind):
    return {kind}.union(*map(classes_below, kind.__subclasses__()))


def test_an_error_with_its_own_arguments_crosses_a_pickle():
    (x,), h, g = metas("x"), Judgment("h", "{}"), Judgment("g", "{}")
    h.define(Rule("a", conclusion=h(0)))
    g.define(Rule("a", unless(h(x)), conclusion=g(x)))
    failing = [
        lambda: list(strictum.query(None, g(var()))),
        lambda: strictum.parse_context(strictum.load("lambda"), "x : : exp"),
        lambda: strictum.load_program(ROOT / "absent.elf"),
        lambda: list(strictum.query(None, h(var()), budget=strictum.Budget(None, 0))),
    ]
    for request in failing:
        with pytest.raises(StrictumError) as raised:
            request()
        copy = pickle.loads(pickle.dumps(raised.value))
        assert (type(copy), str(copy)) == (type(raised.value), str(raised.value))


def test_every_class_of_errors_can_be_unpickled():
    for kind in classes_below(StrictumError):
        assert type(pickle.loads(pickle.dumps(kind.__new__(kind, "why")))) is kind


def test_an_interrupt_leaves_no_meter_running():
    """Or each later request would share its budget. One comes at each call in turn."""
    for calls in range(1, 20):
        remaining = iter(range(calls, -1, -1))

        def interrupt(*_, remaining=remaining):
            if not next(remaining):
                raise KeyboardInterrupt

        stream = Meter(strictum.Budget()).stream(iter(range(100)))
        sys.settrace(interrupt)
        try:
            list(stream)
        except KeyboardInterrupt:
            assert running_meter() is None
        else:
            pytest.fail("no interrupt came")
        finally:
            sys.settrace(None)
