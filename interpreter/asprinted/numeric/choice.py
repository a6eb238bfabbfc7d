"""Which arithmetic goes with a dialect and a mode."""

from collections.abc import Callable, Mapping

from asprinted.errors import InputError
from asprinted.numeric.base import Arithmetic
from asprinted.numeric.binary import Binary
from asprinted.numeric.gw import Gw
from asprinted.numeric.ieee import Ieee
from asprinted.numeric.kbasic import Kbasic
from asprinted.numeric.nec import Nec, Nec86
from asprinted.numeric.perturbed import Perturbed

_PERIOD: dict[str, type[Binary]] = {"n88": Nec, "n88-86": Nec86, "kbasic": Kbasic, "gw": Gw}
_MODES = ("period", "ieee", "random")


def _period(dialect: str, mode: str) -> type[Binary]:
    if dialect not in _PERIOD:
        raise InputError(f"unknown dialect {dialect!r}: choose from {', '.join(_PERIOD)}")
    if mode not in _MODES:
        raise InputError(f"unknown arithmetic {mode!r}: choose from {', '.join(_MODES)}")
    return _PERIOD[dialect]


def make_arithmetic(
    dialect: str, mode: str = "period", *, on_fault: Callable[[int], None], seed: int = 0
) -> Arithmetic:
    """The arithmetic for one run. `on_fault` hears of overflow (6) and division by zero (11)."""
    period = _period(dialect, mode)(on_fault)
    if mode == "ieee":
        return Ieee(period)
    if mode == "random":
        return Perturbed(period, seed)
    return period


def inline_forms(dialect: str, mode: str = "period") -> Mapping[str, str]:
    """Python expressions in `a` and `b` that equal the operations of the same name.

    Each may assign names that start with `_`, and calls its operation for the rare cases.
    """
    period = _period(dialect, mode)
    return dict(period.inline if mode == "period" else Ieee.inline if mode == "ieee" else {})
