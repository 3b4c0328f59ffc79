"""The problems, each at several sizes, and who takes part up to which size."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Literal

RULES, FUNCTIONAL, THIN = "rule engine", "functional engine", "thin driver"
BARE_RULES, BARE_THIN = "rule engine without lemmas", "thin driver without lemmas"
WRITTEN, PRUNED = "Prolog without lemmas", "Prolog with the lemma"
BITS, BACKWARDS = "Prolog with the lemma and bit sets", "Prolog by iterative deepening"
REDEX, COMMAND, THIN_COMMAND = "Redex", "whole command", "whole command on the thin driver"
START_UP = "start-up"
ENGINES = {RULES: "rules", FUNCTIONAL: "functional"}  # The values of --engine.
WHOLE_RUNS = {COMMAND: "rules", THIN_COMMAND: "kanren"}  # With their engines.

Sizes = tuple[list[int], list[int]]

PAIRS = "a : type. k : a. c : a -> a -> a."
LAMBDA = "exp : type. lam : (exp -> exp) -> exp. app : exp -> exp -> exp."

# The closed terms over lam and app with at most 1, 2, … constructors: sums of 1, 3, 14, 82, ….
CLOSED_TERMS = [1, 4, 18, 100, 679, 5420]


@dataclass(frozen=True)
class Task:
    """With a `type`, the text is a set expression. `most` cuts a stream off.

    Answers have exactly the `size`, if there is one, and none is larger than `largest`.
    """

    signature: str
    text: str
    type: str | None = None
    most: int | None = None
    largest: int | None = None
    size: int | None = None


@dataclass(frozen=True)
class Workload:
    """`sizes` has, for each contestant, its sizes in quick mode and those that full mode adds.

    The task "find" stops at the first answer, and its result is that answer's size.
    The tasks "table" and "lisp" are those of that name in `tables` and in `lisp`.
    A `deep` workload is also timed with reading the problem and printing the result.
    """

    name: str
    title: str
    task: Literal["derive", "count", "query", "find", "sample", "generate", "sets", "table", "lisp"]
    problem: Callable[[int], Task]
    sizes: Mapping[str, Sizes]
    deep: bool = False


def _chain(leaves: list[str]) -> str:
    return "".join(f"c {leaf} (" for leaf in leaves[:-1]) + leaves[-1] + ")" * (len(leaves) - 1)


def _names(n: int) -> list[str]:
    return [f"x{i}" for i in range(n)]


def _declared(n: int) -> str:
    return ", ".join(f"{x} : a" for x in _names(n))


def once(n: int) -> Task:
    return Task(PAIRS, f".; .; {_declared(n)} |- {_chain(_names(n))} : a")


def twice(n: int, most: int | None = None) -> Task:
    return Task(PAIRS, f".; .; {_declared(n)} |- {_chain(_names(n) * 2)} : a", most=most)


def deep_typing(n: int) -> Task:
    return Task(PAIRS, f".; .; x : a |- {_chain(['k'] * (n // 2) + ['x'])} : ?A")


def deep_conversion(n: int) -> Task:
    return Task(PAIRS, f"x : a |- {_chain(['k'] * (n // 2) + ['x'])} up ?N : a")


def binders_typing(n: int) -> Task:
    binders = "".join(f"\\{x}^1:a. " for x in _names(n))
    return Task(PAIRS, f"|- {binders}{_chain(_names(n))} : ?A")


def binders_conversion(n: int) -> Task:
    term = "".join(f"lam (\\{x}. " for x in _names(n)) + "x0" + ")" * n
    return Task(LAMBDA, f"|- {term} up ?N : exp")


def church(n: int) -> Task:
    """2 to the power n, as a product of n twos."""
    numeral = "(a ->u a) ->u a ->u a"
    two = "(\\f:a ->u a. \\x:a. f (f x))"
    times = f"(\\m:{numeral}. \\n:{numeral}. \\f:a ->u a. m (n f))"
    return Task(PAIRS, f"|- {f'{times} {two} (' * (n - 1)}{two}{')' * (n - 1)} up ?N : {numeral}")


def closed_terms(n: int) -> Task:
    return Task(LAMBDA, "|- ?M up exp", most=CLOSED_TERMS[n - 1], largest=2 * n)


def start_up(_: int) -> Task:
    return Task(PAIRS, "|- k : a")


def _term_of(judgment: str) -> Callable[[int], Task]:
    return lambda _: Task("a : type. b : type. d : type.", f"|- ?M {judgment}", most=1)


def strict_variables(n: int) -> Task:
    return Task(PAIRS, f".; .; {_declared(n)} |- ?M up a", most=1)


def labelling(n: int) -> Task:
    binders = "".join(f"\\{x}^?k{x}:a. " for x in _names(n))
    return Task(PAIRS, f"|- {binders}{_chain([*_names(n), 'k'])} : ?A", most=1)


def deep_hole(n: int) -> Task:
    return Task(PAIRS, f"|- {_chain(['k'] * (n // 2) + ['?M'])} : a", most=1)


def of_size(n: int, most: int | None = None) -> Task:
    return Task(LAMBDA, "|- ?M up exp", most=most, size=n)


def type_error(n: int) -> Task:
    return Task(PAIRS, f".; .; {_declared(n)} |- {_chain([*_names(n) * 2, 'c'])} : a")


def not_deep(n: int) -> Task:
    return Task("a : type. z : a. s : a -> a.", f"|- Not({'s (' * n}z{')' * n}) => ?N : a")


def _booleans(n: int) -> str:
    return f"bool : type. row : type. t : bool. f : bool. row_of : {'bool -> ' * n}row."


def not_wide(n: int) -> Task:
    return Task(_booleans(n), f"|- Not(row_of{' t' * n}) => ?N : row")


def strict_meet(n: int) -> Task:
    strict = " ".join(f"{x}^1" for x in _names(n))
    return Task(PAIRS, f"{_declared(n)} |- E {strict} & c _ _ => ?Q : a")


def _one_true(n: int) -> str:
    return "{" + ", ".join(f"row_of{' _' * i} t{' _' * (n - i - 1)}" for i in range(n)) + "}"


def booleans_complement(n: int) -> Task:
    return Task(_booleans(n), f"Not({_one_true(n)})", "row")


def booleans_equality(n: int) -> Task:
    return Task(_booleans(n), f"{_one_true(n)} == Not({{row_of{' f' * n}}})", "row")


def _constructors(n: int) -> str:
    return "a : type. k : a. " + " ".join(f"c{i} : a -> a." for i in range(n))


def constructors_complement(n: int) -> Task:
    return Task(_constructors(n), "Not({" + ", ".join(f"c{i} _" for i in range(n)) + "})", "a")


def constructors_equality(n: int) -> Task:
    return Task(_constructors(n), "{k, " + ", ".join(f"c{i} _" for i in range(n)) + "} == 1", "a")


def identities(n: int) -> Task:
    return Task("a : type.", "|- ?M : a ->1 a", size=n)


def with_two_strict(n: int) -> Task:
    return Task(LAMBDA, ".; .; x : exp, y : exp |- ?M : exp", most=100, size=n)


def _sized(quick: list[int], more: list[int], *contestants: str) -> dict[str, Sizes]:
    return dict.fromkeys(contestants, (quick, more))


def _deep(name: str, title: str, problem: Callable[[int], Task], *others: str) -> Workload:
    sizes = _sized([1000, 10_000], [100], RULES, *others)
    return Workload(name, title, "query", problem, sizes, deep=True)


def _sets(name: str, title: str, problem: Callable[[int], Task], small: int) -> Workload:
    sizes = _sized([small, 4 * small], [], RULES, FUNCTIONAL)
    return Workload(name, title, "sets", problem, sizes)


def _table(name: str, title: str, quick: list[int], more: list[int]) -> Workload:
    return Workload(name, title, "table", start_up, _sized(quick, more, RULES, WRITTEN))


def _lisp(name: str, title: str, answers: int) -> Workload:
    return Workload(name, title, "lisp", start_up, _sized([answers], [], *WHOLE_RUNS))


_B = "(b ->1 d) ->1 (a ->1 b) ->1 a ->1 d"
_S = "(a ->1 b ->1 d) ->1 (a ->1 b) ->1 a ->1 d"
_CANONICAL = _sized([1], [], RULES, FUNCTIONAL, BACKWARDS)
_ANY_TERM = _sized([1], [], RULES, COMMAND)
_ONCE, _TWICE = "n strict variables used once each", "n strict variables used twice each"
_NOT = _sized([4, 300], [30, 100], RULES, WRITTEN)
_NOT |= {FUNCTIONAL: ([4, 100, 300], [30]), THIN: ([4, 30], [])}

WORKLOADS = [
    Workload("once", f"the typing derivation for {_ONCE}", "derive", once, {
        **_sized([4, 6, 60], [10, 200], RULES, PRUNED, BITS),
        THIN: ([4, 6], [10, 60]), WRITTEN: ([4, 6], [10]), REDEX: ([], [4, 6]),
        **_sized([4, 6], [], BARE_RULES, BARE_THIN),
    }),
    Workload("once-counted", f"counting derivations for {_ONCE}", "count", once, {
        **_sized([20], [], *WHOLE_RUNS),
    }),
    Workload("twice", f"all typing derivations for {_TWICE}", "derive", twice, {
        **_sized([3, 5, 10, 14], [8], RULES, PRUNED, BITS),
        THIN: ([3, 5], [8]), WRITTEN: ([3, 5], [8, 10]), REDEX: ([], [3, 5]),
        BARE_RULES: ([3, 5], [8]),
    }),
    Workload("count", f"counting derivations for {_TWICE}", "count", twice, {
        **_sized([10, 14], [16], RULES, PRUNED, BITS), FUNCTIONAL: ([10, 14, 30, 300, 3000], [16]),
    }),
    Workload("first", f"the first derivation for {_TWICE}", "derive", partial(twice, most=1), {
        RULES: ([30], [10, 100]),
    }),
    Workload("stream", "the first n of 2³⁰ derivations", "derive", partial(twice, 30), {
        RULES: ([500, 5000], [50_000]),
    }),
    _deep("deep-typing", "typing n applications", deep_typing, FUNCTIONAL),
    _deep("deep-conversion", "converting n applications", deep_conversion, FUNCTIONAL, WRITTEN),
    _deep("binders-typing", "typing n strict binders", binders_typing, FUNCTIONAL),
    _deep("binders-conversion", "converting n binders", binders_conversion, FUNCTIONAL, WRITTEN),
    Workload("church", "normalizing the product of n Church twos", "query", church, {
        **_sized([2, 8], [5, 11], RULES, FUNCTIONAL, WRITTEN), THIN: ([2], [5]),
    }),
    Workload("closed-terms", "closed terms of up to n constructors", "query", closed_terms, {
        **_sized([4, 6], [3, 5], RULES, WRITTEN, BACKWARDS),
    }),
    Workload(START_UP, "a trivial query", "query", start_up, {COMMAND: ([1], [])}),
    Workload("B", "finding the combinator B by ?M up A", "find", _term_of(f"up {_B}"), _CANONICAL),
    Workload("S", "finding the combinator S by ?M up A", "find", _term_of(f"up {_S}"), _CANONICAL),
    Workload("B-typed", "finding B by ?M : A", "find", _term_of(f": {_B}"), _ANY_TERM),
    Workload("S-typed", "finding S by ?M : A", "find", _term_of(f": {_S}"), _ANY_TERM),
    Workload("strict-variables", "a term that uses n strict variables", "find", strict_variables, {
        **_sized([4, 7], [3, 5], RULES, FUNCTIONAL), BACKWARDS: ([4], [3]), COMMAND: ([7], []),
    }),
    Workload("labelling", "finding labels for n binders", "find", labelling, {
        RULES: ([30], [10]), COMMAND: ([30], []),
    }),
    _deep("deep-hole", "filling a hole n applications deep", deep_hole),
    Workload("count-size", "counting the closed terms of size n", "count", of_size, {
        **_sized([100], [], RULES, COMMAND),
    }),
    Workload("count-typed", "counting the terms of type a →¹ a and size n", "count", identities, {
        **_sized([10], [], COMMAND), RULES: ([8], []),
    }),
    Workload("random", "100 random terms of size n", "sample", lambda n: of_size(n, most=100), {
        **_sized([60], [], RULES, COMMAND),
    }),
    Workload("generate", "100 terms of about size n by Figure 1", "generate", with_two_strict, {
        COMMAND: ([40], []),
    }),
    Workload("type-error", f"a type error after {_TWICE}", "count", type_error, {
        **_sized([30], [], RULES, FUNCTIONAL, COMMAND),
    }),
    Workload("not-deep", "Not of a pattern n deep", "query", not_deep, _NOT),
    Workload("not-wide", "Not of a pattern n wide", "query", not_wide, _NOT),
    Workload("strict-meet", "intersection with n strict variables", "query", strict_meet, {
        **_sized([2, 12], [6, 9], RULES, WRITTEN), FUNCTIONAL: ([2, 9, 12], [6]), THIN: ([2], [6]),
    }),
    _sets("booleans-complement", "set complement, n booleans", booleans_complement, 50),
    _sets("booleans-equality", "set equality, n booleans", booleans_equality, 50),
    _sets("constructors-complement", "set complement, n constants", constructors_complement, 125),
    _sets("constructors-equality", "set equality, n constants", constructors_equality, 125),
    _table("typable", "counting the typable terms of size n", [8, 9], []),
    _table("reached", "the nodes that one reaches, over n edges", [5000, 50_000], []),
    _table("reaching", "the nodes that reach one, over n edges", [5000, 50_000], []),
    _table("zebra", "the zebra puzzle", [1], []),
    _table("factors", "factoring n in binary", [1001], []),
    _lisp("quine", "finding a Lisp program that gives itself", 1),
    _lisp("programs", "finding n Lisp programs with one value", 99),
    _lisp("twine", "finding two Lisp programs that give each other", 1),
]  # fmt: skip
