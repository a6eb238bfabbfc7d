"""The port's side of the case `biwa_matrix`."""

from typing import Any

from fishports import biwa_matrix
from fishports._checks import Floats


def port(
    death: Floats, fecundity: Floats, harvest: Floats, stock: Floats, b: float, years: int
) -> dict[str, Any]:
    """All three models from one start. The combined model takes r = b·v."""
    model = biwa_matrix.biwa_model(death, fecundity, b)
    by_rates = model.project(stock, years=years, harvest=harvest)
    by_catches = model.project(stock, catch=by_rates.catch)
    first_catch = by_rates.catch[:, :1]
    combined = biwa_matrix.combined_model(death, b * fecundity).project(stock, catch=first_catch)
    basic = biwa_matrix.basic_model(death).project(stock, catch=first_catch)

    steady_b = biwa_matrix.steady_b(death, fecundity, harvest=harvest)
    steady = biwa_matrix.biwa_model(death, fecundity, steady_b)
    balanced = steady.stable_ages(harvest)
    return {
        "by_rates": by_rates.stock[:, -1],
        "by_catches": by_catches.stock[:, -1],
        "biwa_older": by_catches.stock[1:, 1],
        "combined_young": combined.stock[0, 1],
        "combined_older": combined.stock[1:, 1],
        "basic_young": basic.stock[0, 1],
        "basic_older": basic.stock[1:, 1],
        "growth_rate": model.growth_rate(harvest),
        "stable_ages": model.stable_ages(harvest),
        "steady_b": steady_b,
        "steady_before": balanced,
        "steady_after": steady.project(balanced, years=years, harvest=harvest).stock[:, -1],
    }
