"""A coverage-guided fuzzer: mutate inputs, check them forwards, and keep what is new."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, suppress
from itertools import chain, islice
from random import Random
from typing import NamedTuple

from strictum.core.budget import attempt, spend
from strictum.core.names import free_names
from strictum.core.nodes import Node, parts, size_of
from strictum.falsification.coverage import Corpus, CorpusEntry, features_of, steps_below
from strictum.falsification.drawing import Drawing, NoTermError
from strictum.falsification.forwards import Forwards, ModedGoal, PartialCase
from strictum.falsification.mutations import Mutations
from strictum.falsification.places import Nonterminals, Place, is_well_formed, places_in
from strictum.falsification.sorts import Sort, SortInference
from strictum.relational.language.rules import Goal, Rule, Values
from strictum.relational.language.sorting import strays
from strictum.relational.search.forest import Answer, Forest
from strictum.relational.search.problem import clause_of

_LARGEST, _LARGEST_SHRUNK = 60, 200  # Sizes of inputs. A large case is slow, and seldom shows more.
_STEPS_PER_CHECK, _STEPS_PER_MUTATION = 4000, 10
_MOST_PARTIALS = 16  # The most cases that one input gives, if its premises have many answers.
_CHILDREN = 4  # The mutants of one parent.
_AGAIN, _FROM_SCRATCH = 0.25, 0.03  # The chances of a further change, and of a wholly new input.
_REMEMBERED = 20_000  # This many inputs are remembered, so as not to try them twice.


class Checked(NamedTuple):
    """A case, with the `answers` that derive its premises, and its conclusion if that `holds`.

    If the conclusion was not seen to hold, the ordinary search has to decide it.
    """

    values: Values
    answers: tuple[Answer, ...]
    holds: bool


class Fuzzer:
    """Makes cases from cases.

    The last goal is the conclusion, and `rules` has all that they reach.
    """

    def __init__(
        self,
        forwards: Forwards,
        conclusion: ModedGoal | None,
        goals: Sequence[Goal],
        rules: Iterable[Rule],
        random: Random,
    ) -> None:
        self._conclusion = conclusion
        self._forwards, self._random, metas = forwards, random, forwards.metas
        nonterminals = Nonterminals(sorts := SortInference(goals))
        self._sort_of = {meta: nonterminals.of(sorts.metas.get(meta) or Sort()) for meta in metas}
        self._sorts = [self._sort_of[meta] for meta in forwards.inputs]
        self._drawing = Drawing(random, nonterminals.made.values())
        self._mutations = Mutations(self._drawing, list(nonterminals.made.values()), rules)
        self._strays = strays(clause_of(goals[:-1], metas))
        self._tried: set[Values] = set()
        self._seeds: list[Values] = []
        self._candidates = self._seeds_and_mutants()
        self.corpus = Corpus()

    def add_seed(self, values: Values) -> None:
        """Take up a case that another search has found."""
        self._seeds.append(self._inputs_of(values))

    def _inputs_of(self, values: Values) -> Values:
        return tuple(values[self._forwards.metas.index(meta)] for meta in self._forwards.inputs)

    def next_cases(self) -> list[Checked]:
        """Try one more input, and return the cases that it gives."""
        spend(_STEPS_PER_MUTATION)
        inputs = next(self._candidates)
        if inputs is None or size_of(inputs) > _LARGEST or inputs in self._tried:
            return []
        if len(self._tried) > _REMEMBERED:
            self._tried.clear()
        self._tried.add(inputs)
        return self._checked(inputs)

    def _seeds_and_mutants(self) -> Iterator[Values | None]:
        random, drawing = self._random, self._drawing
        while True:
            while self._seeds:
                yield self._seeds.pop()
            if not self.corpus.features or random.random() < _FROM_SCRATCH:
                drawing.names, inputs = (), None
                with suppress(NoTermError):
                    inputs = tuple(drawing.new(s, (), random.randrange(5)) for s in self._sorts)
                yield inputs
            else:
                places = self._opened(parent := self.corpus.parent(random).inputs)
                yield from (self._mutant(parent, places) for _ in range(_CHILDREN))

    def _opened(self, inputs: Values) -> list[Place]:
        """The places to change. New terms may have the free variables of these inputs."""
        self._drawing.names = sorted(free_names(inputs), key=_spelling)
        return places_in(inputs, self._sorts)

    def _mutant(self, inputs: Values, places: list[Place]) -> Values | None:
        with suppress(NoTermError, RecursionError):
            inputs = self._mutations.mutant(inputs, places)
            while self._random.random() < _AGAIN and size_of(inputs) < _LARGEST:
                inputs = self._mutations.mutant(inputs, places_in(inputs, self._sorts))
            return inputs
        return None

    def _checked(self, inputs: Values) -> list[Checked]:
        """The cases with these inputs that are found quickly. Their features are offered to the
        corpus.

        A feature counts apart for each goal that has it, and for whether all premises hold.
        """
        forwards, corpus, found = self._forwards, self.corpus, list[Checked]()
        forest, kept = Forest(forwards.signature), CorpusEntry(inputs, size_of(inputs))
        start = PartialCase(dict(zip(forwards.inputs, inputs, strict=True)))
        with attempt(_STEPS_PER_CHECK), closing(forest):
            for case in islice(forwards.partials(forest, start), _MOST_PARTIALS):
                answers, before = case.answers, kept.features
                if len(answers) < len(forwards.premises):
                    corpus.offer(kept, (len(answers) - 1, False), features_of(answers[-1]))
                elif self._is_proper(values := tuple(map(case.values.get, forwards.metas))):
                    found.append(Checked(values, answers, holds=False))
                    if self._conclusion and (proof := self._conclusion.answer(forest, case)):
                        found[-1] = Checked(values, answers := (*answers, proof), holds=True)
                    for at, answer in enumerate(answers):
                        corpus.offer(kept, (at, True), features_of(answer))
                if kept.features > before:
                    sorts = list(map(self._sort_of.__getitem__, case.values))
                    places = places_in(tuple(case.values.values()), sorts)
                    self._drawing.remember(places, chain(*map(steps_below, answers)))
        return found

    def _is_proper(self, values: Values) -> bool:
        """Whether no value has a part that belongs elsewhere, such as the hole of a context."""
        if not is_well_formed(self._inputs_of(values), self._sorts):
            return False
        pairs = zip(values, self._strays, strict=False)
        return all(kinds.isdisjoint(map(type, parts(value))) for value, kinds in pairs)

    def shrink(self, values: Values, fails: Callable[[Values], bool]) -> None:
        """Go to smaller inputs that also have a failing case, until no single change gives any."""
        inputs: Values | None = self._inputs_of(values)
        while inputs is not None and size_of(inputs) <= _LARGEST_SHRUNK:
            smaller = self._mutations.smaller(inputs, self._opened(inputs))
            cases = (case for each in smaller for case in self._checked(each) if not case.holds)
            inputs = next((self._inputs_of(c.values) for c in cases if fails(c.values)), None)


def _spelling(variable: Node) -> tuple[str, str]:
    return type(variable).__name__, str(variable.fields[0])
