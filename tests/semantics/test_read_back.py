"""`parse` reads back whatever prints, in random grammars."""

from random import Random
from types import new_class

import pytest

from strictum import Budget, InputError, Node, UndecidedError
from strictum.semantics import parse, substitute

NAMES = [
    "a",
    "b",
    "x'",
    "x′",
    "if",
    "nil",
    "λx",
    "v1",
    "é",
    "e\u0301",
    "नाम",
    "名",
    "x²",
    "a b",
    "",
]
NAMES += ["a`b", "1st", "succ", "list", "True"]

# `T` is a term, `Y` a type, `X` a variable that is bound in the last field, and `L` a tuple.
FORMS = [
    *((f"{{}} {symbol} {{}}", "TT") for symbol in ("+", "*", "**", "::", "and", "-")),
    *((f"{{}}{symbol}{{}}", "TT") for symbol in ("@", "<")),
    *((f"{prefix}{{}}", "T") for prefix in ("!", "not ", "-", "S", "¬")),
    *((f"{{}}{postfix}", "T") for postfix in ("?", "'", "²", " list", "th")),
    ("{} {}", "TT"), ("λ{}. {}", "XT"), ("Π{}:{}. {}", "XYT"), ("let {} = {} in {}", "XTT"),
    ("if {} then {}", "TT"), ("if {} then {} else {}", "TTT"), ("{} as {}", "TY"),
    ("[{}]", "L"), ("{}⟨{}⟩", "TL"), ("{}#{}", "Ts"), ("{}", "i"), ("v{}", "i"), ("{}", "b"),
    (None, "TY"),
]  # fmt: skip
TYPES = [("{} → {}", "YY"), ("{} × {}", "YY"), ("ref {}", "Y"), ("{} array", "Y"), ("is {}", "T")]


def form(name, sort, fields, **options):
    members = {"__annotations__": {f"f{at}": each for at, each in enumerate(fields)}}
    return new_class(name, (sort,), options, lambda body: body.update(members))


class Grammar:
    def __init__(self, random):
        self.random = random
        self.sorts = {letter: form(letter + "Sort", Node, []) for letter in "TY"}
        self.variable = form("Var", self.sorts["T"], [str], variable=True, notation="{}")
        self.leaves = {
            "T": form("Nil", self.sorts["T"], [], notation="nil"),
            "Y": form("Top", self.sorts["Y"], [], notation="⊤"),
        }
        dangling = FORMS[22:24] * (random.random() < 0.3)
        chosen = {"T": {*random.sample(FORMS, 6), *dangling}, "Y": random.sample(TYPES, 2)}
        self.forms = {
            letter: [self.form(letter, at, *each) for at, each in enumerate(sorted(forms, key=str))]
            for letter, forms in chosen.items()
        }

    def form(self, letter, at, notation, fields):
        term = self.sorts["T"]
        kinds = {
            "X": self.variable,
            "L": tuple[term, ...],
            "s": str,
            "i": int,
            "b": bool,
        }
        options = {"binds": {"f0": f"f{len(fields) - 1}"}} if "X" in fields else {}
        if notation:
            options |= {"notation": notation, "precedence": self.random.choice([0, 0, 1, 2])}
            options["associativity"] = self.random.choice([None, "left", "right", "none"])
        annotations = [(self.sorts | kinds)[each] for each in fields]
        return form(f"{letter}{at}", self.sorts[letter], annotations, **options), fields

    def term(self, letter, depth):
        random = self.random
        match letter:
            case "X":
                return self.variable(random.choice(NAMES))
            case "L":
                return tuple(self.term("T", depth) for _ in range(random.randrange(3)))
            case "s" | "i" | "b":
                return random.choice({"s": NAMES[:13], "i": [0, 7, -1], "b": [True, False]}[letter])
        if depth <= 0 or random.random() < 0.15:
            is_variable = letter == "T" and random.random() < 0.8
            return self.term("X", 0) if is_variable else self.leaves[letter]()
        kind, fields = random.choice(self.forms[letter])
        return kind(*(self.term(each, depth - 1) for each in fields))


def reads_back(seed):
    grammar = Grammar(Random(seed))
    for _ in range(12):
        term = grammar.term("T", 3)
        renamed = substitute(grammar.term("X", 0), grammar.term("X", 0), term)
        for each in {term, renamed}:
            assert parse(grammar.sorts["T"], str(each)) == each


@pytest.mark.parametrize("seed", range(8))
def test_random_grammars(seed):
    reads_back(seed)


@pytest.mark.slow
@pytest.mark.parametrize("seed", [*range(8, 28), 55, 89])
def test_more_random_grammars(seed):
    reads_back(seed)


class Tm(Node): ...


class Var(Tm, variable=True, notation="{}"):
    name: str


class Lam(Tm, notation="λ{}. {}", binds={"x": "body"}):
    x: Var
    body: Tm


class Add(Tm, notation="{} + {}", associativity="left"):
    left: Tm
    right: Tm


class Arrow(Tm, notation="{} → {}", precedence=1, associativity="right"):
    left: Tm
    right: Tm


class Not(Tm, notation="!{}", precedence=2):
    operand: Tm


class Square(Tm, notation="{}²", precedence=2):
    operand: Tm


class If(Tm, notation="if {} then {}"):
    test: Tm
    then: Tm


class IfElse(Tm, notation="if {} then {} else {}"):
    test: Tm
    then: Tm
    otherwise: Tm


class List(Tm, notation="[{}]"):
    items: tuple[Tm, ...]


a, primed = Var("a"), Var("x'")


@pytest.mark.parametrize(
    ("make", "text"),
    [
        (lambda: Add(Lam(a, a), a), "(λa. a) + a"),
        (lambda: Lam(a, Add(a, a)), "λa. a + a"),
        (lambda: Square(Not(a)), "(!a)²"),
        (lambda: Not(Square(a)), "!a²"),
        (lambda: IfElse(a, If(a, a), a), "if a then (if a then a) else a"),
        (lambda: IfElse(a, Lam(a, If(a, a)), a), "if a then (λa. if a then a) else a"),
        (lambda: If(a, IfElse(a, a, a)), "if a then if a then a else a"),
        (lambda: List((Var("a²"), Var("if"), Var("λx"), Var("a b"))), "[`a²`, `if`, `λx`, `a b`]"),
        (lambda: List((Var("नाम"), Var("e\u0301"), Var("é"))), "[नाम, e\u0301, é]"),
        (lambda: substitute(primed, a, Lam(primed, Add(a, primed))), "λx1'. x' + x1'"),
    ],
)
def test_what_needs_parentheses_or_backticks(make, text):
    assert str(term := make()) == text
    assert parse(Tm, text) == term


@pytest.mark.parametrize(
    "text",
    [lambda n: "a → " * n + "a", lambda n: "[" + "a, " * n + "a]", lambda n: "λa. " * n + "a"],
    ids=["arrows", "list", "binders"],
)
@pytest.mark.slow
def test_the_work_is_linear(text, calls):
    parse(Tm, "a")
    small, large = (calls(lambda n=n: parse(Tm, text(n))) for n in (30, 120))
    assert large < 4.5 * small


def test_the_budget_holds():
    with pytest.raises(UndecidedError):
        parse(Tm, "a + " * 1000 + "a", budget=Budget(steps=1000))
    with pytest.raises(InputError, match="write budget=Budget"):
        parse(Tm, "a", budget=5)
