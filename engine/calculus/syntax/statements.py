"""A judgment as the user asked it, before either implementation sees it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum
from typing import Any, ClassVar

from strictum.calculus.syntax.contexts import EMPTY, Context
from strictum.calculus.syntax.signatures import Signature
from strictum.core.nodes import Node, is_ground, is_variable

COMMENTARY = "strictum.calculus.documents.commentary:PAPER"
"""The name of what the paper adds to the documents about its judgments."""


class Form(Enum):
    """The judgments of the paper, each with its notation."""

    TYPING = "{}; {}; {} ⊢ {} : {}"
    CANONICAL = "{}; {}; {} ⊢ {} ⇑ {}"
    ATOMIC = "{}; {}; {} ⊢ {} ↓ {}"
    TO_CANONICAL = "{} ⊢ {} ⇑ {} : {}"
    TO_ATOMIC = "{} ⊢ {} ↓ {} : {}"
    WHR = "{} ⊢ {} whr {}"
    INSTANCE = "{} ⊢ {} ∈ {} : {}"
    COMPLEMENT = "{} ⊢ Not({}) ⇒ {} : {}"
    INTERSECTION = "{} ⊢ {} ∩ {} ⇒ {} : {}"

    @property
    def zones(self) -> int:
        """How many of the arguments, counted from the first, are contexts."""
        return self.value.count(";") + 1

    @property
    def on_patterns(self) -> bool:
        return self in (Form.INSTANCE, Form.COMPLEMENT, Form.INTERSECTION)

    @property
    def outputs(self) -> tuple[int, ...]:
        """The positions of the arguments that the paper computes from the others."""
        return _OUTPUTS.get(self, ())


_OUTPUTS = {
    Form.TYPING: (4,),
    Form.ATOMIC: (4,),
    Form.TO_CANONICAL: (2,),
    Form.TO_ATOMIC: (2, 3),
    Form.WHR: (2,),
    Form.COMPLEMENT: (2,),
    Form.INTERSECTION: (3,),
}


@dataclass(frozen=True, eq=False)
class Statement:
    """A judgment whose arguments may hold holes.

    `holes` gives what each named hole stands for, and `shared` the declarations to
    share out among the zones that are holes. `binders` has the names the user gave
    to bound variables, and `scopes` those in force at each hole, by level. An
    `open_ended` statement may have infinitely many answers.

    If no way to fill the holes can make the types fit, `misfit` says why, and the
    arguments hold arbitrary values in their places. `advice` is for when it fails.
    """

    commentary: ClassVar[str] = COMMENTARY

    signature: Signature
    form: Form
    arguments: tuple[Any, ...]
    holes: Mapping[str, Any] = field(default_factory=dict)
    shared: Context = EMPTY
    binders: Mapping[Node, str] = field(default_factory=dict)
    scopes: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    open_ended: bool = False
    misfit: str | None = None
    advice: str | None = None

    @property
    def inputs(self) -> tuple[Any, ...]:
        return tuple(a for at, a in enumerate(self.arguments) if at not in self.form.outputs)

    @property
    def outputs(self) -> tuple[Any, ...]:
        return tuple(self.arguments[at] for at in self.form.outputs)

    @property
    def asks_for_inhabitant(self) -> bool:
        """Whether it is Γ; Ω; Δ ⊢ ?M : A or ⊢ ?M ⇑ A, with all the rest given."""
        if self.form not in (Form.TYPING, Form.CANONICAL):
            return False
        *zones, term, type_ = self.arguments
        return is_variable(term) and is_ground((*zones, type_))
