"""A negation as a Twelf or λProlog file: its spellings, declarations and clauses."""

from collections.abc import Sequence
from functools import partial
from textwrap import fill

from strictum.calculus.syntax.terms import Const
from strictum.calculus.syntax.types import Atom
from strictum.core.errors import InputError
from strictum.core.nodes import parts
from strictum.programs.arithmetic import is_built_in
from strictum.programs.horn import without_equality
from strictum.programs.languages.shared.writer import WIDTH, Writer
from strictum.programs.model import Forall, Predicate, Program, subgoals
from strictum.programs.negation.naming import Negation
from strictum.programs.terms import mentioned, terms_of, unused_name


class HiddenError(InputError):
    """What follows the source cannot name something of it."""


def comment(text: str) -> str:
    """No name in it may pass for a directive: Twelf obeys `%.` there, and Elpi `elpi:skip`."""
    text = text.replace("%.", "%\\.").replace("elpi:", "elpi\\:")
    return fill(text, WIDTH, initial_indent="% ", subsequent_indent="% ", break_on_hyphens=False)


def clause_blocks(
    program: Program, source: Sequence[Predicate] | None, negation: Negation, kind: type[Writer]
) -> tuple[list[str], dict[str, str]]:
    """The negation, after the signature and the `source` if there is one; and the new spellings."""
    predicates = [*(source or ()), *negation.predicates]
    if not kind.has_equality:
        predicates = without_equality(predicates, program.names | negation.signature.names)
    signature = program.signature.extended(negation.signature.types, negation.signature.constants)
    # What is loaded after the source must use the source's names and operators.
    follows_source = program.language == kind.language and source is None
    written = partial(kind.written, program)
    names = [*signature.atoms, *(constant.name for constant in signature.constants)]
    names = [*map(written, names), *program.kinds, *program.schemes]
    new = (predicate.name for predicate in predicates)
    declared = (name for name in program.predicates if not is_built_in(name))
    are_predicates = dict.fromkeys(map(written, [*declared, *new]))
    valid = {
        name for name in (*names, *are_predicates) if kind.is_valid(name, name in are_predicates)
    }
    valid |= program.names if follows_source else set()
    if program.language == kind.language:
        valid |= {
            name
            for name in map(written, program.signature.names)
            if name not in program.signature.places
        }
    spelling: dict[str, str] = {}
    for name in (name for name in dict.fromkeys([*names, *are_predicates]) if name not in valid):
        spelling[name] = unused_name(kind.repair(name), valid | set(spelling.values()))

    used = _names_used(predicates) | (set() if source is None else signature.names)
    if hidden := sorted(name for name in used if follows_source and name.startswith("%")):
        cause = f"the negation needs {hidden[0].split('%')[1]}, which a later declaration hides"
        raise HiddenError(
            f"{cause}; --standalone can rename it", program.signature.places.get(hidden[0])
        )
    renamed = [f"{a} is {b}" for a, b in spelling.items() if a in used & program.names]
    writer = kind(program, signature, spelling, keeps_fixities=follows_source)
    writer.globals |= valid | {f"not_{name}" for name in program.predicates}
    old = {predicate.name for predicate in source or ()}
    blocks = [
        [comment(f"Renamed: {', '.join(renamed)}")] if renamed else (),
        () if source is None else writer.declarations(program.signature),
        writer.declarations(negation.signature),
        map(writer.declaration, predicates),
        *map(writer.clauses, predicates),
        writer.checks([p for p in predicates if p.name not in old]),
    ]
    return list(map("\n".join, blocks)), spelling


def _names_used(predicates: Sequence[Predicate]) -> set[str]:
    types = (type_ for predicate in predicates for type_ in predicate.types)
    terms = (term for p in predicates for clause in p.clauses for term in terms_of(clause))
    goals = (goal for p in predicates for clause in p.clauses for goal in subgoals(clause.body))
    bound = (goal.type for goal in goals if isinstance(goal, Forall))
    names = {
        part.name for part in parts((*types, *terms, *bound)) if isinstance(part, Atom | Const)
    }
    return names.union(*({predicate.name} | mentioned(predicate) for predicate in predicates))
