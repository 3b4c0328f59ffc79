"""A comparison or `is`, as a side condition that waits for its operands."""

from __future__ import annotations

import json

from strictum.core.errors import InputError
from strictum.notation.styles import Style
from strictum.programs.arithmetic import BuiltIn, value
from strictum.programs.running.spelling import Language
from strictum.programs.running.terms import Value, Variable
from strictum.proofs.lines import Spelled
from strictum.relational.language.rules import Goal, Values
from strictum.relational.tables import Condition


class Arithmetic(Condition, Spelled):
    def __init__(self, built_in: BuiltIn, arity: int, language: Language) -> None:
        self._built_in, self._language = built_in, language
        self._system = "Teyjus" if language.program.is_teyjus else "Elpi"
        modes = {"+" * arity: self._test}
        modes |= {"-" + "+" * (arity - 1): self._result} if built_in.outputs else {}
        super().__init__(built_in.name().strip(), modes)
        self.name = self.notation.format(*"_" * arity)

    def _test(self, *operands: Value) -> list[Values]:
        return [()] * self._built_in.holds(list(map(_literal, operands)), self._system)

    def _result(self, *operands: Value) -> list[Values]:
        result = value(self._built_in.right, [None, *map(_literal, operands)], self._system)
        return [(self._language.constructor(str(result), "int")(),)]

    def spell(self, arguments: Values, style: Style, above: Goal | None = None) -> str:
        texts = (
            getattr(each, "name", None) or getattr(each, "token", "") or "_" for each in arguments
        )
        return style.verbatim(self.notation.format(*texts))


def _literal(term: Value) -> int | str:
    if isinstance(term, Variable):
        raise InputError("a parameter has no value to compute with")
    literal: int | str = json.loads(term.name, strict=False)
    return literal
