"""kanren's goals as premises, constraints in answers, and the thin driver as the reference."""

from collections import Counter
from contextlib import suppress
from itertools import islice, permutations, product
from random import Random

import pytest
from cons import cons
from kanren import Relation, Var, appendo, conde, eq, facts, lall, membero, run, var
from kanren.constraints import isinstanceo, neq, typeo
from tables import Box, Pair, boxes, plus, table, x, y, z

import strictum
from strictum import InputError, Judgment, Rule, UndecidedError

q, r = var(), var()
either_way = pytest.mark.parametrize("modes", [["+-"], []], ids=["moded", "modeless"])

parent = Relation()
facts(parent, (1, 2), (2, 3), (2, 4))


def grandparent(older, younger):
    between = var()
    return lall(parent(older, between), parent(between, younger))


def by_hand(state):
    """A goal that reaches the rule's letters as globals."""
    yield from eq(y, Box(x))(state)


@either_way
@pytest.mark.parametrize("engine", ["rules", "kanren"])
@pytest.mark.parametrize(
    ("premises", "expected"),
    [
        ([eq(y, Pair(x, x))], [Pair(1, 1)]),
        ([membero(y, (1, 2, 3)), neq(x, y)], [2, 3]),
        ([conde([eq(y, 5)], [eq(x, 2), eq(y, 6)], [neq(x, 2), eq(y, 7)])], [5, 7]),
        ([conde([neq(x, y)]), membero(y, [1, 2])], [2]),
        ([membero(z, (1, 2, 3)), membero(z, (3, 4)), membero(y, (z,))], [3]),
        ([membero(r, (1, 2, 3)), membero(r, (4, 5)), eq(y, 0)], []),
        ([grandparent(x, y)], [3, 4]),
        ([by_hand], [Box(1)]),
        ([typeo(y, str), membero(y, (1, "a"))], ["a"]),
        ([isinstanceo(y, int), membero(y, (1, "a"))], [1]),
        ([conde([plus(Box(0), x, y)])], [Box(1)]),
        ([appendo([x], [2], y)], [[1, 2]]),
    ],
)
def test_any_goal_is_a_premise_in_any_order(premises, expected, modes, engine):
    for ordered in permutations(premises):
        j = table(2, modes, lambda j: [Rule("r", *ordered, conclusion=j(x, y))])  # noqa: B023
        assert sorted(a[q] for a in strictum.query(None, j(1, q), engine=engine)) == expected


def test_the_papers_judgments_are_premises(lam):
    typed = strictum.typing(lam, "", "", "", x, y)
    j = table(2, ["+-"], lambda j: [Rule("r", typed, conclusion=j(Box(x), y))])
    assert run(0, q, j(Box(strictum.Const("lam")), q)) == (lam.constants[strictum.Const("lam")],)
    checks = strictum.paper["typing"](*[strictum.parse_context(lam, "")] * 3, x, y)
    direct = table(2, ["+-"], lambda j: [Rule("r", checks, conclusion=j(x, y))])
    (derivation,) = strictum.derive(lam, direct(strictum.Const("app"), q))
    assert derivation.premises[0].rule.name == "Con"
    assert strictum.check(strictum.to_json(lam, [derivation]), rules=direct) is None


def test_a_long_or_endless_goal_is_drawn_from_as_needed():
    many = table(1, [], lambda j: [Rule("r", membero(x, tuple(range(60))), conclusion=j(Box(x)))])
    assert len(run(0, q, many(q))) == strictum.count(None, many(q), size=1) == 60
    lists = table(1, [], lambda j: [Rule("r", membero(1, x), conclusion=j(x))])
    assert len(run(3, q, lists(q))) == 3


def test_a_cycle_through_a_kanren_goal_is_undecided():
    loop = table(1, [], lambda j: [Rule("r", conde([j(x)]), conclusion=j(x))])
    with pytest.raises(UndecidedError, match="rule r of j, premise 1"):
        run(0, q, loop(1))


lookup = Judgment("lookup", "{}({}) = {}", ["++-"])
lookup.define(
    Rule("here", conclusion=lookup(cons((x, y), z), x, y)),
    Rule("there", neq(x, q), lookup(z, x, y), conclusion=lookup(cons((q, r), z), x, y)),
)


def test_a_lookup_with_a_disequality_runs_backwards():
    context = [("a", 1), ("b", 1), ("a", 2)]
    assert sorted(run(0, (q, r), lookup(context, q, r))) == [("a", 1), ("b", 1)]
    outer = lookup([(q, 1), ("a", 2)], "a", 2)
    for goals in permutations([outer, membero(q, tuple("ab"))]):
        assert run(0, q, *goals) == ("b",)
    (answer,) = strictum.query(None, outer)
    assert isinstance(answer[q], Var)
    assert [str(goal) for goal in answer["where"]] == [f"{answer[q].token} ≠ a"]


def test_a_disequality_of_pairs_forbids_only_both():
    j = table(2, [], lambda j: [Rule("r", neq((x, y), (1, 2)), conclusion=j(x, y))])
    for goals in permutations([j(q, r), membero(q, (1, 2)), membero(r, (1, 2))]):
        assert sorted(run(0, (q, r), *goals)) == [(1, 1), (2, 1), (2, 2)]


def test_a_constraint_stays_in_its_branch():
    j = table(1, [], lambda j: [Rule("r", neq(x, 1), conclusion=j(x))])
    assert run(0, q, neq(r, 0), conde([j(q)], [eq(q, q)]), eq(q, 1)) == (1,)


def test_an_open_answer_has_kanren_variables_and_obeys_constraints():
    pair = table(
        1, [], lambda j: [Rule("p", conclusion=j(Pair(x, y))), Rule("q", conclusion=j(Pair(y, x)))]
    )
    (answer,) = run(0, q, pair(q))
    assert (type(answer.left), type(answer.right), answer.left == answer.right) == (Var, Var, False)
    for goals in permutations([neq(r, 0), pair(q), neq(q, Pair(1, 1)), eq(q, Pair(1, 1))]):
        assert run(0, q, *goals) == ()


def test_a_cycle_with_constraints_ends():
    j = table(1, [], lambda j: [
        Rule("base", neq(x, 0), conclusion=j(x)),
        Rule("again", j(x), neq(x, 1), neq(x, y), conclusion=j(x)),
    ])  # fmt: skip
    assert run(0, q, j(q), membero(q, (0, 1))) == (1,)


def test_the_thin_driver_goes_deep_and_streams():
    assert strictum.count(None, plus(boxes(2000), 0, q), engine="kanren") == 1
    assert len(list(islice(strictum.derive(None, plus(q, 0, r), engine="kanren"), 4))) == 4


def test_the_command_runs_the_thin_driver(cli):
    def ask(*arguments, engine="kanren"):
        return cli(*arguments, "-s", "pairs.strict", "--engine", engine)

    twice = ".; .; x : a, y : a |- c (c x y) (c y x) : a"
    assert ask("derive", twice, "--count").out == "4\n"
    trees = [
        ask("derive", twice, "--json", engine=e).json["derivations"] for e in ("kanren", "rules")
    ]
    assert sorted(map(str, trees[0])) == sorted(map(str, trees[1]))
    assert ask("query", "|- c k : ?A").out == "?A = a →¹ a\n"
    assert len(ask("query", "-c", "x : a", "?G; ?O; ?D |- x : a").out.splitlines()) == 2
    assert ask("query", "|- k : b").code == 1
    assert "?M = k\n" in ask("query", "|- ?M : a", "--limit", 5).out
    assert ask("query", "|- k : a", "--size", 0).code == 2


ATOMS = [0, 1, "a"]


def random_term(random, letters, depth):
    if depth and random.random() < 0.35:
        parts = [random_term(random, letters, depth - 1) for _ in range(2)]
        return random.choice([Box(parts[0]), Pair(*parts), tuple(parts), parts, cons(parts[0], [])])
    return random.choice([*letters, *letters, *ATOMS])


def random_tables(random, modes):
    """Each rests on earlier ones, and on itself only for a part of its first argument.

    With a mode they have no `membero`, so that they are compiled.
    """
    tables = []

    def term(depth=1):
        return random_term(random, [x, y, z], depth)

    def premise():
        choices = [
            lambda: neq(term(), term()),
            lambda: neq(term(0), term(0)),
            lambda: eq(term(0), term()),
            *[lambda: membero(random.choice([x, y, z]), random.sample(ATOMS, 2))] * (not modes),
            *[lambda: random.choice(tables)(term(), term(0))] * (3 * bool(tables)),
        ]
        return random.choice(choices)()

    def rule(name, j, recursive):
        while True:
            premises = [j(x, z)] * recursive + [premise() for _ in range(random.randint(0, 2))]
            made = Rule(name, *premises, conclusion=j(Box(x) if recursive else term(), term()))
            with suppress(InputError):
                j.define(made)
                return made

    for at in range(3):
        j, last = Judgment(f"j{at}", "{} {}", modes), random.randint(1, 3)
        j.define(*[rule(f"r{n}", j, n == last) for n in range(last + (at == 2))])
        tables.append(j)
    return tables


def instances(answer):
    """Which of some ground values the answer allows for q."""
    goals = [eq(q, answer[q]), *answer.get("where", [])]
    values = [
        *ATOMS,
        Box(0),
        [0],
        *map(Pair, *zip(*product(ATOMS[:2], repeat=2), strict=True)),
        (0, 1),
    ]
    return {str(value) for value in values if run(1, q, *goals, eq(q, value))}


@pytest.mark.slow
@either_way
def test_the_evaluator_agrees_with_the_thin_driver_on_random_tables(modes):
    met = Counter()
    for seed in range(70):
        random = Random(seed)
        *others, last = random_tables(random, modes)
        goals = [last(random_term(random, [], 2), q), last(boxes(2), q)]
        for goal in goals + [j(random_term(random, [r], 1), q) for j in others]:
            results = []
            for engine in ("rules", "kanren"):
                answers = list(strictum.query(None, goal, engine=engine))
                trees = list(strictum.derive(None, goal, engine=engine))
                assert len(trees) == strictum.count(None, goal, engine=engine)
                assert not trees or strictum.check(trees) is None
                results.append(
                    (set().union(*map(instances, answers)), Counter(map(rules_of, trees)))
                )
            assert results[0] == results[1], seed
            assert (strictum.why_not(None, goal) is None) == bool(answers)
            met.update(
                none=not answers, several=len(trees) > 1, where=any("where" in a for a in answers)
            )
    assert min(met.values()) >= 5


def rules_of(derivation):
    return (derivation.rule, *map(rules_of, derivation.premises))
