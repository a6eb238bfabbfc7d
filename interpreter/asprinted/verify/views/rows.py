"""One quantity as rows of the table, and the remarks that go under them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from rich.text import Text

from asprinted.verify.case.figures import Tolerance
from asprinted.verify.results.evidence import Evidence, Verdict
from asprinted.verify.results.report import (
    CaseReport,
    ExampleReport,
    QuantityReport,
    Status,
    Values,
)
from asprinted.verify.results.values import position, subscript
from asprinted.verify.views.layout import CELL, Layout

_COLUMNS = ("paper", "original", "companion", "port")
_WIDEST_LABEL = 44


def wording(quantity: QuantityReport) -> str:
    """The evidence, and whether the original needed errata to give it."""
    if quantity.verdict == Verdict.AFTER_ERRATA:
        return f"{quantity.evidence} after errata"
    return quantity.evidence


def fitted(case: CaseReport, page: Layout, *, errata: bool = True) -> Layout:
    """Labels get the room that the case's witnesses and verdicts leave."""
    present = {"paper", "port", *(listing.role for listing in case.listings)}
    witnesses = tuple(witness for witness in _COLUMNS if witness in present)
    quantities = [quantity for example in case.examples for quantity in example.quantities]
    words = [Evidence.REPRODUCED, *case.counts, *(wording(q) for q in quantities if errata)]
    room = page.width - CELL * len(witnesses) - 2 - max(map(len, words))
    wanted = max((len(q.label) for q in quantities), default=0) + len("   [10,10] of 10×10")
    return replace(page, witnesses=witnesses, label=min(room, wanted, _WIDEST_LABEL))


def shape_of(quantity: QuantityReport) -> tuple[int, ...]:
    return next((values.shape for values in quantity.values.values()), ())


def _cell(values: Values, index: int, scale: float, mark: str) -> str:
    """The number in the paper's unit: as printed, or with as many digits as fit."""
    if index >= len(values.numbers) or not values.texts[index]:
        return "-"
    number = values.numbers[index] / scale
    shorter = (
        f"{number:.{digits}g}".replace("e-0", "e-").replace("e+0", "e")
        for digits in range(7, 0, -1)
    )
    text = values.texts[index]
    texts = [text, *shorter] if scale == 1 and len(text.strip("-0")) <= 8 else shorter
    return next(text + mark for text in texts if len(text + mark) < CELL)


def _cells(quantity: QuantityReport, example: ExampleReport, index: int) -> dict[str, str]:
    cells = []
    for witness in _COLUMNS:
        values, run = quantity.values.get(witness), example.runs.get(witness)
        if witness == "paper" and quantity.equal_to:
            cells.append("=" + _cell(quantity.equal_to, index, 1, " ").rstrip())
        elif values is None:
            cells.append("not run" if run and run.status == Status.ABSENT else "-")
        elif witness == "paper" and index < len(values.texts) and len(values.texts[index]) < CELL:
            cells.append(values.texts[index] or "-")
        else:
            mark = "*" if run and run.status == Status.RECORDED else ""
            cells.append(_cell(values, index, quantity.scale, mark))
    return dict(zip(_COLUMNS, cells, strict=True))


def notable_index(quantity: QuantityReport, shape: tuple[int, ...]) -> int:
    """The element to show of a long array: where it differs, or else where it agrees least."""
    places = [m.at for m in quantity.mismatches] + [at for k in quantity.known for at in k.at]
    for at in places:
        if len(at) == len(shape) and all(n <= most for n, most in zip(at, shape, strict=True)):
            return int(np.ravel_multi_index([n - 1 for n in at], shape))
    table = np.array([v.numbers for v in quantity.values.values() if v.shape == shape])
    with np.errstate(invalid="ignore"):
        spread = np.nan_to_num(np.ptp(table, axis=0), nan=-1)
    return int((spread if spread.max() > 0 else np.nan_to_num(np.abs(table[0]))).argmax())


def quantity_rows(
    quantity: QuantityReport,
    example: ExampleReport,
    page: Layout,
    verdict: Text,
    indices: Sequence[int],
) -> Iterator[str]:
    """A row for each of the elements `indices`. The first has the label and the verdict."""
    shape = shape_of(quantity)
    label = quantity.label + (f" (× {quantity.scale:g})" if quantity.scale != 1 else "")
    size = f" of {'×'.join(map(str, shape))}" if len(indices) < math.prod(shape) else ""
    for index in indices:
        place = subscript(position(index, shape)) + size
        yield from page.row(label, place, _cells(quantity, example, index), verdict)
        label, verdict = "", Text()


def describe_limit(tolerance: Tolerance) -> str:
    parts = [f"{tolerance.absolute:g}"] if tolerance.absolute else []
    parts += [f"{tolerance.relative * 100:g}%"] if tolerance.relative else []
    return " + ".join(parts) or "0"


def describe_blur(quantity: QuantityReport) -> str:
    return (
        f"The listing's own rounding may move this by {quantity.blur:.2g}, "
        "so a smaller fault in the port would not show."
    )


def calibration(quantity: QuantityReport) -> list[str]:
    if quantity.evidence == Evidence.CALIBRATED:
        return [f"Calibrated: {quantity.calibration}"]
    return []


def remarks(quantity: QuantityReport, example: ExampleReport) -> list[str]:
    """Why a figure was not simply compared at its digits."""
    found = [known.cause for known in quantity.known] + calibration(quantity)
    if quantity.rule.startswith("equals"):
        name = quantity.rule.removeprefix("equals ")
        label = next((other.label for other in example.quantities if other.name == name), name)
        found.append(f"{quantity.place}: equals {label}")
    elif tolerance := quantity.paper_tolerance:
        found.append(f"{quantity.place}, within {describe_limit(tolerance)}: {tolerance.reason}")
    if quantity.blur:
        found.append(describe_blur(quantity))
    return list(dict.fromkeys(found))
