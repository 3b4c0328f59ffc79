"""Random answers. Whether they hold is for a checker that shares nothing with the tables."""

from collections import Counter
from itertools import islice
from statistics import median

import pytest
from kanren import membero, var
from kanren.constraints import neq, typeo

import strictum
from benchmarks.models import INT, LIST, Abs, Call, Fn, Num, Op, Ref, typing
from strictum import Budget, InputError, Judgment, Node, Rule, UndecidedError, generate, metas
from strictum.calculus.functional.checking import infer
from strictum.core.nodes import is_ground, parts
from strictum.relational.results.derivations import steps

x, y = metas("x y")
OPERATORS = {
    "nil": LIST,
    "cons": Fn(INT, Fn(LIST, LIST)),
    "hd": Fn(LIST, INT),
    "tl": Fn(LIST, LIST),
    "+": Fn(INT, Fn(INT, INT)),
}


def type_of(term, scope):
    match term:
        case Num(int()):
            return INT
        case Op(name):
            return OPERATORS[name]
        case Ref(name):
            return scope[name]
        case Abs(str(name), domain, body):
            return Fn(domain, type_of(body, scope | {name: domain}))
        case Call(function, argument):
            arrow = type_of(function, scope)
            assert arrow.domain == type_of(argument, scope)
            return arrow.codomain


def some(many, *arguments, **options):
    return list(islice(generate(*arguments, **{"seed": 0} | options), many))


def test_each_answer_holds_has_about_the_size_and_every_rule_fires():
    term = var()
    terms = [answer[term] for answer in some(100, None, typing()([], term, INT), size=30)]
    assert {type_of(term, {}) for term in terms} == {INT}
    assert len(set(terms)) > 95
    assert 25 <= median(term.size for term in terms) <= 35
    nodes = [node for term in terms for node in parts(term)]
    assert {node.name for node in nodes if isinstance(node, Op)} == set(OPERATORS)
    assert {Num, Ref, Abs, Call} <= set(map(type, nodes))


def test_figure_1_with_variables_in_each_zone(lam):
    judgment = "z : exp; w : exp; x : exp, y : exp |- ?M : exp"
    exp, fired = strictum.parse_type(lam, "exp"), Counter()
    zones = [
        (strictum.Parameter(name), label, exp) for name, label in zip("zwxy", "u011", strict=True)
    ]
    terms = [answer["M"] for answer in some(40, lam, judgment, size=24)]
    for term in terms:
        assert infer(lam, zones, term)[0] is exp
        fired.update(step.rule for step in steps(next(strictum.derive(lam, judgment, M=term))))
    assert set(fired) == set(strictum.paper["typing"].rules)
    assert any(strictum.Parameter("w") in parts(term) for term in terms)
    assert 18 <= median(term.size for term in terms) <= 30


@pytest.mark.parametrize(
    "judgment",
    [
        ".; .; x : exp |- ?M up exp",
        "|- ?M : ?A",
        "x : exp |- ?M in app (E x^1) (F x^0) : exp",
        "x : exp |- Not(?M) => ?N : exp",
        "x : exp |- ?M & ?N => ?Q : exp",
        "x : exp |- ?M up ?N : exp",
        "x : exp |- ?M whr ?N",
    ],
)
def test_each_judgment_of_the_paper(lam, judgment):
    answers = some(6, lam, judgment, size=12)
    assert len(answers) == 6
    for answer in answers:
        *inputs, (output, value) = answer.items()
        if inputs:
            found = strictum.query(lam, judgment, engine="functional", **dict(inputs))
            assert value in [other[output] for other in found]
        else:
            assert list(strictum.query(lam, judgment, engine="functional", **answer)) == [{}]


def test_a_seed_repeats_a_run(lam):
    first, again, other = (some(5, lam, "|- ?M : exp", size=20, seed=seed) for seed in (1, 1, 2))
    assert first == again != other


class Literal(Node):
    number: int
    flag: bool


def test_blanks_are_filled_within_their_constraints():
    pair, u, v = Judgment("pair", "{} {}"), var(), var()
    pair.define(
        Rule("differ", neq(x, y), conclusion=pair(x, y)),
        Rule("real", typeo(x, float), membero(y, [7]), conclusion=pair((x,), y)),
    )
    for answer in some(50, None, pair(u, v), size=1):
        assert is_ground(tuple(answer.values()))
        assert answer[u] != answer[v]
    literal = Judgment("literal", "{}")
    literal.define(Rule("any", conclusion=literal(Literal(x, y))))
    made = [answer[u] for answer in some(30, None, literal(u), size=1)]
    assert {(type(m.number), type(m.flag)) for m in made} == {(int, bool)}
    assert len(set(made)) > 3


def test_without_an_answer_it_ends(lam):
    assert some(1, None, "|- ?M : a ->1 b", size=5) == []
    assert some(1, None, typing()([], Ref(var()), INT), size=5) == []


def test_the_budget_stops_it(lam):
    with pytest.raises(UndecidedError):
        some(10_000, lam, "|- ?M : exp", size=40, budget=Budget(steps=20_000))
    with pytest.raises(InputError, match="a size is a whole number"):
        generate(lam, "|- ?M : exp", size=-1)


def test_the_command(cli):
    asked = ["query", "-s", "lambda", ".; .; x : exp |- ?M : exp", "--size", 30]
    outcome = cli(*asked, "--generate", 4, "--seed", 1, "--json")
    assert (outcome.code, len(outcome.json["answers"]), outcome.json["complete"]) == (0, 4, False)
    for answer in outcome.json["answers"]:
        given = f".; .; x : exp |- {answer['M']} : exp"
        assert cli("query", "-s", "lambda", "--engine", "functional", given).code == 0
    assert cli(*asked, "--generate", 4, "--seed", 1, "--json").out == outcome.out
    assert "--size" in cli(*asked[:-2], "--generate", 4).err
    exact = cli(*asked, "--random", 1, "--steps", 5000)
    assert (exact.code, "--generate" in exact.err) == (3, True)
