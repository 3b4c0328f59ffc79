"""A plain nominal interpreter, on named terms. It shares no code with Strictum.

A term is a tuple that starts with a tag. `("v", name)` and `("t", name)` are the two sorts of name.
A pattern may also have `("?", metavariable)` and `("subst", values, names, body)`.
A rule holds of a goal if it does with brand-new names for the variables of its binders.
A rule with `("dots", index, item)` stands for all its instances, which `schemes` writes out.
"""

from functools import reduce
from itertools import count
from typing import NamedTuple

from schemes import instances

NAMES = ("v", "t")
# How many fields after the names are scopes. The pattern of a letrec is in its own scope too.
BINDERS = {"lam": 1, "all": 1, "fn": 1, "rec": 2, "let": 1, "letrec": 1}
_new = (f"n{number}" for number in count())


class Rule(NamedTuple):
    """A premise is a kind, an input and an output. `bound` has the tags of the variables."""

    input: tuple
    premises: list
    output: tuple
    bound: dict


def listed(names):
    if names[0] in ("tuple", "ppair"):
        return tuple(name for part in names[1:] for name in listed(part))
    return names[1:2] if names[0] == "pvar" else (names,)


def remade(names, name, annotation=lambda term: term):
    """With functions applied to the variables of a pattern, and to its annotations."""
    if names[0] in ("tuple", "ppair"):
        return (names[0], *(remade(part, name, annotation) for part in names[1:]))
    return ("pvar", name(names[1]), annotation(names[2])) if names[0] == "pvar" else name(names)


def annotations(names):
    found = []
    remade(names, tuple, found.append)
    return found


def free(term):
    if term[0] in NAMES:
        return {term}
    if term[0] in BINDERS:
        scopes = 2 + BINDERS[term[0]]
        inside, outside = [*term[2:scopes]], [*term[scopes:]]
        (inside if term[0] == "letrec" else outside).extend(annotations(term[1]))
        bodies = set().union(*map(free, inside)) - set(listed(term[1]))
        return bodies.union(*map(free, outside))
    return set().union(*map(free, term[1:]))


def renamed_binder(term, new):
    """The same binder, with a list of other variables."""
    scopes, swap = 2 + BINDERS[term[0]], dict(zip(listed(term[1]), new, strict=True))
    inner, unused = swap if term[0] == "letrec" else {}, iter(new)
    names = remade(term[1], lambda _: next(unused), lambda part: replaced(part, inner))
    return (term[0], names, *(replaced(body, swap) for body in term[2:scopes]), *term[scopes:])


def like(names):
    return [(name[0], next(_new)) for name in listed(names)]


def replaced(term, values):
    """Substitution. Each binder on the way is renamed, so nothing is captured."""
    if term[0] in NAMES:
        return values.get(term, term)
    if term[0] in BINDERS:
        tag, names, *fields = renamed_binder(term, like(term[1]))
        names = remade(names, tuple, lambda part: replaced(part, values))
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
    tag, names, *fields = renamed_binder(term, levels)
    names = remade(names, tuple, lambda part: standard(part, depth + len(levels)))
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
    if tag == "join":
        return reduce(_joined, parts)
    return (tag, *parts)


def _joined(left, right):
    return ("entry", _joined(left, right[1]), *right[2:]) if right[0] == "entry" else left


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
        values.setdefault(pattern[1][1], renamed_binder(term, like(term[1]))[1])
    names = [x for each in listed(pattern[1]) for x in listed(filled(each, values))]
    if len(names) != len(listed(term[1])):
        return False
    opened = renamed_binder(term, names)
    fields = zip(pattern[1:], opened[1:], strict=True)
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
    if callable(table[judgment]):
        yield from table[judgment](table, given)
        return
    for rule in (each for scheme in table[judgment] for each in instances(scheme, given)):
        values = {x: (tag, next(_new)) for x, tag in rule.bound.items() if tag in NAMES}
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
        case "member":
            return given[1:]
        case "distinct":
            holds = len(set(map(standard, given[1:]))) == len(given[1:])
        case "neq":
            holds = not equal(given[1], given[2])
        case "not_free":
            holds = free(given[2]).isdisjoint(listed(given[1]))
        case ("unless", judgment):
            holds = not list(outputs(table, judgment, given))
    return [("tuple",)] * holds


def anywhere(judgment):
    """In the place of a list of rules: the compatible closure of a judgment."""

    def steps(table, given):
        _, context, term = given

        def inside(term):
            if term[0] in BINDERS:
                term = renamed_binder(term, like(term[1]))
            for at, part in enumerate(term if term[0] not in NAMES else ()):
                is_term = at > (term[0] in (*BINDERS, "pvar")) and part[0] not in ("pvar", "ppair")
                is_pattern = at and part[0] in ("pvar", "ppair")
                for new in here(part) if is_term else inside(part) if is_pattern else ():
                    yield (*term[:at], new, *term[at + 1 :])

        def here(term):
            yield from outputs(table, judgment, ("tuple", context, term))
            yield from inside(term)

        return here(term)

    return steps
