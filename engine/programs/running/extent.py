"""The part of a program that a goal can reach, and what it may put into a context."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from strictum.calculus.syntax.terms import Parameter
from strictum.core.errors import InputError
from strictum.core.recursion import reachable
from strictum.programs.arithmetic import is_built_in
from strictum.programs.model import (
    TRUE,
    Assume,
    Call,
    Clause,
    Equal,
    Forall,
    Goal,
    Not,
    Predicate,
    Program,
    Unsupported,
    conjuncts,
    subgoals,
)
from strictum.programs.running.contexts import Hypothesis
from strictum.programs.running.terms import Sort, sort_of
from strictum.programs.terms import called, flex, mentioned, names_of, terms_of


def obstacle(program: Program, predicate: Predicate) -> InputError | None:
    """The reason why the predicate's own clauses cannot run, if there is one."""
    refusal = f"{predicate.name} cannot run"

    def callees(name: str) -> set[str]:
        return set() if program.predicates[name].skipped else mentioned(program.predicates[name])

    if predicate.skipped or predicate.commits:
        reason = predicate.skipped or "it is %deterministic, which is a cut"
        return InputError(f"{refusal}: {reason}", predicate.place)
    for clause in predicate.clauses:
        for goal in subgoals(clause.body):
            if isinstance(goal, Unsupported):
                return InputError(f"{refusal}: in {clause.name}, {goal.reason}", clause.place)
            if isinstance(goal, Not) and predicate.name in reachable(called(goal), callees):
                return InputError(f"{refusal}: it rests on its own negation", clause.place)
    return None


def runnable(program: Program) -> list[str]:
    """The predicates that neither have an obstacle nor lead to one."""
    users: dict[str, list[str]] = {name: [] for name in program.predicates}
    for name, predicate in program.predicates.items():
        for other in () if predicate.skipped else mentioned(predicate):
            users[other].append(name)
    stuck = (name for name, predicate in program.predicates.items() if obstacle(program, predicate))
    lost = set(reachable(stuck, users.__getitem__))
    return [name for name in program.predicates if name not in lost and not is_built_in(name)]


def free_names(goal: Goal) -> list[str]:
    """The variables and parameters of a goal, apart from those that it binds itself."""
    own = {inner.parameter.name for inner in subgoals(goal) if isinstance(inner, Forall)}
    own.update(*(inner.clause.variables for inner in subgoals(goal) if isinstance(inner, Assume)))
    return [name for name in names_of(terms_of(goal)) if name not in own]


class Extent:
    """All that the body of a clause can reach in a `world`: predicates, hypotheses and sorts.

    Only the predicates `in_contexts` are ever asked in a context that is not empty.
    """

    def __init__(self, program: Program, asked: Clause, world: Sequence[Clause] = ()) -> None:
        self._program = program
        for clause in (asked, *world):
            for goal in subgoals(clause.body):
                if isinstance(goal, Unsupported):
                    raise InputError(f"this cannot run: {goal.reason}", clause.place)
        start = mentioned(Predicate("", None, clauses=[asked, *world]))
        names = reachable(sorted(start), lambda name: sorted(self._mentioned(name)))
        self.predicates = [program.predicates[name] for name in names]
        self.hypotheses: dict[str, Hypothesis] = {}
        self.sorts = {sort_of(type_): None for p in self.predicates for type_ in p.types}
        self.parameters: dict[Sort, None] = {}
        self._names: dict[int, str] = {}
        self._keys: dict[str, list[int]] = {}
        inside = list(self._read(asked, "the goal"))
        for at, block in enumerate(world):
            inside += [*self._read(block, f"the block {at}"), *start]
        for predicate in self.predicates:
            for at, clause in enumerate(predicate.clauses, 1):
                inside += self._read(clause, f"{predicate.name} {at}")
        self.in_contexts = set(reachable(inside, self._mentioned))

    def _mentioned(self, name: str) -> set[str]:
        if fault := obstacle(self._program, predicate := self._program.predicates[name]):
            raise fault
        return mentioned(predicate)

    def _read(self, clause: Clause, place: str) -> Iterator[str]:
        """Note the sorts and hypotheses of a clause, and yield its calls in larger contexts."""
        sorts = {name: sort_of(type_) for name, type_ in clause.variables.items()}
        for at, goal in enumerate(subgoals(clause.body)):
            match goal:
                case Equal(type=type_):
                    self.sorts[sort_of(type_)] = None
                case Forall(parameter, type_, _):
                    sorts[parameter.name] = sort_of(type_)
                    self.parameters[sorts[parameter.name]] = None
                case Assume(inner, _):
                    sorts |= {name: sort_of(type_) for name, type_ in inner.variables.items()}
                    self._note(inner, f"{place}.{at}", sorts)
            yield from called(goal) if isinstance(goal, Forall | Assume) else ()
        self.sorts |= dict.fromkeys(sorts.values())

    def _note(self, clause: Clause, name: str, sorts: dict[str, Sort]) -> None:
        """Note a hypothesis. All atoms of one predicate are instances of the same hypothesis."""
        if clause.variables or conjuncts(clause.body):
            free = {x: sorts[x] for x in free_names(Assume(clause, TRUE))}
            self.hypotheses[name] = Hypothesis(clause, free)
        else:
            name = clause.head.predicate
            types = self._program.predicates[name].types
            free = {f"X{at}": sort_of(type_) for at, type_ in enumerate(types, 1)}
            keys = [at for at, M in enumerate(clause.head.arguments) if isinstance(M, Parameter)]
            keys = self._keys[name] = [at for at in self._keys.get(name, keys) if at in keys]
            atom = Clause(Call(name, tuple(map(flex, free))))
            self.hypotheses[name] = Hypothesis(atom, free, min(keys, default=None))
        self._names[id(clause)] = name

    def name_of(self, hypothesis: Clause) -> str:
        return self._names[id(hypothesis)]
