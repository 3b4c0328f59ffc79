"""Five bugs for a λProlog calculus with declarative subtyping. Each needs several rules to meet."""

from pathlib import Path

from strictum import load_program
from strictum.api.foreign import Loaded

CALCULUS = Path(__file__).with_name("subtyping.elpi")

# Preservation would not do: with transitivity, a search for a type that is not there has no end.
SAFETY = "(value N; step N K) :- of M A, steps M N"

# The text that is right, and what it becomes.
BUGS = [
    ("(arr C D) :- sub C A", "(arr C D) :- sub A C"),
    ("(prod C D) :- sub A C, sub B D", "(prod C D) :- sub A C, sub D B"),
    ("(sum C D) :- sub A C, sub B D", "(sum C D) :- sub A C"),
    ("(arr A B) (arr A C))", "(arr A B) (arr _ C))"),
    ("of (pre M) nat", "of (pre M) pos"),
]


def program(bug: int, scratch: Path) -> Loaded:
    """Bug 0 is none."""
    text = CALCULUS.read_text(encoding="utf-8")
    if bug:
        right, wrong = BUGS[bug - 1]
        before, after = text.split(right)
        text = before + wrong + after
    (file := scratch / CALCULUS.name).write_text(text, encoding="utf-8")
    return load_program(file)
