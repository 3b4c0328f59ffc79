"""A plain nominal interpreter, on named terms. It shares no code with Strictum.

A term is a tuple that starts with a tag. `("v", name)` and `("t", name)` are the two sorts of name.
A pattern may also have `("?", metavariable)` and `("subst", values, names, body)`.
A rule holds of a goal if it does with brand-new names for the variables of its binders.
"""

from itertools import count
from typing import NamedTuple

NAMES = ("v", "t")
BINDERS = {"lam": 1, "all": 1, "fn": 1, "rec": 2}  # How many fields after the names are scopes.
_new = (f"n{number}" for number in count())


class Rule(NamedTuple):
    """A premise is a kind, an input and an output. `bound` has the tags of the variables."""

    input: tuple
    premises: list
    output: tuple
    bound: dict


def listed(names):
    return names[1:] if names[0] == "tuple" else (names,)


def free(term):
    if term[0] in NAMES:
        return {term}
    if term[0] in BINDERS:
        scopes = 2 + BINDERS[term[0]]
        inside = set().union(*map(free, term[2:scopes])) - set(listed(term[1]))
        return inside.union(*map(free, term[scopes:]))
    return set().union(*map(free, term[1:]))


def renamed_binder(term, new):
    """The same binder, with other variables."""
    scopes, swap = 2 + BINDERS[term[0]], dict(zip(listed(term[1]), listed(new), strict=True))
    return (term[0], new, *(replaced(body, swap) for body in term[2:scopes]), *term[scopes:])


def like(names):
    return ("tuple", *map(like, names[1:])) if names[0] == "tuple" else (names[0], next(_new))


def replaced(term, values):
    """Substitution. Each binder on the way is renamed, so nothing is captured."""
    if term[0] in NAMES:
        return values.get(term, term)
    if term[0] in BINDERS:
        tag, names, *fields = renamed_binder(term, like(term[1]))
        return (tag, names, *(replaced(field, values) for field in fields))
    return (term[0], *(replaced(part, values) for part in term[1:]))


def standard(term, depth=0):
    """The same for terms that are equal up to α. A bound name becomes its negative level."""
    if term[0] in NAMES:
        return term
    if term[0] == "set":
        return ("set", *sorted({standard(part, depth) for part in term[1:]}, key=repr))
    if term[0] not in BINDERS:
        return (term[0], *(standard(part, depth) for part in term[1:]))
    levels = [(x[0], -1 - depth - at) for at, x in enumerate(listed(term[1]))]
    new = ("tuple", *levels) if term[1][0] == "tuple" else levels[0]
    tag, names, *fields = renamed_binder(term, new)
    return (tag, names, *(standard(field, depth + len(levels)) for field in fields))


def equal(one, other):
    return standard(one) == standard(other)


def filled(pattern, values):
    if pattern[0] == "?":
        return values[pattern[1]]
    if pattern[0] in NAMES:
        return pattern
    tag, *parts = (pattern[0], *(filled(part, values) for part in pattern[1:]))
    if tag == "subst":
        return replaced(parts[2], dict(zip(listed(parts[1]), listed(parts[0]), strict=True)))
    return (tag, *parts)


def matched(pattern, term, values):
    """Whether it fits. The metavariables that it meets for the first time are added to `values`."""
    if pattern[0] == "?":
        return equal(values.setdefault(pattern[1], term), term)
    if pattern[0] in NAMES:
        return pattern == term
    if pattern[0] != term[0] or len(pattern) != len(term):
        return False
    if pattern[0] not in BINDERS:
        return all(matched(p, t, values) for p, t in zip(pattern[1:], term[1:], strict=True))
    if pattern[1][0] == "?":
        values.setdefault(pattern[1][1], like(term[1]))
    if len(listed(names := filled(pattern[1], values))) != len(listed(term[1])):
        return False
    opened = renamed_binder(term, names)
    fields = zip(pattern[2:], opened[2:], strict=True)
    return equal(opened, term) and all(matched(p, t, values) for p, t in fields)


def entries(context):
    """Those that no later key hides."""
    found = {}
    while context[0] == "entry":
        found.setdefault(context[2], context[3])
        context = context[1]
    return found


def outputs(table, judgment, given):
    """One for each derivation."""
    for rule in table[judgment]:
        values = {x: (tag, next(_new)) for x, tag in rule.bound.items() if tag != "tuple"}
        if matched(rule.input, given, values):
            for solved in _solutions(table, rule.premises, values):
                result = filled(rule.output, solved)
                own = {name for x in rule.bound if x in solved for name in listed(solved[x])}
                if own.isdisjoint(free(result)):
                    yield result


def _solutions(table, premises, values):
    if not premises:
        yield values
        return
    (kind, given, pattern), *rest = premises
    for result in _results(table, kind, filled(given, values)):
        if matched(pattern, result, extended := dict(values)):
            yield from _solutions(table, rest, extended)


def _results(table, kind, given):
    match kind:
        case int():
            return outputs(table, kind, given)
        case "lookup":
            return [("tuple", *entry) for entry in entries(given).items()]
        case "names":
            return [("set", *free(given))]
        case "eq":
            return [given]
        case "neq":
            holds = not equal(given[1], given[2])
        case "not_free":
            holds = free(given[2]).isdisjoint(listed(given[1]))
        case ("unless", judgment):
            holds = not list(outputs(table, judgment, given))
    return [("tuple",)] * holds
