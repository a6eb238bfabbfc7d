"""What repeated runs of one listing have in common."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from asprinted import api
from asprinted.verify.listings.runner import CLOCK, scratch_with


@dataclass(frozen=True)
class Conditions:
    """Each run gets the same answers, data and clock, and its own copies of `files`."""

    answers: Sequence[str] = ()
    data: Path | None = None
    cont: bool = False
    files: Mapping[str, Path] = field(default_factory=dict)
    timeout: float | None = None

    def run(
        self,
        program: api.Program,
        arithmetic: str = "period",
        seed: int = 0,
        trace: Callable[[dict[str, Any]], None] | None = None,
    ) -> api.Result:
        with scratch_with(self.files) as folder:
            return program.run(
                inputs=list(self.answers),
                data=self.data,
                cont=self.cont,
                directory=folder,
                arithmetic=arithmetic,
                timeout=self.timeout,
                clock=CLOCK,
                trace=trace,
                seed=seed,
            )
