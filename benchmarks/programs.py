"""Large goals of one λProlog program, beside Elpi; and the negation of a large evaluator.

As a program, this is Strictum's contestant.
"""

import gc
import re
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from random import Random
from time import perf_counter
from typing import NamedTuple

from benchmarks.measure import (
    ELPI,
    STRICTUM,
    Measurement,
    Run,
    agreed,
    best_of,
    missing_package,
    run_process,
    whole_run,
)
from benchmarks.workloads import RULES
from strictum import load_program, query
from strictum.cli.main import COLLECTION_THRESHOLDS

_PROGRAM = Path(__file__).parent / "peers" / "language.elpi"


def _number(random: Random, size: int, depth: int = 0) -> str:
    """A term of type nat, in which half of the compounds are redexes."""
    if not size:
        return random.choice(["z", *(f"x{at}" for at in range(depth))])
    if size < 2 or random.random() < 0.3:
        return f"s ({_number(random, size - 1, depth)})"
    left = random.randint((size - 2) // 4, (size - 2) * 3 // 4)
    body, argument = _number(random, left, depth + 1), _number(random, size - 2 - left, depth)
    return f"app (lam x{depth}\\ {body}) ({argument})"


def _lets(n: int) -> str:
    """Each of n nested binders is used by the next."""
    opened = "".join(f"app (lam x{at + 1}\\ " for at in range(n))
    return opened + f"x{n}" + "".join(f") (s x{at})" for at in range(n - 1, 0, -1)) + ") z"


def _power(n: int) -> str:
    """The identity is applied n times, by a Church numeral that is a product of twos."""
    numeral = "lam f\\ f"
    for _ in range(n.bit_length() - 1):
        numeral = f"lam g\\ app (lam f\\ lam x\\ app f (app f x)) (app ({numeral}) g)"
    return f"app (app ({numeral}) (lam y\\ y)) z"


class Goals(NamedTuple):
    title: str
    goal: Callable[[int], str]
    sizes: tuple[int, int]


GOALS = {
    "type-random": Goals(
        "typing a random term of size n", lambda n: f"of ({_number(Random(0), n)}) R", (2000, 20000)
    ),
    "type-nested": Goals("typing n nested lets", lambda n: f"of ({_lets(n)}) R", (100, 1000)),
    "eval-random": Goals(
        "evaluating a random term of size n",
        lambda n: f"eval ({_number(Random(0), n)}) R",
        (2000, 20000),
    ),
    "eval-church": Goals(
        "evaluating the Church numeral n", lambda n: f"eval ({_power(n)}) R", (512, 4096)
    ),
}


def evaluator(operators: int) -> str:
    """In Twelf, with three clauses for each operator and one more. Two of the three overlap."""
    lines = [
        "nat : type. z : nat. s : nat -> nat. exp : type. num : nat -> exp. error : exp.",
        *(f"op{n} : exp -> exp -> exp. flag{n} : exp." for n in range(operators)),
        "eval : exp -> exp -> type. eval/num : eval (num N) (num N).",
    ]
    for n in range(operators):
        lines += [
            f"- : eval (op{n} A B) (num (s M)) <- eval A (num M) <- eval B (num (s N)).",
            f"- : eval (op{n} (num z) (num z)) flag{n}.",
            f"- : eval (op{n} A error) error <- eval A (num N).",
        ]
    return "\n".join(lines)


def measure(workload: str, size: int, contestant: str, scratch: Path) -> Measurement:
    """Both check the goal's types, and search until they know that there is no other answer."""
    goal, file = GOALS[workload].goal(size), scratch / "goal.elpi"
    command: list[object] = [sys.executable, "-m", __name__, file]
    if contestant == ELPI:
        goal = _PROGRAM.read_text("utf-8") + (
            f"main :- gettimeofday T, ({goal}, print R, fail; true),\n"
            "  gettimeofday U, D is U - T, print D."
        )
        command = ["sh", "-c", 'ulimit -s "$(ulimit -Hs)"; exec elpi -test "$0"', file]
    file.write_text(goal, "utf-8")
    (*answers, seconds), process, megabytes = run_process(command)
    words = re.findall(r"\w+", " ".join(answers))
    times = float(seconds), float(seconds), process
    return Measurement(
        workload, size, contestant, *times, megabytes, 1, f"{len(words)} {words[-1]}"
    )


def measurements(workload: str, run: Run) -> list[Measurement]:
    contestants = [RULES, *([ELPI] if not missing_package(ELPI) else [])]
    sizes = GOALS[workload].sizes
    trials = [partial(measure, workload, n, who, run.scratch) for n in sizes for who in contestants]
    return agreed(best_of(run.rounds, trials))


def negating(run: Run) -> list[Measurement]:
    (file := run.scratch / "evaluator.elf").write_text(evaluator(14), "utf-8")
    return [whole_run("negate", 43, RULES, [*STRICTUM, "negate", file, "-p", "eval"])]


if __name__ == "__main__":
    gc.set_threshold(*COLLECTION_THRESHOLDS)
    answers = query(load_program(_PROGRAM), Path(sys.argv[1]).read_text("utf-8"))
    start = perf_counter()
    values = [answer["R"] for answer in answers]
    seconds = perf_counter() - start
    print(*values, seconds, sep="\n")
