"""What dots mean, for the plain interpreter: a rule for each choice of their lengths.

`("dots", index, item)` repeats an item or a premise. In the copy at place 2, `Aᵢ` becomes `A.2`.
Dots over ₖ stand within others, and may have another length in each of their copies.
"""

from itertools import product


def instances(rule, given):
    """Every index occurs in the input, so no length exceeds that of a given sequence."""
    indices = sorted({part[1] for part in _parts(rule[:3]) if part[:1] == ("dots",)})
    if not indices:
        yield rule
        return
    lengths = {len(part) - 1 for part in _parts(given) if part[:1] == ("seq",)}
    outer = [index for index in indices if index != "ₖ"]
    for counts in product(range(max(lengths, default=0) + 1), repeat=len(outer)):
        chosen = dict(zip(outer, counts, strict=True))
        for inner in product(lengths, repeat=chosen["ᵢ"] if "ₖ" in indices else 0):
            yield instance(rule, chosen | {"ₖ": inner})


def _parts(tree):
    yield tuple(tree)
    for part in tree:
        yield from _parts(part) if isinstance(part, tuple | list) else ()


def instance(rule, lengths):
    def copies(tree, places):
        if not isinstance(tree, tuple | list):
            return [tree]
        if tree and tree[0] == "?":
            return [("?", _numbered(tree[1], places))]
        if tree and tree[0] == "dots":
            _, index, item = tree
            count = lengths[index][places["ᵢ"]] if index == "ₖ" else lengths[index]
            return [copy for at in range(count) for copy in copies(item, places | {index: at})]
        return [type(tree)(copy for part in tree for copy in copies(part, places))]

    bound = {
        _numbered(name, {"ᵢ": at}): tag
        for name, tag in rule.bound.items()
        for at in range(lengths["ᵢ"] if "ᵢ" in name else 1)
    }
    return type(rule)(*copies(tuple(rule[:3]), {})[0], bound)


def _numbered(name, places):
    return "".join(f".{places[letter]}" if letter in "ᵢⱼₖ" else letter for letter in name)
