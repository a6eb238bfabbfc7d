"""Which arithmetic goes with a dialect and a mode."""

from collections.abc import Callable

from asprinted.errors import InputError
from asprinted.numeric.base import Arithmetic
from asprinted.numeric.binary import Binary
from asprinted.numeric.gw import Gw
from asprinted.numeric.ieee import Ieee
from asprinted.numeric.kbasic import Kbasic
from asprinted.numeric.nec import Nec, Nec86
from asprinted.numeric.perturbed import Perturbed

PERIODS: dict[str, type[Binary]] = {"n88": Nec, "n88-86": Nec86, "kbasic": Kbasic, "gw": Gw}
_MODES = ("period", "ieee", "random")


def make_arithmetic(
    dialect: str, mode: str = "period", *, on_fault: Callable[[int], None], seed: int = 0
) -> Arithmetic:
    """The arithmetic for one run. `on_fault` hears of overflow (6) and division by zero (11)."""
    if mode not in _MODES:
        raise InputError(f"unknown arithmetic {mode!r}: choose from {', '.join(_MODES)}")
    if dialect not in PERIODS:
        raise InputError(f"unknown dialect {dialect!r}: choose from {', '.join(PERIODS)}")
    period = PERIODS[dialect](on_fault)
    if mode == "ieee":
        return Ieee(period)
    if mode == "random":
        return Perturbed(period, seed)
    return period
