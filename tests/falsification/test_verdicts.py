"""A verdict says only what is known, and a bug in a rare rule does not survive."""

import runpy
from functools import cache
from itertools import islice
from random import Random

import pytest
from conftest import DATA
from hypothesis import find
from kanren import conde, eq, lall, lany, membero, var
from kanren.constraints import neq, typeo

import strictum
from benchmarks import mutations
from benchmarks.tables import define, judgment
from strictum import Budget, Condition, Judgment, Node, Rule, falsify, generate, metas
from strictum.api.calculus.theorems import theorems_on
from strictum.falsification.falsifying import Quota, findings
from strictum.strategies import answers

M, N, A, B = metas("M N A B")


class Lit(Node):
    value: int


class Wrap(Node):
    label: object
    inner: object


def wrapped(labels, inner):
    return Wrap(labels[0], wrapped(labels[1:], inner)) if labels else inner


SECRET = "hdbfagce"
term = judgment("term", 1)
define(term, [(Lit(N),)], *([(Wrap(label, M),), term(M)] for label in "abcdefgh"))


def test_a_rule_that_only_the_conclusion_reaches_through_other_judgments():
    """One term in 8⁸ starts with the secret, and it takes three judgments to see that."""
    first, second, third = (judgment(name, 1) for name in ("first", "second", "third"))
    define(third, [(wrapped(SECRET[6:], M),)])
    define(second, [(wrapped(SECRET[3:6], M),), third(M)])
    define(first, [(wrapped(SECRET[:3], M),), second(M)])
    outcome = falsify(None, Rule("none", term(M), conclusion=strictum.unless(first(M))))
    assert outcome.counterexample == {M: wrapped(SECRET, Lit(0))}


def rare_answers():
    marked = define(judgment("marked", 2), [(M, "usual")], [(wrapped(SECRET, M), "rare")])
    both = define(judgment("both", 2), [(M, A), term(M), marked(M, A)])
    return both(var(), kind := var()), kind


@pytest.mark.slow
def test_generate_and_hypothesis_reach_a_rare_rule():
    goal, kind = rare_answers()
    drawn = islice(generate(None, goal, size=10, seed=0), 200)
    assert {answer[kind] for answer in drawn} == {"usual", "rare"}
    assert find(answers(None, goal), lambda answer: answer[kind] == "rare")[kind] == "rare"


def test_it_can_go_on_for_rules_that_have_not_fired():
    fact = define(judgment("fact", 1), *([(n,)] for n in range(50)))
    claim = Rule("r", fact(M), conclusion=fact(M))
    for quota, unfired in ((Quota(5), 45), (Quota.of(None, 5), 0)):
        assert len(findings(None, claim, quota, Random(0)).unfired) == unfired


@pytest.mark.slow
def test_a_case_that_does_not_end_leaves_time_for_the_others():
    holds = judgment("holds", 1)
    define(holds, [(Wrap("a", M),), holds(Wrap("a", Wrap("a", M)))], [(Lit(N),)])
    holds.define(*holds.rules, *(Rule(x, conclusion=holds(Wrap(x, M))) for x in "bcdefgh"))
    outcome = falsify(None, Rule("r", term(M), conclusion=holds(M)), budget=Budget(None, 200_000))
    assert outcome.undecided > 5
    assert outcome.tests > 5 * outcome.undecided / 2


is_not_77 = Condition("", {"+": lambda n: [()] * (n != 77)})


@pytest.mark.parametrize(
    ("conjecture", "value"),
    [
        (Rule("named", typeo(A, int), conclusion=neq(A, 10)), 10),
        (Rule("a string", typeo(A, str), conclusion=neq(A, "a")), "a"),
        (Rule("in code", typeo(A, int), conclusion=is_not_77(A)), 77),
        (Rule("a field", term(A), conclusion=neq(A, Lit(4711))), Lit(4711)),
    ],
    ids=lambda each: getattr(each, "name", ""),
)  # fmt: skip
def test_the_constants_of_the_rules_are_tried(conjecture, value):
    assert falsify(None, conjecture).counterexample == {A: value}


def test_so_are_their_neighbours_and_large_numbers():
    above = Condition("{} > 500", {"+": lambda n: [()] * (n > 500)})
    outcome = falsify(None, Rule("never", typeo(A, int), above(A), conclusion=eq(1, 2)))
    assert outcome.counterexample == {A: 501}
    literal, hole = define(judgment("literal", 1), [(Lit(N),)]), var()
    assert find(answers(None, literal(hole)), lambda a: a[hole].value >= 2**31)[hole].value >= 2**31


def test_a_blank_is_never_exhausted():
    j = define(judgment("j", 2), [("a", "a")], [(A, "b")])
    assert falsify(None, Rule("only a", j(A, B), conclusion=eq(A, "a"))).verdict == "refuted"
    outcome = falsify(None, Rule("true", typeo(A, float), conclusion=eq(A, A)))
    assert (outcome.verdict, outcome.reason) == ("survived", "no other case was found")


def test_generate_is_not_starved_by_rules_that_lead_nowhere():
    p, hole = judgment("p", 1), var()
    define(p, [(0,)], [(A,), p(Wrap(0, A))], [(A,), p((A, B)), p(B)])
    assert next(generate(None, p(hole), size=5, seed=0, budget=Budget(None, 10**6))) == {hole: 0}


def test_an_outcome_is_only_true_if_it_survived():
    assert falsify(None, Rule("true", term(M), conclusion=term(M)), tests=5)
    assert not falsify(None, Rule("false", term(M), conclusion=eq(M, 0)))
    assert not falsify(None, Rule("untested", term(0), conclusion=eq(0, 0)))


def test_two_metavariables_with_one_name_get_a_warning_and_print_apart():
    rule = Rule("twice", term(M), conclusion=term(*metas("M")))
    with pytest.warns(UserWarning, match="different metavariables called M") as caught:
        assert "term(M′)" in repr(rule)
    assert caught[0].filename == __file__


def test_pythons_and_gets_a_warning():
    with pytest.warns(UserWarning, match="lall"):
        assert (term(M) and term(N)).arguments == (N,)


def test_an_error_of_a_side_condition_names_its_rule_and_a_shrunk_case():
    inverse = Condition("1/{} = {}", {"+-": lambda m: [(1 / 0 if isinstance(m, Wrap) else m,)]})
    j = Judgment("j", "{}", ["+"])
    j.define(
        Rule("invert", inverse(M, N), conclusion=j(Wrap("h", M))), Rule("any", conclusion=j(M))
    )
    with pytest.raises(ZeroDivisionError) as raised:
        falsify(None, Rule("total", term(M), conclusion=j(M)))
    place, case = raised.value.__notes__
    assert place.startswith("rule invert of j, premise 1")
    assert case == "testing total, in the case M = Wrap(h, Wrap(a, Lit(0)))"


@pytest.mark.parametrize(
    ("conclusion", "shown"),
    [
        (lany(term(M), eq(M, 1)), "term(0) or 0 = 1"),
        (lall(neq(M, 1), term(M)), "term(0)"),
        (lall(membero(N, (1, 2)), eq(M, N)), "membero(N, (1, 2)) and 0 = N"),
        (conde([term(M), eq(M, 2)], [membero(M, (1, 2))]),
         "(term(0) and 0 = 2) or membero(0, (1, 2))"),
    ],
    ids=["lany", "one conjunct", "lall", "conde"],
)  # fmt: skip
def test_kanrens_goals_are_shown_as_they_were_written(conclusion, shown):
    outcome = falsify(None, Rule("r", membero(M, (0,)), conclusion=conclusion))
    assert outcome.reason.splitlines()[0] == f"the conclusion fails: {shown}"


VERDICTS = DATA / "faults" / "verdicts"


@pytest.mark.slow
def test_a_rare_rule_of_a_program(cli):
    outcome = cli("falsify", "-s", VERDICTS / "rare-rule.elpi", "-g", "of N T :- of M T, step M N")
    assert outcome.code == 1
    assert "M = app (app (mp " in outcome.out


@pytest.mark.slow
@pytest.mark.parametrize("script", ["flow.py", "unrelated_term.py"])
def test_programs_with_one_wrong_rule(script, monkeypatch, capsys):
    monkeypatch.setattr("sys.argv", [script, "600"])
    runpy.run_path(str(VERDICTS / script))
    report = capsys.readouterr().out.partition("got:")[2]
    assert report.split()[0] == "refuted"
    assert "before it was fully shrunk" not in report


@pytest.mark.slow
@pytest.mark.parametrize(
    ("file", "theorem"),
    [("leftmost.py", "subject reduction"), ("not_last_only.py", "exhaustivity of complementation")],
)
def test_variations_of_the_figures(cli, file, theorem):
    assert cli("falsify", "--rules", VERDICTS / file, "-p", theorem, "--timeout", 0).code == 1


@pytest.mark.parametrize("name", ["c→ᵘE", "c→⁰E"])
def test_an_argument_that_no_premise_checks_can_be_a_ground_term(cli, write, name):
    text = f"""from strictum import Rule, paper, vary
rule = paper["atomic"].rule("{name}")
rules = vary(paper, replace=[Rule(rule.name, rule.premises[0], conclusion=rule.conclusion)])
"""
    outcome = cli("falsify", "--rules", write("unchecked.py", text), "-p", "4.1", "--tests", 100)
    assert outcome.out.count(": refuted") == 2


def test_a_denied_goal_is_shown_as_it_was_written(cli, write):
    file = write(
        "p.elpi", "kind t type. type a t. type p, q, r t -> o. p a. q a. r X :- not (q X)."
    )
    assert (
        "the conclusion fails: not (q a)\n"
        in cli("falsify", "-s", file, "-g", "not (q X) :- p X").out
    )
    assert "would need: not (q a)\n" in cli("falsify", "-s", file, "-g", "r X :- p X").out


@pytest.mark.slow
def test_the_calculus_of_the_benchmarks_survives(cli):
    theorems = ["-p", "progress", "-p", "preservation"]
    assert cli("falsify", "-s", mutations.CALCULUS, *theorems, "--tests", 60).code == 0


# Of the first six mutants of each kind, these are unsound, as the comments show.
UNSOUND = [
    ("calculus", 0),  # Any term steps to `raise V`, also `z`, with a V that has no type.
    ("calculus", 1),  # `case` types a second branch E, but has F in its place.
    ("calculus", 3),  # The second branch of `case` is not typed.
    ("calculus", 4),  # `set` stores a term that is no value.
    ("figures", 1),  # c→¹I swaps Γ and Ω, so an irrelevant variable can be used.
    ("figures", 3),  # c→⁰I makes Ω unrestricted in its body.
    ("figures", 4),  # →⁰E swaps Ω and Δ.
    ("figures", 5),  # →¹I gives the type B →¹ A.
]


@cache
def sampled(kind):
    return mutations.sample(mutations.KINDS[kind](), 6)


@pytest.mark.slow
@pytest.mark.parametrize(("kind", "number"), UNSOUND)
def test_a_seeded_slice_of_the_mutants(kind, number):
    assert mutations.verdict(sampled(kind)[number]).startswith("refuted")


def test_a_claim_about_a_program_takes_no_variation():
    program = strictum.load_program(mutations.CALCULUS)
    with pytest.warns(UserWarning, match="rules is for a theorem of the paper"):
        assert falsify(program, "sub A A", tests=3, rules=strictum.vary(strictum.paper, drop="Con"))


def test_only_a_theorem_that_rests_on_a_changed_rule_gets_more_cases():
    rules = strictum.vary(strictum.paper, drop=[strictum.paper["intersection"].rules[0]])
    quotas = {each.number: each.quota(None).cases for each in theorems_on(rules)}
    assert (quotas["3.5"], quotas["7.6"]) == (100, 1000)
