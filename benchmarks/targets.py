"""The targets, each a ratio of measurements from one run."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from math import log

from benchmarks.binders import BINDERS, INDICES, SIZES, TITLES
from benchmarks.counterexamples import FOUND, NODES, TWIN
from benchmarks.coverage import PREDICATE_COUNTS
from benchmarks.measure import ELPI, Measurement
from benchmarks.models import MODELS
from benchmarks.programs import GOALS
from benchmarks.workloads import (
    BACKWARDS,
    BARE_RULES,
    BARE_THIN,
    BITS,
    COMMAND,
    FUNCTIONAL,
    PRUNED,
    REDEX,
    RULES,
    THIN,
    THIN_COMMAND,
    WORKLOADS,
    WRITTEN,
    Workload,
)


@dataclass(frozen=True)
class Target:
    """`measured` is `None` if a contestant was absent. Without a `bound`, it is only a figure."""

    what: str
    measured: float | None
    bound: float | None = None
    at_least: bool = False

    @property
    def verdict(self) -> str:
        if self.measured is None:
            return "not measured"
        if self.bound is None:
            return ""
        holds = self.measured >= self.bound if self.at_least else self.measured <= self.bound
        return "met" if holds else "MISSED"


_AGAINST_START_UP = [
    ("B", 1, 5), ("S", 1, 30), ("strict-variables", 7, 20), ("labelling", 30, 3),
    ("count-size", 100, 20), ("random", 60, 20), ("type-error", 30, 3), ("count-typed", 10, 50),
    ("generate", 40, 30), ("quine", 1, 30), ("programs", 99, 30), ("twine", 1, 150),
    ("once-counted", 20, 1.5),
]  # fmt: skip
_THIN_AGAINST_START_UP = [
    ("quine", 1, 5), ("programs", 99, 10), ("twine", 1, 60), ("once-counted", 20, 10),
]  # fmt: skip
_ON_FIGURE_1 = [
    ("once", 6, THIN, RULES, "both with the lemma"),
    ("twice", 5, BARE_RULES, WRITTEN, "neither with the lemma"),
    ("twice", 5, BARE_RULES, REDEX, "neither with the lemma"),
    ("once", 6, BARE_RULES, RULES, "what the lemma buys"),
    ("once", 6, BARE_THIN, THIN, "what the lemma buys"),
]
_AGAINST_PROLOG = [
    ("not-deep", 300, 10), ("not-wide", 300, 8), ("strict-meet", 12, 10),
    ("typable", 8, 12), ("typable", 9, 12), ("reached", 5000, 20), ("reached", 50_000, 20),
    ("reaching", 5000, 20), ("reaching", 50_000, 20), ("zebra", 1, 30), ("factors", 1001, 30),
]  # fmt: skip


def _title(name: str, size: int) -> str:
    return re.sub(r"\bn\b", str(size), next(w.title for w in WORKLOADS if w.name == name))


def _input_length(workload: Workload, size: int) -> int:
    return len(workload.problem(size).text)


def _on_bugs(hunts: Sequence[Measurement]) -> Iterator[Target]:
    ours, theirs = ([m for m in hunts if m.size and m.contestant == c] for c in (RULES, REDEX))
    yield Target("bugs found", sum(m.results == FOUND for m in ours), len(ours), True)
    yield Target("right models refuted", sum(m.results == FOUND for m in hunts if not m.size), 0)
    lead = sum(m.seconds for m in theirs) / sum(m.seconds for m in ours)
    yield Target("total time to find the bugs: Redex / rules", lead or None, 10, True)


def targets(measurements: Sequence[Measurement]) -> Iterator[Target]:
    found = {(m.workload, m.size, m.contestant): m for m in measurements}

    def ratio(
        top: tuple[str, int, str], bottom: tuple[str, int, str], of: str = "seconds"
    ) -> float | None:
        if top not in found or bottom not in found:
            return None
        return float(getattr(found[top], of) / getattr(found[bottom], of))

    def worst(ratios: Iterator[float | None]) -> float | None:
        return max(filter(None, ratios), default=None)

    for name, size, top, bottom, remark in _ON_FIGURE_1:
        figure = ratio((name, size, top), (name, size, bottom))
        yield Target(f"{name}-{size}, {remark}: {top} / {bottom}", figure)
    for peer in (PRUNED, BITS):
        counting = ratio(("count", 14, RULES), ("count", 14, peer), "process")
        yield Target(f"counting twice-14, whole process: rules / {peer}", counting, 5)
    yield Target("first of twice-30 / once-60", ratio(("first", 30, RULES), ("once", 60, RULES)), 3)
    streaming = ratio(("stream", 5000, RULES), ("stream", 500, RULES), "megabytes")
    yield Target("memory for 5,000 / 500 streamed derivations", streaming, 1.2)

    yield Target(
        "all derivations of twice-14: rules / Prolog pruned",
        ratio(("twice", 14, RULES), ("twice", 14, PRUNED)),
        3.5,
    )
    for name, size, bound in _AGAINST_PROLOG:
        against_prolog = ratio((name, size, RULES), (name, size, WRITTEN))
        yield Target(f"{_title(name, size)}: rules / Prolog as written", against_prolog, bound)
    yield Target(
        "the first 5,420 closed terms: Prolog backwards, without guides / rules, with them",
        ratio(("closed-terms", 6, BACKWARDS), ("closed-terms", 6, RULES)),
        3,
        True,
    )
    for name, size, bound in _AGAINST_START_UP:
        whole = ratio((name, size, COMMAND), ("start-up", 1, COMMAND))
        yield Target(f"{_title(name, size)} / start-up", whole, bound)
    for name, size, bound in _THIN_AGAINST_START_UP:
        whole = ratio((name, size, THIN_COMMAND), ("start-up", 1, COMMAND))
        yield Target(f"{_title(name, size)}, thin driver / start-up", whole, bound)
    for key in (("typable", 9, RULES), ("count-typed", 10, COMMAND)):
        yield Target(f"MB for {_title(*key[:2])}", found[key].megabytes, 100)

    rate = ratio(("nodes", NODES, REDEX), ("nodes", NODES, RULES))
    yield Target("nodes of well-typed terms each second: rules / Redex", rate, 3, True)
    yield from _on_bugs([m for m in measurements if m.workload in MODELS])
    twin = ratio((TWIN, 0, RULES), ("stlc+lists", 0, RULES))
    yield Target("testing stlc+lists: in λProlog / in Python", twin, 2)

    for name, sizes in SIZES.items():
        small, large = (re.sub(r"\bn\b", f"{n:,}", TITLES[name]) for n in (sizes[0], sizes[-1]))
        by_hand = ratio((name, sizes[-1], BINDERS), (name, sizes[-1], INDICES))
        yield Target(f"System F, {large}: binders / indices", by_hand, 2)
        if name != "generated":
            redex = ratio((name, sizes[0], BINDERS), (name, sizes[0], REDEX))
            yield Target(f"System F, {small}: binders / Redex", redex, 1)
    growth = ratio(("nested", 10_000, BINDERS), ("nested", 1000, BINDERS))
    yield Target("System F, typing 10,000 / 1,000 nested binders", growth, 15)

    seeded = (
        ratio(key, ("start-up", 1, COMMAND), "process") for key in found if key[0] == "seeded"
    )
    yield Target("refuting a theorem with a seeded bug, worst of ten / start-up", worst(seeded), 60)
    negation = found["negate", 43, RULES]
    yield Target(
        "declarations in the negation of an evaluator of 43 clauses", int(negation.results), 19_999
    )
    whole = ratio(("negate", 43, RULES), ("start-up", 1, COMMAND), "process")
    yield Target("writing that negation / start-up", whole, 100)
    for name, (title, _, (small, large)) in GOALS.items():
        shown = re.sub(r"\bn\b", f"{large:,}", title)
        for what, of in (("solving", "seconds"), ("whole run", "process")):
            against_elpi = ratio((name, large, RULES), (name, large, ELPI), of)
            yield Target(f"{shown}, {what}: rules / Elpi", against_elpi, 20)
        ours, theirs = (ratio((name, large, who), (name, small, who)) for who in (RULES, ELPI))
        yield Target(
            f"its growth from {small:,}: rules / Elpi", ours and theirs and ours / theirs, 2
        )

    deep = [(w.name, e) for w in WORKLOADS for e in (RULES, FUNCTIONAL) if w.deep and e in w.sizes]
    for what, of in (("time", "with_text"), ("memory", "megabytes")):
        growth = worst(
            ratio((name, 10_000, engine), (name, 1000, engine), of) for name, engine in deep
        )
        yield Target(f"{what} at depth 10,000 / 1,000, worst case", growth, 15)
    for what, of in (("time", "seconds"), ("memory", "megabytes")):
        growth = ratio(("deep-hole", 10_000, RULES), ("deep-hole", 1000, RULES), of)
        yield Target(f"{what} to fill a hole 10,000 / 1,000 deep", growth, 15)
    yield Target(
        "MB at depth 10,000, worst case", max(found[n, 10_000, e].megabytes for n, e in deep), 500
    )

    def exponent(
        name: str, small: int, large: int, measure: Callable[[int], float], engine: str = FUNCTIONAL
    ) -> float | None:
        growth = ratio((name, large, engine), (name, small, engine))
        return growth and log(growth) / log(measure(large) / measure(small))

    yield Target("functional count: exponent in the term", exponent("count", 300, 3000, float), 1.2)
    outputs = [
        exponent("not-deep", 100, 300, lambda n: n * n),
        exponent("not-wide", 100, 300, lambda n: n * n),
        exponent("strict-meet", 9, 12, lambda n: n * 2**n),
    ]
    yield Target(
        "functional Not and intersection: exponent in the output", worst(iter(outputs)), 1.2
    )
    inputs = (
        exponent(w.name, min(sizes), max(sizes), partial(_input_length, w), engine)
        for w in WORKLOADS
        for engine, (sizes, _) in w.sizes.items()
        if w.task == "sets"
    )
    yield Target("set questions: exponent in the input", worst(inputs), 2)

    for size, flags in enumerate(["", " with --all-inputs --closed"]):
        developments = (key for key in found if key[:2] == ("cover", size))
        slowest = worst(ratio(key, ("cover", size, "start-up")) for key in developments)
        yield Target(f"cover{flags}: slowest development / start-up", slowest, 5)
    for key in (key for key in found if key[0] == "cover-hard" and key[2] != "start-up"):
        yield Target(f"cover {key[2]} / start-up", ratio(key, ("cover-hard", 0, "start-up")), 10)
    few, *_, many = PREDICATE_COUNTS
    growth = ratio(("cover-many", 0, str(many)), ("cover-many", 0, str(few)))
    yield Target(f"cover on {many:,} / {few:,} predicates", growth, many / few * 1.1)
