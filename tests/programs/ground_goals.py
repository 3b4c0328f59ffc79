"""Small ground goals, written for Elpi."""

from random import Random

from strictum.calculus.crosschecking.brute_force import small_terms
from strictum.calculus.syntax.terms import Bound, Lam, spine
from strictum.programs.heads import GOALS, goal_space
from strictum.programs.languages.reading import read_program


def in_elpi(term):
    if isinstance(term, Lam):
        return f"(v{term.variable.level}\\ {in_elpi(term.body)})"
    head, arguments = spine(term)
    name = f"v{head.level}" if isinstance(head, Bound) else head.name
    name = {"nil_nat": "nil", "cons_nat": "cons"}.get(name, name)
    return f"({' '.join([name, *map(in_elpi, arguments)])})" if arguments else name


def ground_arguments(files, name, most=500, largest=14, given=None):
    """All the smallest tuples, and a sample of larger ones. `given` cuts them short."""
    loaded = read_program(files)
    space = goal_space(loaded.signature, loaded.predicates[name].types[:given], None)
    goals = small_terms(space.signature, (), GOALS, largest, 8 * most)
    goals = goals[:most] + Random(0).sample(goals[most:], min(most // 2, len(goals[most:])))
    return [" ".join(map(in_elpi, spine(goal)[1])) for goal in goals]


def assert_complementary(elpi, text, name, arguments, *, both_occur=True, spelled=None):
    answers = elpi(text, [(f"{spelled or name} {a}", f"not_{name} {a}") for a in arguments])
    assert [a for a, (p, not_p) in zip(arguments, answers, strict=True) if p == not_p] == []
    assert len(set(answers)) == 1 + both_occur
