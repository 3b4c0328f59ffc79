"""Which predicates plainly terminate on ground arguments."""

from collections.abc import Iterator, Mapping, Sequence

from strictum.programs.model import Call
from strictum.programs.negation.cases import Case, literals
from strictum.programs.terms import arguments_of, is_pattern, reachable
from strictum.syntax.patterns import flexes
from strictum.syntax.terms import Bound, Flex, Parameter, spine, under_binders


def may_loop(cases: Mapping[str, Sequence[Case]]) -> set[str]:
    """All but those whose recursion, and that of their callees, shrinks one fixed argument."""
    calls = {name: list(_calls(own)) for name, own in cases.items()}
    reach = {
        name: set(reachable([name], lambda caller: (call.predicate for _, call in calls[caller])))
        for name in cases
    }
    unproven = set()
    for name in cases:
        group = {other for other in reach[name] if name in reach[other]}
        recursive = [
            (case, call)
            for caller in group
            for case, call in calls[caller]
            if call.predicate in group
        ]
        positions = range(max((len(call.arguments) for _, call in recursive), default=1))
        if not any(all(_shrinks(case, call, at) for case, call in recursive) for at in positions):
            unproven.add(name)
    return {name for name in cases if reach[name] & unproven}


def _calls(cases: Sequence[Case]) -> Iterator[tuple[Case, Call]]:
    atoms = ((case, literal.atom) for case in cases for literal in literals(case.body))
    return ((case, atom) for case, atom in atoms if isinstance(atom, Call))


def _shrinks(case: Case, call: Call, at: int) -> bool:
    """Whether the call has a variable, on variables, from under a constructor of the head."""
    arguments = spine(case.head)[1]
    if at >= min(len(arguments), len(call.arguments)) or isinstance(
        under_binders(arguments[at]), Flex
    ):
        return False
    passed = under_binders(call.arguments[at])
    if not isinstance(passed, Flex):
        return False
    is_renaming = all(isinstance(x, Bound | Parameter) for x in arguments_of(passed))
    return is_renaming and any(
        v.name == passed.name and is_pattern(v) for v in flexes(arguments[at])
    )
