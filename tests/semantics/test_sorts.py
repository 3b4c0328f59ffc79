"""No search puts a term of one sort into a field of another."""

from itertools import islice

import pytest
from kanren import eq, lall, run, var

import strictum
from strictum import Condition, Judgment, Node, Rule, falsify, metas
from strictum.core.nodes import parts
from strictum.semantics import EMPTY, bind, lookup, many, substitute


class Ty(Node): ...


class Top(Ty, notation="Top"): ...


class TVar(Ty, variable=True, notation="{}"):
    name: str


class All(Ty, notation="∀{}. {}", binds={"X": "body"}):
    X: TVar
    body: Ty


class Tm(Node): ...


class Star(Tm, notation="unit"): ...


class Var(Tm, variable=True, notation="{}"):
    name: str


class TAbs(Tm, notation="Λ{}. {}", binds={"X": "body"}):
    X: TVar
    body: Tm


class TApp(Tm, notation="{} [{}]", precedence=9):
    function: Tm
    argument: Ty


class Add(Tm, notation="{} + {}"):
    left: Tm
    right: Tm


class Tuple(Tm, notation="⟨{}⟩"):
    items: tuple[Tm, ...]


class Hole(Node, notation="[·]"): ...


Γ, x, X, A, B, E, M, N, R, S = metas("Γ x X A B E M N R S")
q, r = var(), var()
engines = pytest.mark.parametrize("engine", ["rules", "kanren"])

of = Judgment("of", "{} ⊢ {} : {}", ["++-"])
of.define(
    Rule("unit", conclusion=of(Γ, Star(), Top())),
    Rule("var", lookup(Γ, x, A), conclusion=of(Γ, x, A)),
    Rule("Λ", of(bind(Γ, X, Top()), M, B), conclusion=of(Γ, TAbs(X, M), All(X, B))),
    Rule("[]", of(Γ, M, All(X, B)), conclusion=of(Γ, TApp(M, A), substitute(A, X, B))),
)


@engines
def test_a_type_variable_is_no_term(engine):
    found = strictum.query(None, of(EMPTY, q, All(TVar("X"), Top())), engine=engine)
    terms = [answer[q] for answer in islice(found, 3)]
    assert terms[0] == TAbs(TVar("X"), Star())
    assert not any(type(p) is TAbs and type(p.fields[1]) is TVar for t in terms for p in parts(t))


def test_counting_and_testing_know_it_too():
    assert strictum.count(None, of(EMPTY, q, All(TVar("X"), Top())), size=1) == 0
    step = Judgment("step", "{} ⟶ {}", ["+-"])
    step.define(Rule("β", conclusion=step(TApp(TAbs(X, M), A), substitute(A, X, M))))
    preservation = Rule("", of(EMPTY, M, A), step(M, N), conclusion=of(EMPTY, N, A))
    assert falsify(None, preservation, tests=40)


@engines
@pytest.mark.parametrize("modes", [["+-"], []])
@pytest.mark.parametrize(
    "built", [Add(M, Star()), Tuple((Star(), M)), substitute(M, Var("x"), Add(Var("x"), Star()))]
)
@pytest.mark.parametrize(("value", "answers"), [(Star(), 1), (Hole(), 1), (7, 1), (Top(), 0)])
def test_what_a_rule_may_put_into_a_field(engine, modes, built, value, answers):
    wraps = Judgment("wraps", "{} ↦ {}", modes)
    wraps.define(Rule("r", conclusion=wraps(M, built)))
    assert strictum.count(None, wraps(value, q), engine=engine) == answers


@engines
def test_also_in_a_premise_from_a_function_or_in_a_query(engine):
    anything, same, hides = (
        Judgment("any", "{}"),
        Judgment("same", "{} {}"),
        Judgment("hides", "{}"),
    )
    anything.define(Rule("r", conclusion=anything(M)))
    same.define(Rule("r", conclusion=same(M, M)))
    either = Condition("{}", {"-": lambda: [(Top(),), (Star(),)]})
    hides.define(Rule("r", anything(Add(M, M)), either(M), conclusion=hides(M)))
    assert list(strictum.query(None, hides(q), engine=engine)) == [{q: Star()}]
    assert list(strictum.query(None, same((q, r), (Top(), Add(q, q))), engine=engine)) == []


def test_an_open_answer_keeps_its_sorts_and_does_not_list_them():
    wraps = Judgment("wraps", "{} ↦ {}")
    wraps.define(Rule("r", conclusion=wraps(M, Add(M, Star()))))
    assert [list(answer) for answer in strictum.query(None, wraps(q, r))] == [[q, r]]
    assert run(0, r, wraps(q, r), eq(q, Top())) == ()
    assert run(0, r, wraps(q, r), eq(q, Star())) == (Add(Star(), Star()),)
    assert strictum.why_not(None, wraps(Top(), r)).endswith("r would put Top where a Tm goes")


def test_no_generated_program_has_a_hole():
    split = Judgment("context", "{} = {:atom}[{}]", ["+--", "-++"])
    split.define(
        Rule("hole", conclusion=split(R, Hole(), R)),
        Rule("left", split(M, E, R), conclusion=split(Add(M, N), Add(E, N), R)),
        Rule("right", split(N, E, R), conclusion=split(Add(M, N), Add(M, E), R)),
    )
    step = Judgment("step", "{} ⟶ {}", ["+-"])
    step.define(Rule("unit", split(R, E, Add(Star(), M)), split(S, E, M), conclusion=step(R, S)))
    joined = lall(many(step)(M, S), many(step)(N, S))
    assert falsify(None, Rule("joins", step(R, M), step(R, N), conclusion=joined), tests=30)
    made = list(islice(strictum.generate(None, split(q, r, Star()), size=8, seed=0), 20))
    assert all(Hole() in parts(each[r]) and Hole() not in parts(each[q]) for each in made)


def test_a_reason_blames_no_rule_for_variables_of_a_constant():
    assert strictum.why_not(None, of(EMPTY, Tuple(()), q)).endswith("no rule has this conclusion")
    assert "var would need" in strictum.why_not(None, of(EMPTY, Var("x"), q))


def test_no_variable_stands_for_a_tuple_or_a_field_of_a_record():
    class Type(Node): ...

    class Name(Type, variable=True):
        name: str

    class Has(Node):
        label: str
        type: Type

    class Record(Type):
        items: tuple[Has, ...]

    value, body, X, Y = var(), var(), Name("X"), Name("Y")
    goal = Judgment("instance", "{} {} {}")
    goal.define(Rule("r", conclusion=goal(value, body, substitute(value, X, body))))
    whole = Record((Has("l", Y),))
    found = {each[body] for each in strictum.query(None, goal(value, body, whole))}
    assert found == {X, whole, Record((Has("l", X),))}
