"""Saved derivations. The writer streams, and no tree is too deep for it."""

import json
from collections.abc import Iterator

from strictum.formats.notation.printer import show_signature
from strictum.formats.notation.styles import JSON
from strictum.formats.proofs.lines import lines
from strictum.relational.derivations import Derivation
from strictum.syntax.signatures import Signature

FORMAT_VERSION = 1


def opening(signature: Signature) -> str:
    declarations = json.dumps(show_signature(signature, JSON))
    return f'{{"format": {FORMAT_VERSION}, "signature": {declarations}, "derivations": ['


def tree(derivation: Derivation) -> Iterator[str]:
    previous = -1
    for depth, _, rule, conclusion, _ in lines(derivation, JSON, explicit=True):
        if depth <= previous:
            yield "]}" * (previous - depth + 1) + ", "
        yield f'{{"rule": {json.dumps(rule)}, "conclusion": {json.dumps(conclusion)}, "premises": ['
        previous = depth
    yield "]}" * (previous + 1)


def closing(**summary: object) -> str:
    return "], " + json.dumps(summary)[1:]
