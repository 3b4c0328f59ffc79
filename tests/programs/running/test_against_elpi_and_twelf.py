"""Goals of random programs with binders have the answers that Elpi and Twelf give."""

import json
import re
import subprocess

import pytest
from conftest import DATA
from random_programs import InElpi, InTwelf

import strictum

# How many solutions Twelf 1.7.1 finds for each goal of `InTwelf(seed)`.
SOLUTIONS_IN_TWELF = json.loads((DATA / "twelf-solutions.json").read_text("utf-8"))
MOST_LISTED = 25


@pytest.mark.slow
@pytest.mark.parametrize("seed", SOLUTIONS_IN_TWELF)
def test_as_many_derivations_as_twelf_has_solutions(write, seed):
    made = InTwelf(int(seed))
    program = strictum.load_program(write("random.elf", made.text))
    assert [strictum.count(program, goal) for goal in made.queries] == SOLUTIONS_IN_TWELF[seed]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_each_derivation_can_be_saved_and_checked(write, seed):
    made = InTwelf(seed)
    program = strictum.load_program(write("random.elf", made.text))
    for goal, solutions in zip(made.queries, SOLUTIONS_IN_TWELF[str(seed)], strict=True):
        if not solutions:
            assert strictum.why_not(program, goal).startswith("no derivation")
        elif solutions <= MOST_LISTED:
            assert len(derivations := list(strictum.derive(program, goal))) == solutions
            assert strictum.check(strictum.to_json(program, derivations), program) is None


def holes_of(goal):
    return list(dict.fromkeys(re.findall(r"V\d+", goal)))


def answers_in_elpi(elpi, write, made):
    lines = [
        f"main :- {goal}, print {at}" + "".join(f' "|" {V}' for V in holes_of(goal)) + ", fail."
        for at, goal in enumerate(made.queries)
    ]
    file = write("goals.elpi", made.text + "\n".join([*lines, "main."]))
    ran = subprocess.run(
        [elpi, "-no-tc", "-test", file], capture_output=True, text=True, timeout=5, check=True
    )
    found = [[] for _ in made.queries]
    for answer in re.split(r"(?m)^(?=\d)", ran.stdout)[1:]:
        at, *values = answer.split("|")
        found[int(at)].append(values)
    return found


def spelled_alike(program, goal, values):
    """The answer to the equations, in which the goal only gives the types."""
    values = [re.sub(r"\b[VX]\d+", r"U\g<0>", value) for value in values]
    hidden = "".join(f"sigma {U}\\ " for U in set(re.findall(r"U[VX]\d+", " ".join(values))))
    equations = "".join(f", {V} = ({M})" for V, M in zip(holes_of(goal), values, strict=True))
    (answer,) = strictum.query(program, f"{hidden}(true; fail, {goal}){equations}")
    return str(answer)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(5, 26))  # Elpi does not come to an end on 4 and 26.
def test_the_answers_are_those_of_elpi(program, write, seed):
    made = InElpi(seed)
    loaded = strictum.load_program(write("random.elpi", made.text))
    for goal, expected in zip(
        made.queries, answers_in_elpi(program("elpi"), write, made), strict=True
    ):
        assert strictum.count(loaded, goal) == len(expected), goal
        if len(expected) <= MOST_LISTED:
            found = (
                [str(answer[V]) for V in holes_of(goal)] for answer in strictum.query(loaded, goal)
            )
            ours = [spelled_alike(loaded, goal, values) for values in found]
            assert set(ours) == {spelled_alike(loaded, goal, values) for values in expected}, goal
