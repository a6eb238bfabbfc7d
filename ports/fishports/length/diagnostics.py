"""How far an LPA fit can be trusted: the profile over the terminal f, and retrospectives."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fishports import _checks
from fishports._checks import Floats
from fishports.errors import FishportsError
from fishports.labels.dataframes import labelled
from fishports.length.population import AXES, LpaFit, Method, TopSelectivity, quiet_lpa


@dataclass(frozen=True)
class Profile:
    """The best fit at each `terminal_f`, with its `ss` and `total_stock` (values, years)."""

    terminal_f: Floats
    ss: Floats
    total_stock: Floats
    fits: tuple[LpaFit, ...]


@dataclass(frozen=True)
class Retrospective:
    """`fits[k]` leaves out the last k years.

    `bias[k - 1]` is that fit's last total relative to the full fit's for the same year, less 1.
    `mohns_rho` is their mean.
    """

    fits: tuple[LpaFit, ...]
    bias: Floats
    mohns_rho: float


@labelled(
    {"total_stock": "fit year", "fits": AXES}, catch="length year", transition="length length"
)
def profile(
    catch: ArrayLike,
    transition: ArrayLike,
    *,
    m: float,
    full_class: int,
    terminal_f: ArrayLike | None = None,
    top_selectivity: TopSelectivity = "tied",
    method: Method = "least-squares",
) -> Profile:
    """`lpa` at each of several values of `terminal_f`: by default 21 from 0.05 to 5.

    Years whose totals hardly move along the profile are the ones that the data determine.
    """
    if terminal_f is None:
        terminal_f = np.geomspace(0.05, 5, 21)
    values = _checks.array("terminal_f", terminal_f, ndim=1, sign="positive")
    fits = [quiet_lpa(catch, transition, m, full_class, f, top_selectivity, method) for f in values]
    _warn(fits, [f"at terminal f {f:.3g}" for f in values])
    ss, totals = np.array([fit.ss for fit in fits]), np.array([fit.total_stock for fit in fits])
    return Profile(values, ss, totals, tuple(fits))


@labelled({"fits": AXES}, catch="length year", transition="length length")
def retrospective(
    catch: ArrayLike,
    transition: ArrayLike,
    *,
    m: float,
    full_class: int,
    peels: int = 4,
    terminal_f: ArrayLike | None = None,
    top_selectivity: TopSelectivity = None,
    method: Method = "least-squares",
) -> Retrospective:
    """`lpa` on the whole table, then without its last 1, 2, ... `peels` years (Figs. 38-40).

    `terminal_f` is one value for every fit, or one for each, the whole table's first.
    """
    table = _checks.array("catch", catch, ndim=2)
    peels, years = _checks.whole("peels", peels, at_least=1), table.shape[1]
    if years - peels < 2:
        raise FishportsError(f"{peels} peels leave fewer than 2 of the table's {years} years")
    terminal: list[float | None] = [None] * (peels + 1)
    if terminal_f is not None:
        given = _checks.array("terminal_f", terminal_f, ndim=(0, 1), sign="positive")
        if given.size not in (1, peels + 1):
            raise FishportsError(f"terminal_f needs 1 or {peels + 1} values, but has {given.size}")
        terminal = list(np.broadcast_to(given, peels + 1))
    labels = [f"with the first {years - k} years" for k in range(peels + 1)]
    fits = []
    for k, f in enumerate(terminal):
        part = table[:, : years - k]
        try:
            fits.append(quiet_lpa(part, transition, m, full_class, f, top_selectivity, method))
        except FishportsError as error:
            raise FishportsError(f"{labels[k]}, {error}" if k else str(error)) from None
    _warn(fits, labels)
    bias = np.array(
        [fit.total_stock[-1] / fits[0].total_stock[len(fit.f) - 1] - 1 for fit in fits[1:]]
    )
    return Retrospective(tuple(fits), bias, float(bias.mean()))


def _warn(fits: list[LpaFit], labels: list[str]) -> None:
    """Say once what holds for every fit, and sum up the rest."""
    common = [text for text in fits[0].warnings if all(text in fit.warnings for fit in fits)]
    for text in common:
        _checks.warn(text)
    own = [[text for text in fit.warnings if text not in common] for fit in fits]
    if doubtful := [k for k, texts in enumerate(own) if texts]:
        first = doubtful[0]
        count = f"{len(doubtful)} of {len(fits)} fits are in doubt"
        _checks.warn(f"{count}; {labels[first]}, {own[first][0]}")
