"""Which predicates plainly terminate on ground inputs."""

from collections.abc import Mapping, Sequence

from strictum.calculus.syntax.patterns import flexes
from strictum.calculus.syntax.terms import Bound, Flex, Parameter, under_binders
from strictum.core.recursion import reachable
from strictum.programs.model import Call
from strictum.programs.negation.bodies import Mode, calls
from strictum.programs.negation.cases import Case
from strictum.programs.terms import arguments_of, is_pattern


def may_loop(cases: Mapping[Mode, Sequence[Case]]) -> set[Mode]:
    """All but those whose recursion, and that of their callees, shrinks one fixed input."""
    made = {
        mode: [(case, each.mode, call) for case in own for each, call in calls(*case.steps)]
        for mode, own in cases.items()
    }
    reach = {
        mode: set(reachable([mode], lambda caller: (callee for _, callee, _ in made[caller])))
        for mode in cases
    }
    unproven = set()
    for mode in cases:
        group = {other for other in reach[mode] if mode in reach[other]}
        recursive = [
            (case, call)
            for caller in group
            for case, callee, call in made[caller]
            if callee in group
        ]
        positions = (at for at in mode.inputs if all(at in other.inputs for other in group))
        if recursive and not any(
            all(_shrinks(*pair, at) for pair in recursive) for at in positions
        ):
            unproven.add(mode)
    return {mode for mode in cases if reach[mode] & unproven}


def _shrinks(case: Case, call: Call, at: int) -> bool:
    """Whether the call has a variable, on variables, from under a constructor of the head."""
    matched, passed = case.arguments[at], under_binders(call.arguments[at])
    if isinstance(under_binders(matched), Flex) or not isinstance(passed, Flex):
        return False
    is_renaming = all(isinstance(x, Bound | Parameter) for x in arguments_of(passed))
    return is_renaming and any(v.name == passed.name and is_pattern(v) for v in flexes(matched))
