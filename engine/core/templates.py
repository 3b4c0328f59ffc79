"""Filling in the same pattern many times, by a function that is generated for it."""

from collections.abc import Callable, Sequence
from typing import Any

from strictum.core.nodes import children_of, is_ground, is_variable
from strictum.core.recursion import Recursive, collect, run


def template(patterns: tuple[Any, ...], groups: Sequence[Sequence[Any]]) -> Callable[..., Any]:
    """`rename` for repeated use: a function that takes the values of each group of variables."""
    names = {id(v): f"v{g}_{at}" for g, group in enumerate(groups) for at, v in enumerate(group)}
    scope: dict[str, Any] = {}
    lines = [f"[{', '.join(names[id(v)] for v in group)}] = g{g}" for g, group in enumerate(groups)]

    def named(part: Any) -> Recursive[str]:
        if id(part) not in names:
            name = names[id(part)] = f"t{len(names)}"
            if is_ground(part) or is_variable(part):
                scope[name] = part
            else:
                children = part if type(part) is tuple else children_of(part)
                listed = "".join(
                    f"{child}, " for child in (yield from collect(map(named, children)))
                )
                if type(part) is tuple:
                    lines.append(f"{name} = ({listed})")
                elif part._indivisible:
                    scope[f"make_{name}"] = part._with_children
                    lines.append(f"{name} = make_{name}(({listed}))")
                else:
                    scope[f"make_{name}"] = part._make
                    lines.append(f"{name} = make_{name}({listed})")
        return names[id(part)]

    whole, parameters = run(named(patterns)), ", ".join(f"g{g}" for g in range(len(groups)))
    exec(f"def filled({parameters}): {'; '.join([*lines, f'return {whole}'])}", scope)
    return scope["filled"]  # type: ignore[no-any-return]
