"""Which arithmetic goes with a dialect and a mode. Each is imported late, for a quick start."""

from collections.abc import Callable, Mapping

from asprinted.errors import InputError
from asprinted.numeric.base import Arithmetic
from asprinted.numeric.binary import Binary


def _period(dialect: str, mode: str) -> type[Binary]:
    if mode not in ("period", "ieee", "random"):
        raise InputError(f"unknown arithmetic {mode!r}: choose from period, ieee, random")
    if dialect in ("n88", "n88-86"):
        from asprinted.numeric.nec import Nec, Nec86

        return Nec if dialect == "n88" else Nec86
    if dialect == "kbasic":
        from asprinted.numeric.kbasic import Kbasic

        return Kbasic
    if dialect == "gw":
        from asprinted.numeric.gw import Gw

        return Gw
    raise InputError(f"unknown dialect {dialect!r}: choose from n88, n88-86, kbasic, gw")


def make_arithmetic(
    dialect: str, mode: str = "period", *, on_fault: Callable[[int], None], seed: int = 0
) -> Arithmetic:
    """The arithmetic for one run. `on_fault` hears of overflow (6) and division by zero (11)."""
    period = _period(dialect, mode)(on_fault)
    if mode == "ieee":
        from asprinted.numeric.ieee import Ieee

        return Ieee(period)
    if mode == "random":
        from asprinted.numeric.perturbed import Perturbed

        return Perturbed(period, seed)
    return period


def inline_forms(dialect: str, mode: str = "period") -> Mapping[str, str]:
    """Python expressions in `a` and `b` that equal the operations of the same name.

    Each may assign names that start with `_`, and calls its operation for the rare cases.
    """
    return dict(make_arithmetic(dialect, mode, on_fault=lambda code: None).inline)
