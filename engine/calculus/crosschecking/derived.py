"""Judgments with zones that some rules derive, and their near misses.

What the paper derives shows a variation to be too strict, and what that derives, too lax.
Every zone has a variable, and unless a signature is given, every leaf of the term is one.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from random import Random

from strictum.calculus.crosschecking.brute_force import Scope
from strictum.calculus.crosschecking.generators import Generator, parameter_names
from strictum.calculus.crosschecking.problems import Trial
from strictum.calculus.notation.declarations import read_signature
from strictum.calculus.syntax.contexts import Context
from strictum.calculus.syntax.signatures import Signature
from strictum.calculus.syntax.statements import Form
from strictum.calculus.syntax.terms import App, Flex, Lam, Parameter, Term, make_arguments
from strictum.calculus.syntax.types import LABELS, ONE, ZERO, Atom, Label, Type
from strictum.core.budget import attempt
from strictum.core.errors import InputError, Source
from strictum.core.nodes import Hole, parts
from strictum.falsification.choosers import AtRandom, Swarm
from strictum.falsification.coverage import uses
from strictum.falsification.descent import Descent
from strictum.relational.language.rules import Rule
from strictum.relational.language.variations import Calculus
from strictum.rules import JUDGMENTS, paper

_EVERY_LABEL = """
    a : type.
    c0 : a ->1 a ->0 a.  c1 : a ->0 a ->1 a.  c2 : a ->1 a ->u a.  c3 : a ->u a ->1 a.
    c4 : a ->1 a ->1 a.  c5 : a ->0 a ->0 a.
    c6 : (a ->1 a) ->1 (a ->0 a) ->1 a.  c7 : (a ->0 a) ->1 (a ->u a) ->1 a.
    c8 : (a ->u a) ->1 (a ->1 a) ->1 a.
"""
_TRIES, _STEPS, _LARGEST = 8, 20_000, 60


class Derived:
    def __init__(self, signature: Signature | None, rules: Calculus) -> None:
        self._signature = signature or read_signature([Source("signature", _EVERY_LABEL)])
        self._rules, self._descent = rules, cache(self._new_descent)
        figures = [JUDGMENTS[form].name for form in Form if form.zones > 1]
        theirs, ours = (
            {(r.name, repr(r)) for j in figures for r in c[j].rules} for c in (paper, rules)
        )
        self._changed = {name for name, _ in theirs ^ ours}

    def problem(self, random: Random, form: Form) -> Trial | None:
        a, names = random.choice(self._signature.types), parameter_names(self._signature)
        zones = random.choice([(0, 1, 2), (0, 1, 2, 2)])
        places = dict(zip(map(Parameter, names), zones, strict=False))
        descent = self._descent(form, random.random() < 0.5, _zones(places, a), a)
        irrelevant = {x for x in places if places[x] == 1}
        if (term := self._term(random, descent, irrelevant)) is None:
            return None
        scope = tuple((x, a) for x in places)
        match random.randrange(10):
            case 0 if places:
                moved = random.choice(list(places))
                places[moved] = (places[moved] + random.choice([1, 2])) % 3
            case 1:
                term = Generator(random, self._signature).damaged(term, scope)
            case 2 | 3:
                term = _at_a_variable(random, term, scope, partial(_swapped, random))
            case 4 | 5 if form is not Form.TYPING:
                term = _at_a_variable(random, term, scope, partial(_generalized, random))
        problem = Trial(self._signature, form, (*_zones(places, a), term, a))
        with suppress(InputError):  # A wrong rule may derive what cannot be written down.
            problem.statement()
            return problem
        return None

    def _new_descent(
        self, form: Form, is_varied: bool, zones: tuple[Context, ...], a: Atom
    ) -> Descent:
        judgment, term = (self._rules if is_varied else paper)[JUDGMENTS[form].name], Hole()
        return Descent(self._signature, [judgment(*zones, term, a)], (term,))

    def _term(self, random: Random, descent: Descent, irrelevant: set[Parameter]) -> Term | None:
        """If it can, one that has an irrelevant variable, and uses a rule that was changed."""
        term, best = None, -1
        for _ in range(_TRIES):
            root = AtRandom(random.randint(3, 16), Swarm(random, shunned=0))
            with attempt(_STEPS), suppress(InputError):
                found = next(descent.briefly(root), None)
                if found and 2 <= found[0].size <= _LARGEST:
                    used = {rule.name for rule in uses(root) if isinstance(rule, Rule)}
                    merit = bool(used & self._changed) + (not irrelevant.isdisjoint(parts(found)))
                    term, best = (found[0], merit) if merit > best else (term, best)
            if best > bool(self._changed):
                break
        return term


def _zones(places: dict[Parameter, int], a: Atom) -> tuple[Context, ...]:
    roster = Context.of((x, a) for x in places).roster
    return tuple(Context.of(((x, a) for x in places if places[x] == z), roster) for z in range(3))


def _at_a_variable(
    random: Random, term: Term, scope: Scope, change: Callable[[Term, Scope], Term]
) -> Term:
    """The term with one occurrence of a variable changed, if a random path ends in one."""
    match term:
        case App(function, argument, label) if random.randint(0, term.size) < function.size:
            return App(_at_a_variable(random, function, scope, change), argument, label)
        case App(function, argument, label):
            return App(function, _at_a_variable(random, argument, scope, change), label)
        case Lam(x, label, domain, body):
            inner = (*scope, (x, domain))
            return Lam(x, label, domain, _at_a_variable(random, body, inner, change))
    return change(term, scope) if isinstance(dict[Term, Type](scope).get(term), Atom) else term


def _swapped(random: Random, _: Term, scope: Scope) -> Term:
    variable: Term = random.choice(scope)[0]
    return variable


def _generalized(random: Random, x: Term, scope: Scope) -> Term:
    """E x¹, vacuous in all else, with one label drawn anew."""
    labels: dict[Term, Label] = {y: ONE if y is x else ZERO for y, _ in scope}
    labels[random.choice([x, *labels])] = random.choice(LABELS)
    return Flex("E", make_arguments(labels.items()))
