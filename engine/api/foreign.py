"""What the API needs of a logic program, so that it need not import the half that reads them."""

from collections.abc import Sequence
from random import Random
from typing import Protocol, runtime_checkable

from strictum.core.budget import Meter
from strictum.proofs.refutations import Outcome
from strictum.relational.language.judgments import Judgment
from strictum.relational.queries import Query
from strictum.testing.falsifying import Quota


@runtime_checkable
class Loaded(Protocol):
    """What `load_program` gives."""

    def _query(self, goal: str) -> Query: ...

    def _tested(self, claim: str, quota: Quota, random: Random, meter: Meter) -> Outcome: ...

    def _tables_for(self, goal: str | None) -> Sequence[Judgment]: ...
