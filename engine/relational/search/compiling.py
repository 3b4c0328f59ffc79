"""Plans as Python functions.

In a plan each metavariable is either ground or met for the first time, so unifying
comes down to taking values apart and comparing them. A rule runs straight through as
long as each premise has one answer, at hand; otherwise it leaves a frame, to be
resumed at that stage. From `plus(l, m, n)` to `plus(S(l), m, S(n))` in mode `++-`
the code is, with better names:

    def run(forest, frame, found):
        stage = frame[2]
        if stage == 0:
            _, subgoal, _ = frame
            _, first, m = subgoal.key
            if first.__class__ is not S: return
            l, = first.fields
            premise = forest.subgoals.get(key := (plus, l, m)) or forest.open(key)
            if (found := premise.settled) is None:
                return forest.consume(premise, (run, subgoal, 1, m, l, premise))
        elif stage == 1:
            _, subgoal, _, m, l, premise = frame
        n, = found
        forest.conclude(subgoal, (S(n),), Proof(rule, (premise.answer(found),)))

No name or value of the user's is written into the code; it reaches them by number.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial
from itertools import count, groupby
from typing import Any, NamedTuple, get_args

from strictum.core.bindings import Bindings, resolve, unify
from strictum.core.nodes import Node, Term, Unknown, charged, is_ground, is_variable, variables
from strictum.core.sequences import Cell, items_of, uncons
from strictum.relational.language.clauses import RULE, Clause, Premise, Role
from strictum.relational.language.rules import (
    INPUTS,
    Σ,
    Condition,
    Lemma,
    Partial,
    Solver,
    Values,
    pick,
)
from strictum.relational.search.forest import Forest, Frame, Proof, Starter, Subgoal
from strictum.relational.values.foreign import ALIKE
from strictum.relational.values.states import Meta


class Step(NamedTuple):
    """A premise, the mode that it runs in, and for a judgment the `call` that solves it."""

    premise: Premise
    mode: str
    call: Starter | None

    @property
    def function(self) -> Solver:
        """The function that solves this step, which must be a side condition."""
        assert isinstance(self.premise.relation, Condition)
        return self.premise.relation.planned(self.mode)


class Plan:
    """A rule in one mode: match the inputs, run the steps, read off the outputs."""

    def __init__(self, clause: Clause, mode: str, steps: Sequence[Step]) -> None:
        self.clause, self.mode, self.steps = clause, mode, steps

    @cached_property
    def run(self) -> Callable[[Forest, Frame, Term], None]:
        return _compile_plan(self)


def _same(left: Term, right: Term) -> bool:
    """Whether two distinct ground values unify. Two contexts can be equal as sets, for example."""
    if isinstance(left, Node) and isinstance(right, Node) and left.size != right.size:
        return False
    return unify(left, right, {})


def _matched(pattern: Node, unknowns: Values, value: object) -> Values | None:
    bindings: Bindings = {}
    return resolve(unknowns, bindings) if unify(pattern, value, bindings) else None


class _Code:
    """The source of one function as it is written, and the values that its names stand for."""

    def __init__(self, header: str) -> None:
        self.lines, self.indent = [f"def {header}:"], 1
        self.scope: dict[str, Any] = {
            "same": _same,
            "Proof": Proof,
            "items_of": items_of,
            "uncons": uncons,
        }
        self.known: dict[Unknown, str] = {Σ: "forest.signature"}
        self.carried: list[str] = []  # The local names that a frame has to keep.
        self._numbers = count()

    def function(self, name: str) -> Any:
        exec("\n".join(self.lines), self.scope)
        return self.scope[name]

    def add(self, *lines: str) -> None:
        self.lines += ("    " * self.indent + line for line in lines)

    def name(self) -> str:
        return f"v{next(self._numbers)}"

    def constant(self, value: object) -> str:
        self.scope[name := f"c{id(value)}"] = value
        return name

    def build(self, pattern: Any) -> str:
        if is_variable(pattern):
            return self.known[pattern]
        if is_ground(pattern):
            return self.constant(pattern)
        if isinstance(pattern, Node) and pattern._indivisible:
            children = self.build_all(tuple(pattern._children()))
            return f"{self.constant(pattern._with_children)}(({children}))"
        if type(pattern) is tuple:
            return f"{self.constant(charged)}(({self.build_all(pattern)}))"
        return f"{self.constant(pattern._make)}({self.build_all(pattern.fields)})"

    def build_all(self, patterns: Values) -> str:
        return "".join(f"{self.build(pattern)}, " for pattern in patterns)

    def match_all(self, patterns: Values, source: str, skipping: str = "") -> None:
        names = [self.name() for _ in patterns]
        self.add(f"[{skipping}{', '.join(names)}] = {source}")
        for pattern, name in zip(patterns, names, strict=True):
            self.match(pattern, name)

    def match(self, pattern: Any, name: str) -> None:
        if is_variable(pattern) and pattern not in self.known:
            self.known[pattern] = name
            self.carried.append(name)
        elif type(pattern) is str:
            self.add(f"if {name} != {self.constant(pattern)}: return")
        elif is_variable(pattern) or is_ground(pattern):
            value = self.build(pattern)
            self.add(f"if {name} is not {value} and not same({name}, {value}): return")
        elif type(pattern) is Cell:
            self.add(f"if (parts := uncons({name})) is None: return")
            self.match_all(pattern.fields, "parts")
        elif type(items := items_of(pattern)) is tuple:
            self.add(f"parts = items_of({name})")
            self.add(f"if parts.__class__ is not tuple or len(parts) != {len(items)}: return")
            self.match_all(items, "parts")
        elif pattern._indivisible or type(pattern) in ALIKE:
            unknowns = tuple(variables(pattern))
            self.add(f"parts = {self.constant(partial(_matched, pattern, unknowns))}({name})")
            self.add("if parts is None: return")
            self.match_all(unknowns, "parts")
        else:
            self.add(f"if {name}.__class__ is not {self.constant(type(pattern))}: return")
            self.match_all(pattern.fields, f"{name}.fields")

    def probes(self, pattern: Term, name: str) -> Iterator[str]:
        """Cheap tests that a value must pass to match: its class, and labels just below."""
        if isinstance(pattern, Meta) and pattern.sort is not object:
            yield f"isinstance({name}, {self.constant(get_args(pattern.sort) or pattern.sort)})"
        elif type(pattern) is str:
            yield f"{name} == {self.constant(pattern)}"
        elif isinstance(pattern, Node) and type(pattern) not in ALIKE:
            yield f"{name}.__class__ is {self.constant(type(pattern))}"
            for at, field in enumerate(pattern.fields):
                if type(field) is str:
                    yield f"{name}.fields[{at}] == {self.constant(field)}"


class _Entry(NamedTuple):
    tests: list[str]
    plan: Plan


def compile_start(
    plans: Sequence[Plan], mode: str, single: bool
) -> Callable[[Forest, Subgoal], None]:
    """A function that schedules the rules that may apply to a subgoal, with the first on top."""
    code = _Code("start(forest, subgoal)")
    names = [code.name() for _ in range(mode.count("+"))]
    code.add(f"[_, {', '.join(names)}] = subgoal.key", f"subgoal.single = {single}")
    inputs = [zip(pick(plan.clause.conclusion, mode, "+"), names, strict=True) for plan in plans]
    entries = [
        _Entry([test for pattern, name in given for test in code.probes(pattern, name)], plan)
        for plan, given in zip(plans, inputs, strict=True)
    ]
    # Neighbouring rules for one constructor share the test for it.
    for shared, group in groupby(reversed(entries), lambda entry: entry.tests[:1]):
        code.add(f"if {' and '.join(shared) or True}:")
        for tests, plan in group:
            task = f"(({code.constant(plan)}.run, subgoal, 0), None)"
            code.add(f"    if {' and '.join(tests[1:]) or True}: forest.agenda.append({task})")
    return code.function("start")  # type: ignore[no-any-return]


def _compile_plan(plan: Plan) -> Callable[[Forest, Frame, Term], None]:
    code, answers = _Code("run(forest, frame, found)"), {}
    code.add("stage, proving = frame[2], forest.proving", "if stage == 0:")
    code.indent += 1
    code.add("subgoal = frame[1]")
    code.match_all(pick(plan.clause.conclusion, plan.mode, "+"), "subgoal.key", skipping="_, ")
    for stage, step in enumerate(plan.steps, 1):
        if not step.call and isinstance(solve := step.function, Partial):
            inputs = code.build_all(pick(step.premise.arguments, step.mode, INPUTS))
            value = code.name()
            code.add(f"if ({value} := {code.constant(solve.function)}({inputs})) is None: return")
            code.match(*pick(step.premise.arguments, step.mode, "-"), value)  # type: ignore[call-arg]
            continue
        frame = _ask(code, step, stage)
        code.indent -= 1
        code.add(f"elif stage == {stage}: _, subgoal, _, {frame} = frame", f"if stage <= {stage}:")
        code.indent += 1
        code.match_all(pick(step.premise.arguments, step.mode, "-"), "found")
        if step.premise.role is Role.STEP:
            answer = answers[step.premise.position] = code.name()
            code.add(
                f"{answer} = proving and (premise.answers.get(found) or premise.answer(found))"
            )
            code.carried.append(answer)
    premises = "".join(f"{answers[position]}, " for position in sorted(answers))
    rule = code.known.get(RULE) or code.constant(plan.clause.rule)
    proof = f"Proof({rule}, ({premises})) if proving else None"
    outputs = code.build_all(pick(plan.clause.conclusion, plan.mode, "-"))
    code.add(f"forest.conclude(subgoal, ({outputs}), {proof})")
    return code.function("run")  # type: ignore[no-any-return]


def _ask(code: _Code, step: Step, stage: int) -> str:
    """Write the code that gets `found` for a premise or leaves a frame.

    Return the frame's names.
    """
    premise, mode, call = step
    inputs = code.build_all(pick(premise.arguments, mode, INPUTS))
    carried = "".join(f"{name}, " for name in code.carried + (["premise"] if call else []))
    frame = f"(run, subgoal, {stage}, {carried})"
    if call:
        code.add(
            f"key = ({code.constant(call)}, {inputs})",
            "premise = forest.subgoals.get(key) or forest.open(key)",
            f"if (found := premise.settled) is None: return forest.consume(premise, {frame})",
        )
    else:
        decisive = isinstance(premise.written, Lemma) and premise.written.decisive
        code.add(
            f"options = {code.constant(step.function)}({inputs})",
            "if options.__class__ is not list or len(options) > 1:",
            f"    return forest.choose({frame}, iter(options), {decisive})",
            "if not options: return",
            "[found] = options",
        )
    return carried
