"""The tables for the provisos of Figure 8 say what their lines say."""

from itertools import product

import pytest
from kanren import var

import strictum
from strictum import Atom, Parameter, paper
from strictum.calculus.syntax.terms import labelled, make_arguments
from strictum.relational.language.lists import Cons, to_list

x, y = variables = Parameter("x"), Parameter("y")


def meets_the_lines(Φ, Φs, head):
    def holds(z):
        labels = [Φi[z] for Φi in Φs]
        if Φ[z] == "0":
            return z is not head and set(labels) <= {"0"}
        if Φ[z] == "u" or z is head:
            return set(labels) <= {"u"}
        return labels.count("1") == 1 and "0" not in labels

    return all(map(holds, variables))


def items(chain):
    return [chain.first, *items(chain.rest)] if isinstance(chain, Cons) else []


@pytest.mark.parametrize("head", [None, y])
@pytest.mark.parametrize("n", range(4))
def test_each_way_to_share_out_two_variables(head, n):
    labellings = [dict(zip(variables, labels, strict=True)) for labels in product("01u", repeat=2)]
    for Φ in labellings:
        arguments = make_arguments(Φ.items()), to_list([Atom("a")] * n), (shares := var())
        table = paper["proviso of FRʸ" if head else "proviso of FRᶜ"]
        answers = strictum.query(None, table(*[head] * bool(head), *arguments))
        found = [tuple(map(labelled, items(answer[shares]))) for answer in answers]
        expected = [Φs for Φs in product(labellings, repeat=n) if meets_the_lines(Φ, Φs, head)]
        assert sorted(map(str, found)) == sorted(map(str, expected))


def test_the_figure_has_the_lines_and_no_lists(cli):
    text = cli("rules", "intersection").out
    assert "∀x. Φ(x) = 1 ⊃ ∃i. Φᵢ(x) = 1 ∧ ∀j. j ≠ i ⊃ Φⱼ(x) = u" in text
    assert "::" not in text


def test_a_variation_is_shown_as_it_runs(cli):
    text = cli("rules", "intersection", "--rules", "../../docs/examples/as_printed.py").out
    assert ("x ≠ y ∧ ∀i" in text, "::" in text) == (False, True)
