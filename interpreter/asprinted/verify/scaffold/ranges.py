"""The sweep of a new case: a range for each input, and sizes that the listing is seen to take."""

import re
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

import numpy as np

from asprinted.errors import InputError
from asprinted.flow.analysis import UNDECLARED_BOUND
from asprinted.syntax import tree as t
from asprinted.verify.case.folder import CaseFolder
from asprinted.verify.case.inputs import Inputs
from asprinted.verify.case.ranges import draw, read_range
from asprinted.verify.scaffold.expressions import names_in
from asprinted.verify.scaffold.feed import Input, fresh_name
from asprinted.verify.scaffold.survey import Survey

_MOST_ELEMENTS = 10_000
_DRAWS = 2  # for each size, because a draw may fail for its values alone

Size = int | str  # as in a case: a number, "n" or "n+1"


class SweepDraft(NamedTuple):
    """The keys `sizes` and `inputs` of a sweep."""

    sizes: dict[str, list[int]]
    inputs: dict[str, Any]


def _values(item: Input) -> dict[str, Any] | None:
    """From half to twice the example's values. Counts and texts are not drawn this way."""
    if item.is_count or isinstance(item.value, str):
        return None
    numbers = np.ravel(item.value)
    ends = [float(f"{end * factor:.3g}") for end in numbers for factor in (0.5, 2)]
    ends = ends if any(ends) else [0.0, 1.0]  # An input left at 0 would hide its terms' faults.
    if not max(map(abs, ends)) < 1e9 or len(numbers) > _MOST_ELEMENTS:
        return None
    if "%" in item.variable:
        low, high = int(np.ceil(min(ends))), int(max(ends))
        return {"integer": [low, max(low, high)]}
    return {"real": [min(ends), max(ends)]}


def _count_for(
    length: int, loop: t.For | None, tested: set[str], counts: Sequence[Input]
) -> str | None:
    """The input that gives a length, as in "n" or "n+1". `tested` serves for a loop of GOTO."""
    named = set(names_in(loop.limit)) if loop else tested
    likely = [count for count in counts if count.variable in named]
    if loop and named and not likely:  # its limit is worked out from another variable
        likely = [count for count in counts if count.is_count]
    for offset in (0, 1, -1):
        for count in likely:
            if count.value + offset == length:
                return f"{count.name}{offset:+}" if offset else count.name
    return None


def _other_sizes(size: int) -> Iterator[int]:
    """Larger sizes first, since a method may need as many values as the example has."""
    larger = {n for n in (2 * size, UNDECLARED_BOUND, size + 1) if size < n <= 2 * size}
    yield from sorted(larger, reverse=True)
    yield from sorted({n for n in ((size + 1) // 2, size - 1) if 1 < n < size})


class _Sweep:
    def __init__(self, survey: Survey, inputs: Sequence[Input], *, asks_for_ever: bool) -> None:
        self._inputs = {item.name: item for item in inputs}
        self.specs = {item.name: spec for item in inputs if (spec := _values(item))}
        self.sizes: dict[str, int] = {}  # of the example: counts, and sizes that no input gives
        counts = [item for item in inputs if type(item.value) is int and item.value > 0]
        free: dict[int, str] = {}
        for item in inputs:
            shape = np.shape(item.value)
            if not shape or item.name not in self.specs:
                continue
            # The innermost loops are those of the last subscripts, unless it is fed by columns.
            loops = [None, None, *survey.loops.get(item.position, ())][-len(shape) :]
            loops = loops[::-1] if item.by_columns else loops
            tested = survey.tested_in_loops(item.position)
            sizes: list[Size] = [
                _count_for(length, loop, tested, counts) or length
                for length, loop in zip(shape, loops, strict=True)
            ]
            if sizes == [shape[0]] and not (asks_for_ever and loops[0]):
                if item.group not in free:
                    free[item.group] = fresh_name("size", {*self._inputs, *free.values()})
                    self.sizes[free[item.group]] = shape[0]
                sizes = [free[item.group]]
            self.specs[item.name]["size"] = sizes if len(sizes) > 1 else sizes[0]
            named = {re.split("[-+]", str(size))[0] for size in sizes}
            self.sizes |= {count.name: count.value for count in counts if count.name in named}
        for name in self.sizes:
            self.specs.pop(name, None)

    def drawn(self, sizes: dict[str, int], seed: int) -> Inputs:
        values = {name: item.value for name, item in self._inputs.items()}
        fixed = {name: np.array(v) if isinstance(v, list) else v for name, v in values.items()}
        ranges = {n: read_range(n, spec, CaseFolder(Path())) for n, spec in self.specs.items()}
        return draw(fixed | sizes, {}, ranges, Random(seed))


def draft_sweep(
    survey: Survey, inputs: Sequence[Input], runs: Callable[[Inputs], bool], *, asks_for_ever: bool
) -> SweepDraft:
    """`runs` says whether the listing takes these inputs as it took the example's."""
    sweep = _Sweep(survey, inputs, asks_for_ever=asks_for_ever)
    farthest = dict(sweep.sizes)

    def takes(sizes: dict[str, int]) -> bool:
        try:
            return any(runs(sweep.drawn(sizes, seed)) for seed in range(_DRAWS))
        except InputError:  # too many elements, or vectors that are fed together now differ
            return False

    for name, size in sweep.sizes.items():
        farthest[name] = next((n for n in _other_sizes(size) if takes(farthest | {name: n})), size)
    spans = {name: sorted((size, farthest[name])) for name, size in sweep.sizes.items()}
    # A size must come before the vectors that it is the size of.
    singles: dict[str, Any] = {}
    for item in (item for item in inputs if not isinstance(item.value, list)):
        low, high = spans.pop(item.name, (0, 0))
        singles[item.name] = sweep.specs.pop(item.name, item.value)
        if low < high:
            singles[item.name] = {"integer": [low, high]}
    for spec in sweep.specs.values():
        low, high = spans.get(str(spec["size"]), (0, 1))
        if low == high:
            spec["size"] = low
    return SweepDraft({n: s for n, s in spans.items() if s[0] < s[1]}, singles | sweep.specs)
