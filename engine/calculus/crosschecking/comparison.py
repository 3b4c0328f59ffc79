"""Everything that can be compared on one judgment."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice
from typing import Any, cast

from strictum.calculus.crosschecking.brute_force import is_instance, small_terms
from strictum.calculus.crosschecking.problems import is_simple
from strictum.calculus.solving import by_functions, by_rules
from strictum.calculus.syntax.embedding import with_strict_heads
from strictum.calculus.syntax.patterns import first_not_strict
from strictum.calculus.syntax.statements import Form, Statement
from strictum.calculus.syntax.terms import Term
from strictum.core.errors import EndlessError
from strictum.core.nodes import Hole, is_ground, size_of
from strictum.relational.language.judgments import Judgment
from strictum.relational.language.rules import Rule
from strictum.relational.language.variations import Calculus
from strictum.relational.queries import Query
from strictum.relational.results.derivations import Derivation, steps
from strictum.rules import paper

_LARGEST_TERM, _MOST_TERMS, _MOST_ENUMERATED = 6, 40, 8
_LARGEST_WITHOUT_LEMMAS, _LARGEST_IN_PLAIN_KANREN, _MOST_SURPLUS = 10, 4, 3
_LARGEST_SEARCHED = {Form.CANONICAL: 12, Form.TYPING: 5}


def disagreement(statement: Statement, fired: Counter[str], rules: Calculus = paper) -> str | None:
    """What differs between the implementations, if anything. Rules used are added to `fired`."""
    if statement.asks_for_inhabitant:
        return _enumeration_differs(statement) or _inhabitation_differs(statement)
    query = by_rules.query_of(statement, rules)
    ours, theirs = (
        ("the rules", "the functions") if rules is paper else ("these rules", "the paper's")
    )
    computed = _tally(by_functions.answers(statement))
    ruled = _tally(islice(query.answers(), computed.total() + _MOST_SURPLUS))
    if ruled != computed:
        return f"{ours} answer {_listed(statement, ruled)}, {theirs} {_listed(statement, computed)}"
    expected = sum(by_functions.counts(statement))
    try:
        derivations, uses = query.audit()
    except EndlessError:
        return f"{ours} count infinitely many derivations, {theirs} {expected}"
    fired.update(_named(uses.elements()))
    if derivations != expected:
        return f"{ours} count {derivations} derivations, {theirs} {expected}"
    if rules is not paper:
        own = by_rules.query_of(statement).audit()[1]  # A rule that was dropped only fires there.
        fired.update(_named(key for key in own if not _has_rule(rules, *key)))
        return _n_ary_differs(statement, fired, rules, bool(computed))
    return (
        _n_ary_differs(statement, fired, rules, bool(computed))
        or _lemmas_differ(statement, derivations)
        or _plain_kanren_differs(statement, query)
        or (_instances_differ(statement, list(ruled)) if statement.form.on_patterns else None)
    )


def _named(uses: Iterable[tuple[Judgment, Rule]]) -> Iterator[str]:
    return (f"{judgment.name}: {rule.name}" for judgment, rule in uses)


def _has_rule(rules: Calculus, judgment: Judgment, rule: Rule) -> bool:
    return judgment.name not in rules or any(
        r.name == rule.name for r in rules[judgment.name].rules
    )


def _n_ary_differs(
    statement: Statement, fired: Counter[str], rules: Calculus, is_canonical: bool
) -> str | None:
    """Section 7: of simple ground terms, the n-ary rules derive just the canonical ones."""
    arguments = statement.arguments
    if statement.form is not Form.CANONICAL or not is_simple(statement.signature, arguments):
        return None
    ours, papers = (
        Query.of(each["n-ary"](*arguments), statement.signature) for each in (rules, paper)
    )
    derivations, uses = ours.audit()
    dropped = () if rules is paper else papers.audit()[1]
    fired.update(
        _named([*uses.elements(), *(key for key in dropped if not _has_rule(rules, *key))])
    )
    if bool(derivations) == is_canonical:
        return None
    verdicts = ("no", "yes") if is_canonical else ("yes", "no")
    return "the n-ary rules answer {}, the functions {}".format(*verdicts)


def _tally(answers: Iterable[dict[str, object]]) -> Counter[tuple[object, ...]]:
    return Counter(tuple(answer.values()) for answer in answers)


def _listed(statement: Statement, answers: Counter[tuple[object, ...]]) -> str:
    shown = (
        "; ".join(f"?{name} = {value}" for name, value in zip(statement.holes, values, strict=True))
        for values in answers.elements()
    )
    return " or ".join(text or "yes" for text in shown) or "no"


def _lemmas_differ(statement: Statement, derivations: int) -> str | None:
    if statement.form.zones == 1 or statement.arguments[3].size > _LARGEST_WITHOUT_LEMMAS:
        return None
    if (plain := by_rules.query_of(statement, lemmas=False).count()) == derivations:
        return None
    return f"the rules count {derivations} derivations with the lemmas, {plain} without"


def _plain_kanren_differs(statement: Statement, query: Query) -> str | None:
    zones = statement.form.zones
    bulk = sum(map(len, statement.inputs[:zones])) + sum(map(size_of, statement.inputs[zones:]))
    if bulk > _LARGEST_IN_PLAIN_KANREN:
        return None
    as_written = replace(query, thin=True, lemmas=False)
    fast, plain = (Counter(map(_shape, q.derivations())) for q in (query, as_written))
    if fast == plain:
        return None
    lacking = f"lacks {(plain - fast).total()} of the derivations of the thin driver"
    return f"the evaluator {lacking}, and has {(fast - plain).total()} others"


def _shape(derivation: Derivation) -> tuple[object, ...]:
    return tuple((s.rule, s.conclusion.terms, len(s.premises)) for s in steps(derivation))


def _has_strict_heads(statement: Statement) -> bool:
    return not first_not_strict([*statement.signature.constants.items(), *statement.arguments[0]])


def _instances_differ(statement: Statement, answers: list[tuple[Any, ...]]) -> str | None:
    context, *operands, last, type_ = statement.arguments
    if statement.form is Form.INSTANCE:
        differs = _has_strict_heads(statement) and is_instance(operands[0], last) != bool(answers)
        return f"both engines say {bool(answers)}, and brute force does not" if differs else None
    if not isinstance(last, Hole):
        return None
    for term in small_terms(statement.signature, tuple(context), type_, _LARGEST_TERM, _MOST_TERMS):
        in_operands = all(is_instance(term, operand) for operand in operands)
        expected = in_operands != (statement.form is Form.COMPLEMENT)
        if any(is_instance(term, result) for (result,) in answers) != expected:
            return f"by brute force, {term} is {'not' if expected else 'wrongly'} in the result"
    return None


def can_compare(statement: Statement, rules: Calculus) -> bool:
    """Holes in the inputs are beyond the functions, except for a term of a given type.

    Only the paper's rules are known to decide that.
    """
    return is_ground(statement.inputs) or (statement.asks_for_inhabitant and rules is paper)


def _terms_in(answers: Iterable[dict[str, object]]) -> Iterator[Term]:
    """The values in the answers of a statement whose only hole is a term."""
    return (cast("Term", M) for answer in answers for M in answer.values())


def _inhabitation_differs(statement: Statement) -> str | None:
    """The rules must accept the functions' term, and find none that is canonical and smaller."""
    *zones, _, type_ = statement.arguments
    smallest = next(_terms_in(by_functions.answers(statement)), None)
    if smallest is not None:
        claim = Statement(statement.signature, Form.CANONICAL, (*zones, smallest, type_))
        if not list(by_rules.answers(claim)):
            return f"the functions find {smallest}, which the rules reject"
        if smallest.size > _LARGEST_SEARCHED[statement.form]:
            return None
    first = next(_terms_in(by_rules.answers(statement)), None)
    if first is None or smallest is None:
        agree = first is smallest
    else:
        agree = first.size == smallest.size or (
            statement.form is Form.TYPING and first.size < smallest.size
        )
    return (
        None if agree else f"the rules find {first or 'none'}, the functions {smallest or 'none'}"
    )


def _enumeration_differs(statement: Statement) -> str | None:
    """Brute force knows the canonical terms whose heads are strict."""
    context, irrelevant, strict, _, type_ = statement.arguments
    is_plain = statement.form is Form.CANONICAL and not (irrelevant or strict)
    is_plain = is_plain and with_strict_heads(type_, is_head=False) is type_
    if not (is_plain and _has_strict_heads(statement)):
        return None
    expected = small_terms(statement.signature, tuple(context), type_, _LARGEST_TERM, _MOST_TERMS)
    wanted = min(len(expected), _MOST_ENUMERATED)
    found = list(islice(_terms_in(by_rules.answers(statement)), wanted))
    # Brute force is cut off within its last size, so only the sizes below it are whole.
    whole = {term for term in found if term.size < expected[-1].size}
    same_sizes = [term.size for term in found] == [term.size for term in expected[:wanted]]
    if same_sizes and len(set(found)) == wanted and whole <= set(expected):
        return None
    return f"the rules enumerate {found}, brute force {expected[:wanted]}"
