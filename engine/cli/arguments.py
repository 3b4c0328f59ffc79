"""The command line, and its help."""

import argparse
import math
from argparse import ArgumentParser
from collections.abc import Callable
from textwrap import dedent, fill, indent
from typing import TypeAlias

from strictum import __version__
from strictum.core.budget import DEFAULT_BUDGET, DEFAULT_TESTS, THEOREM_TESTS, VARIATION_TESTS

Commands: TypeAlias = "argparse._SubParsersAction[ArgumentParser]"

DEFAULT_LIMIT = 20

_SIGNATURE = "a .strict, Twelf or lambda-Prolog file, or lambda for the built-in exp, lam, app"

_JUDGMENTS = """
judgments (?X is a hole; one context where three are due means P; .; .):
  G; O; D |- M : A          typing          P |- M whr N            head reduction
  G; O; D |- M up A         canonical       P |- M in N : A         ground instance
  G; O; D |- M down A       atomic          P |- Not(M) => N : A    complement
  P |- M up N : A           conversion      P |- M & N => Q : A     intersection

Without -s, the types that the judgment names count as declared.
"""

_EXIT_CODES = """
exit codes:
  0  it holds, or there is a result     2  bad input, or outside the fragment
  1  it does not hold                   3  undecided: a limit was reached
"""


def _at_least(least: int) -> Callable[[str], int]:
    def number(text: str) -> int:
        if not text.isascii() or not text.isdecimal() or int(text) < least:
            raise argparse.ArgumentTypeError(f"expected a whole number from {least}, not {text!r}")
        return int(text)

    return number


def seconds(text: str) -> float:
    if not 0 <= float(text) < math.inf:
        raise ValueError
    return float(text)


def _examples(text: str) -> str:
    where = " (the files in docs/ come with a clone of Strictum)" if "docs/" in text else ""
    return f"examples{where}:\n" + indent(dedent(text).strip(), "  ") + "\n"


def _command(
    commands: Commands, name: str, summary: str, examples: str, more: str = ""
) -> ArgumentParser:
    parser = commands.add_parser(
        name,
        help=summary,
        description=fill(summary[0].upper() + summary[1:] + ".", 79),
        epilog=_examples(examples) + more,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--ascii", action="store_true", help="write ASCII, not Unicode")
    if name != "repl":
        parser.add_argument("--json", action="store_true", help="write JSON")
    if name != "rules":
        parser.add_argument(
            "--timeout",
            type=seconds,
            default=DEFAULT_BUDGET.timeout,
            metavar="SECONDS",
            help="give up after this long; 0 for never (default: %(default)g)",
        )
        parser.add_argument(
            "--steps",
            type=_at_least(0),
            default=DEFAULT_BUDGET.steps,
            metavar="N",
            help="give up after N steps; 0 for never (default: %(default)d)",
        )
    return parser


def _signature(parser: ArgumentParser, help_: str = _SIGNATURE) -> None:
    parser.add_argument("-s", "--signature", action="append", metavar="FILE", help=help_)
    _language(parser)


def _language(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--from",
        dest="language",
        choices=["strict", "twelf", "elpi", "teyjus"],
        help="the language of the files, whatever they are called",
    )
    parser.add_argument(
        "-I",
        dest="include",
        action="append",
        default=[],
        metavar="DIRECTORY",
        help="where else to look for accumulated files",
    )


def _jobs(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--jobs", type=_at_least(1), default=1, metavar="N", help="work in N processes (default: 1)"
    )


def _engine(parser: ArgumentParser, default: str, *others: str) -> None:
    parser.add_argument(
        "--engine",
        choices=["rules", "functional", *others],
        default=default,
        help="the implementation to run"
        + ("; kanren is the thin driver" if others else "")
        + " (default: %(default)s)",
    )


def _rules(parser: ArgumentParser, used: str = "its variation of the rules") -> None:
    parser.add_argument("--rules", metavar="FILE.py", help=f"run this Python file, and use {used}")


def _format(parser: ArgumentParser) -> None:
    parser.add_argument("--format", choices=["text", "latex", "html"], default="text")
    parser.add_argument("--standalone", action="store_true", help="with latex: a whole document")
    parser.add_argument(
        "--width", metavar="LENGTH", help="with latex: of a line, as in 12cm (default: 345pt)"
    )


def _judgment(parser: ArgumentParser) -> None:
    _signature(parser)
    parser.add_argument("judgment", nargs="?", help="the text, @FILE, or - for standard input")
    parser.add_argument("-g", "--goal", help="instead: a goal in the language of the program -s")
    parser.add_argument(
        "-c", "--context", default="", help="declarations to share out among zones that are holes"
    )
    parser.add_argument(
        "--limit",
        type=_at_least(1),
        metavar="N",
        help=f"stop after N results (default: {DEFAULT_LIMIT} if they may never end, else all)",
    )
    parser.add_argument(
        "--size",
        type=_at_least(0),
        metavar="N",
        help="only answers whose holes have N applications, abstractions and arrows together",
    )
    _engine(parser, "rules", "kanren")
    _rules(parser)


def _judgment_commands(commands: Commands) -> None:
    examples = r"""
        strictum query -s lambda '|- \x^?k:exp. app x x : ?A'
        strictum query -s lambda '|- ?M up exp' --limit 4
        strictum query -s lambda '|- Not(lam (\x. app E x)) => ?N : exp'
        strictum query -s lambda -c 'x : exp, y : exp' '?G; ?O; ?D |- app x x : exp'
        strictum query -s lambda '|- ?M up exp' --size 20 --random 3 --seed 1
        strictum query -s lambda '.; .; x : exp |- ?M : exp' --size 30 --generate 3
        strictum query -s docs/examples/typing.elpi -g 'of M (arr base base)' --limit 3
    """
    query = _command(
        commands, "query", "the answers for the holes of a judgment", examples, _JUDGMENTS
    )
    _judgment(query)
    drawing = query.add_mutually_exclusive_group()
    drawing.add_argument(
        "--random",
        type=_at_least(1),
        metavar="K",
        help="with --size: draw K answers independently, each derivation equally likely",
    )
    drawing.add_argument(
        "--generate",
        type=_at_least(1),
        metavar="K",
        help="with --size: K random answers of about that size; not even, but fast at any size",
    )
    query.add_argument("--seed", type=int, metavar="S", help="the same S draws the same answers")

    examples = """
        strictum derive '.; .; x : A ->1 A ->1 B, y : A |- x y y : B'
        strictum derive -s lambda '.; .; x : exp |- app x (app x x) : exp' --count
        strictum derive -s lambda '|- ?M up exp' --count --size 100
        strictum derive -s docs/examples/typing.elpi -g 'of (app (lam A x\\ x) unit) B'
    """
    derive = _command(commands, "derive", "every derivation of a judgment", examples, _JUDGMENTS)
    _judgment(derive)
    derive.add_argument("--count", action="store_true", help="give only their number")
    _format(derive)
    derive.add_argument(
        "--no-context-types",
        dest="context_types",
        action="store_false",
        help="above the conclusion, leave the types out of contexts, as Figure 2 does",
    )

    examples = """
        strictum rules typing
        strictum rules intersection --format latex
        strictum rules theorems
        strictum rules -s docs/examples/stlc.elf pure
    """
    rules = _command(commands, "rules", "the rule tables, typeset as figures", examples)
    rules.add_argument(
        "judgment",
        nargs="?",
        help="typing, canonical, conversion, instance, complement, intersection, n-ary, labelled "
        "or theorems; with -s, a predicate (default: all tables)",
    )
    _signature(rules)
    _format(rules)
    _rules(rules)

    examples = "strictum derive -s lambda --json 'x : exp |- app x x : exp' | strictum check -"
    check = _command(
        commands, "check", "verify saved JSON derivations against the tables", examples
    )
    check.add_argument("file", help="the JSON file, or - for standard input")
    _signature(check)
    _rules(check)


def _sets_command(commands: Commands) -> None:
    examples = r"""
        strictum sets -s lambda -t exp 'Not({app (lam E) F, lam (\x. app E x)})'
        strictum sets -s lambda -t exp '{lam E, app F G} == 1'
        strictum sets -s lambda -t exp 1 --count 10
    """
    more = """
expressions:
  {M, N}   0   1   Not(S)   S & T   S + T   S - T   (S)
  and at the top:   S == T   S <= T   M in S
"""
    sets = _command(commands, "sets", "compute with sets of patterns", examples, more)
    _signature(sets)
    sets.add_argument("expression", help="the text, @FILE, or - for standard input")
    sets.add_argument("-c", "--context", default="", help="the parameters, as in 'x : a, y : a'")
    sets.add_argument("-t", "--type", required=True, help="the type of the patterns")
    sets.add_argument("--disjoint", action="store_true", help="no two patterns share an instance")
    sets.add_argument(
        "--minimal", action="store_true", help="merge patterns, and drop the spare ones"
    )
    sets.add_argument(
        "--instances", type=_at_least(1), metavar="N", help="list the N smallest instances"
    )
    sets.add_argument(
        "--count", type=_at_least(0), metavar="SIZE", help="count the instances up to SIZE"
    )
    _engine(sets, "functional")


def _program_commands(commands: Commands) -> None:
    examples = """
        strictum cover docs/examples/redex.strict
        strictum cover docs/examples/stlc.elf -p value --all-inputs --closed
    """
    cover = _command(commands, "cover", "missing, overlapping and redundant heads", examples)
    cover.add_argument(
        "-p", "--predicate", action="append", help="only this predicate (default: all)"
    )
    cover.add_argument("--all-inputs", action="store_true", help="ignore the declared modes")
    cover.add_argument("--closed", action="store_true", help="ignore the declared worlds")
    cover.add_argument(
        "--fail-on-skip", action="store_true", help="exit 2 if a predicate is skipped"
    )
    cover.add_argument("--exhaustive", action="store_true", help="cut no list short, however long")

    examples = """
        strictum negate docs/examples/redex.strict -p isredx
        strictum negate docs/examples/stlc.elf -p value --to elpi --standalone
    """
    negate = _command(
        commands, "negate", "the negation of a predicate, as positive clauses", examples
    )
    negate.add_argument(
        "-p",
        "--predicate",
        action="append",
        required=True,
        help="a predicate to negate, or 'NAME : TYPE' for a polymorphic one; it may be repeated",
    )
    negate.add_argument("--to", choices=["strict", "elpi", "twelf"], help="default: as the input")
    negate.add_argument("--standalone", action="store_true", help="include the input program")
    for parser in (cover, negate):
        parser.add_argument(
            "files",
            nargs="*",
            metavar="FILE",
            help="the program, in loading order; - for standard input",
        )
        _signature(parser, help_="the same as FILE")
        _engine(parser, "functional")


def _falsify_command(commands: Commands) -> None:
    examples = """
        strictum falsify -p 3.5 --tests 20
        strictum falsify -s lambda -p exclusivity --json
        strictum falsify -s docs/examples/typing.elpi -g 'of N A :- of M A, step M N' --tests 50
    """
    summary = "look for counterexamples to the paper's theorems, a program's, or your own"
    falsify = _command(commands, "falsify", summary, examples)
    _signature(falsify)
    _rules(falsify, "its conjectures; or if it has none, the theorems on its variation")
    falsify.add_argument("-g", "--goal", metavar="CLAUSE", help="a claim about the program -s")
    falsify.add_argument(
        "-p",
        "--conjecture",
        action="append",
        metavar="NAME",
        help="only this one; also a number or a section of the paper (default: all)",
    )
    falsify.add_argument(
        "--tests",
        type=_at_least(1),
        metavar="N",
        help=f"the cases for each (default: {THEOREM_TESTS} for the paper's, {VARIATION_TESTS} for "
        f"one on changed rules, else {DEFAULT_TESTS} or more; then more for unfired rules)",
    )
    _jobs(falsify)
    falsify.add_argument("--seed", type=int, default=0, metavar="S", help="default: 0")


def build_parser() -> ArgumentParser:
    examples = r"""
        strictum derive -s lambda '.; .; x : exp |- app x x : exp'
        strictum query -s lambda '|- Not(lam (\x. app E x)) => ?N : exp'
        strictum sets -s lambda -t exp '{lam E, app F G} == 1'
    """
    parser = ArgumentParser(
        prog="strictum",
        description="Run the strict lambda-calculus and higher-order pattern complement.",
        epilog=_examples(examples) + _EXIT_CODES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"strictum {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    _judgment_commands(commands)
    _sets_command(commands)
    _program_commands(commands)
    _falsify_command(commands)

    examples = """
        strictum crosscheck --seed 7 --cases 50
        strictum crosscheck -s docs/examples/typing.elpi -p of --cases 50
    """
    summary = "compare the rules with the functions, or a predicate with its negation"
    crosscheck = _command(commands, "crosscheck", summary, examples)
    crosscheck.add_argument(
        "-p", "--predicate", help="run this predicate of -s against its negation"
    )
    _signature(crosscheck)
    _rules(crosscheck)
    crosscheck.add_argument("judgment", nargs="?", help="compare on this judgment alone")
    crosscheck.add_argument("--seed", type=int, default=0, metavar="N", help="default: 0")
    crosscheck.add_argument(
        "--cases", type=_at_least(1), default=1000, metavar="N", help="default: 1000"
    )
    _jobs(crosscheck)

    repl = _command(commands, "repl", "ask questions interactively", "strictum repl -s lambda")
    _signature(repl)
    _rules(repl)
    return parser
