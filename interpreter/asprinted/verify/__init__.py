"""Compare paper, listing and port with each other.

Start at `engine.verify_case`, which takes a case from `case.reader.load_case` and returns the
objects of `results.report`. `listings` and `ports` run the witnesses, `originals` finds a paper's
own listing, `results.verdicts` judges, and `sweeps` tries generated inputs. `views` and `archive`
show and keep a report. `digits` tells stable digits from rounding noise.

Names are imported on first use, because pytest loads this package's plugin in every project.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from asprinted.verify.case.reader import load_case
    from asprinted.verify.engine import verify_case

__all__ = ["load_case", "verify_case"]

_HOMES = {"load_case": "case.reader", "verify_case": "engine"}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
