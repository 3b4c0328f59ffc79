"""What earlier releases pickled still opens. data/tables.pickle was written by 461d761."""

import pickle
import re
import subprocess
import sys

import pytest
from conftest import DATA
from kanren import run, var

import strictum
from strictum import Rule, metas


@pytest.mark.parametrize("release", ["3687a94", "461d761", "496b46f", "cbcac61"])
def test_saved_values_load_whole(release):
    saved = pickle.loads((DATA / "saved" / f"{release}.pickle").read_bytes())
    values = {name: pickle.loads(pickled) for name, (pickled, _) in saved.items()}
    assert {name: repr(value) for name, value in values.items()} == {
        name: shown for name, (_, shown) in saved.items()
    }
    signature, context = values["signature"], values["context"]
    assert context is strictum.parse_context(signature, "x : exp")
    assert strictum.count(signature, "?G; ?O; ?D |- app x x : exp", context=context) == 3


def every_kind(release):
    """One value of each kind that the release could pickle, with the repr that it had then."""
    saved = pickle.loads((DATA / "saved" / "every-kind" / f"{release}.pickle").read_bytes())
    return {name: (pickle.loads(pickled), shown) for name, (pickled, shown) in saved.items()}


@pytest.mark.parametrize("release", ["3687a94", "461d761", "496b46f", "cbcac61"])
def test_every_kind_of_value_loads_whole(release, monkeypatch):
    monkeypatch.syspath_prepend(DATA / "saved" / "every-kind")
    newer_fields = r", (untried|overlap_count|cut_short|dependent|premise|expected)=(\(\)|[^,)]+)"
    newer_fields += r"|, reason=None(?=\))"
    for name, (value, shown) in every_kind(release).items():
        if "object at 0x" not in shown and name != "tplain":  # That one is run below.
            texts = (re.sub(newer_fields, "", text) for text in (repr(value), shown))
            assert len({re.sub(r"strictum[\w.]*\.", "", text) for text in texts}) == 1, name


def test_a_table_of_the_first_release_still_runs():
    table, _ = every_kind("3687a94")["tplain"]
    q = var()
    assert run(0, q, table((7, [1.5, {"a": 0}], {2}), q)) == (7,)


def test_a_saved_rule_with_a_substitution_still_runs(monkeypatch):
    monkeypatch.syspath_prepend(DATA / "saved" / "every-kind")
    from pickled_language import Abs, App, V

    beta, _ = every_kind("cbcac61")["tsubst"]
    redex = App(Abs(V("x"), App(V("x"), V("x"))), V("y"))
    q = var()
    assert run(0, q, beta(redex, q)) == (App(V("y"), V("y")),)


def test_saved_derivations_of_a_program_are_valid(cli):
    saved = DATA / "saved"
    assert cli("check", saved / "496b46f.json", "-s", saved / "496b46f.elf").code == 0


def test_saved_tables_still_run(lam):
    saved, q = pickle.loads((DATA / "tables.pickle").read_bytes()), var()
    assert run(0, q, saved["table"]((1, (2, [3])), q)) == (3,)
    assert saved["derivation"].conclusion.arguments == ((1, [{"a": 2.5}]), {"a": 2.5})
    assert strictum.check(saved["derivation"]) is None
    assert strictum.count(lam, "|- lam : ?A", rules=saved["variation"]) == 0
    assert strictum.count(lam, r"|- \x^1:exp. x : ?A", rules=saved["variation"]) == 1


def test_a_saved_negation_still_runs():
    """data/negation.pickle was written by 496b46f. Its table holds of 1 and 3, but not of 2."""
    odd, q = pickle.loads((DATA / "negation.pickle").read_bytes()), var()
    assert sorted(run(0, q, odd(q))) == [1, 3]


def test_a_saved_variation_of_the_patterns_still_runs(lam):
    """data/variation.pickle was written by 496b46f. It lacks NotApp₁ and the rule x of ∩ on Φ."""
    rules, (M, N, Ψ, A) = pickle.loads((DATA / "variation.pickle").read_bytes()), metas("M N Ψ A")
    assert strictum.count(lam, "|- Not(app E F) => ?N : exp", rules=rules) == 0
    negates = rules["complement"](Ψ, M, N, A)
    assert strictum.falsify(lam, Rule("same", negates, conclusion=negates), tests=5)


def test_a_pickle_opens_before_strictum_is_imported():
    opening = f"import pickle; pickle.load(open({str(DATA / 'tables.pickle')!r}, 'rb'))"
    assert subprocess.run([sys.executable, "-c", opening], check=False).returncode == 0
