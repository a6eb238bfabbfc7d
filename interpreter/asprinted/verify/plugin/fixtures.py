"""The `listing_regression` fixture: a listing against its baseline, and a port against both."""

import difflib
import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import chdir, closing
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple, NoReturn

import numpy as np
import pytest

from asprinted import api
from asprinted.devices.answers import answer_texts, value_texts
from asprinted.errors import AsprintedError, InputError
from asprinted.source.data import read_data
from asprinted.textio.reading import read_text
from asprinted.textio.schema import at, in_file
from asprinted.verify.archive.record import json_text
from asprinted.verify.case.figures import read_tolerance
from asprinted.verify.case.inputs import Inputs
from asprinted.verify.case.model import Example, Listing, Quantity
from asprinted.verify.case.readings import read_reading
from asprinted.verify.engine import TIMEOUT
from asprinted.verify.listings.loops import run_naming_loop
from asprinted.verify.listings.runner import Runner, Source
from asprinted.verify.ports.base import PortOutcome
from asprinted.verify.ports.choose import PortName, open_port
from asprinted.verify.ports.function import limited_printing, read_result
from asprinted.verify.results.report import Status
from asprinted.verify.results.values import (
    Outcome,
    agreeing_digits,
    describe_shape,
    position,
    subscript,
)
from asprinted.verify.results.verdicts import describe_mismatch, judge

FORMAT = 1

_Path = str | PathLike[str]
_MOST_SHOWN = 10
_SCREEN_END = 12


def _fail(lines: Iterable[str]) -> NoReturn:
    raise pytest.fail.Exception("\n".join(lines), pytrace=False) from None


def _baseline(outcome: Outcome) -> str:
    numbers = {name: v.numbers.reshape(v.shape).tolist() for name, v in outcome.values.items()}
    screen = outcome.run.screen.removesuffix("\n").split("\n")
    return json_text({"format": FORMAT, "numbers": numbers, "screen": screen}) + "\n"


def _read_baseline(path: Path) -> tuple[dict[str, Any], list[str]]:
    try:
        stored = json.loads(read_text(path))
        if stored["format"] > FORMAT:
            newer = f"format {stored['format']} is newer than this asprinted reads ({FORMAT})"
            _fail([f"{path.name}: {newer}: upgrade it"])
        numbers = {name: np.array(value, float) for name, value in stored["numbers"].items()}
        return numbers, [str(row) for row in stored["screen"]]
    except (AsprintedError, ValueError, LookupError, TypeError, AttributeError) as error:
        raise AssertionError(f"the baseline {path.name} is damaged ({error})") from None


def _moved(name: str, then: Any, now: Any) -> Iterator[str]:
    if then is None or now is None:
        yield f"{name}: {'not in the baseline' if then is None else 'only in the baseline'}"
    elif then.shape != now.shape:
        yield f"{name}: baseline {describe_shape(then.shape)}, now {describe_shape(now.shape)}"
    else:
        changed = np.flatnonzero(then != now)
        for index in changed[:_MOST_SHOWN]:
            a, b = float(then.flat[index]), float(now.flat[index])
            digits = agreeing_digits(a, b)
            agree = f"{digits} {'digit agrees' if digits == 1 else 'digits agree'}"
            place = subscript(position(int(index), now.shape))
            yield f"{name}{place}: baseline {a}, now {b}: {agree}"
        if len(changed) > _MOST_SHOWN:
            yield f"{name}: {len(changed) - _MOST_SHOWN} more values have changed"


def _compare_baselines(obtained: Path, expected: Path) -> None:
    __tracebackhide__ = True
    (then, old_screen), (now, screen) = _read_baseline(expected), _read_baseline(obtained)
    lines = [
        line for name in {**then, **now} for line in _moved(name, then.get(name), now.get(name))
    ]
    lines += difflib.unified_diff(old_screen, screen, "baseline", "now", n=1, lineterm="")
    if lines:
        heading = (
            f"the listing no longer gives {expected.name}; if that is right, use --force-regen"
        )
        raise AssertionError("\n".join([heading, *lines]))


class PortCall(NamedTuple):
    port: PortName
    inputs: Inputs


def _port_outcome(port: object, names: Sequence[str], home: Path) -> PortOutcome:
    if not isinstance(port, PortCall):
        return read_result(port, names)
    try:
        with chdir(home), limited_printing(), closing(open_port(port.port, TIMEOUT)) as opened:
            outcome = opened.run(port.inputs, names)
    except AsprintedError as error:
        _fail([str(error)])
    if outcome.run.status != Status.RAN:
        _fail([f"the port gave no result: {outcome.run.detail}"])
    return outcome


def _differences(
    runner: Runner, fed: Inputs, outcome: Outcome, ported: Outcome, quantities: Sequence[Quantity]
) -> list[str]:
    example = Example("", "", fed, {}, True, tuple(quantities))

    def against(listing: Outcome) -> list[str]:
        outcomes = {"original": listing, "port": ported}
        verdicts = [judge(quantity, example, outcomes, errata=False) for quantity in quantities]
        return [describe_mismatch(q.name, mismatch) for q in verdicts for mismatch in q.mismatches]

    found = against(outcome)
    if found and not quantities[0].tolerance:
        for noisy in runner.with_noise(fed, outcome):
            if not (found := against(noisy)):
                break
    return found


class ListingRegression:
    """What the `listing_regression` fixture gives."""

    def __init__(self, request: pytest.FixtureRequest, file_regression: Any) -> None:
        self._request, self._files = request, file_regression
        self._checks = 0

    @staticmethod
    def call(port: PortName, /, **inputs: Any) -> PortCall:
        """For `check`'s `port`: a text as for `--port`, or a command's words, with its inputs."""
        return PortCall(
            port, {k: np.array(v) if np.ndim(v) else np.array(v).item() for k, v in inputs.items()}
        )

    def check(
        self,
        listing: _Path,
        inputs: Iterable[object] | str = (),
        *,
        read: Mapping[str, str | Mapping[str, object]] | None = None,
        port: object = ...,
        tolerance: Mapping[str, object] | None = None,
        dialect: str | None = None,
        errata: _Path | None = None,
        data: Iterable[object] | _Path | None = None,
        files: Iterable[_Path] = (),
        cont: bool = False,
        loops: bool = False,
    ) -> None:
        """Run `listing` on `inputs`, and hold its screen and the numbers in `read` to a baseline.

        `port` is what your function returned for the same inputs, or a `call`. `inputs` and `data`
        are as in `Program.run`, and the other options as in a case. Paths start at the test's
        folder.
        """
        __tracebackhide__ = True
        home = self._request.path.parent
        try:
            readings = {}
            with in_file("listing_regression.check"):
                for key, entry in (read or {}).items():
                    with at("read", key):
                        readings[key] = read_reading(entry)
                with at("tolerance"):
                    limit = read_tolerance(tolerance) if tolerance else None
            if port is not ... and not readings:
                raise InputError("`port` needs `read`, to say which numbers it is compared with")
            program = api.load(home / listing, dialect=dialect, errata=errata and home / errata)
            values = read_data(home / data) if isinstance(data, str | PathLike) else data
            fed = {
                "answers": np.array(list(answer_texts(inputs)), dtype=object),
                "data": np.array([] if values is None else list(value_texts(values)), dtype=object),
            }
            setup = Listing(
                file=home / listing,
                sha256="",
                dialect=program.dialect,
                errata=None,
                answers=(("{answers}",),),
                data=(("{data}",),),
                cont=cont,
                loops=loops,
                files={Path(file).name: home / file for file in files},
                refuses=(),
                read=readings,
            )
            runner = Runner(Source(program.text, program.dialect, None), setup, TIMEOUT)
            outcome = run_naming_loop(runner, fed)
        except AsprintedError as error:
            _fail([str(error)])
        name = Path(listing).name
        if outcome.run.status != Status.RAN:
            screen = outcome.run.screen.splitlines()[-_SCREEN_END:]
            _fail([f"{name} gave no result: {outcome.run.detail}", *(f"| {r}" for r in screen)])
        if outcome.unread:
            _fail(f"{key} cannot be read from {name}: {why}" for key, why in outcome.unread.items())
        self._hold_to_baseline(outcome)
        if port is not ...:
            quantities = [Quantity(key, key, limit) for key in readings]
            sizes = {key: value.numbers.size for key, value in outcome.values.items()}
            ported = _port_outcome(port, list(readings), home).with_sizes(sizes)
            if differences := _differences(runner, fed, outcome, ported, quantities):
                _fail(differences)

    def _hold_to_baseline(self, outcome: Outcome) -> None:
        __tracebackhide__ = True
        self._checks += 1
        # More of the test's name than is usual: a sign or a class may be all that tells two apart.
        test = self._request.node.nodeid.partition("::")[2].replace("::", ".")
        name = re.sub(r"[^\w.+-]", "_", test) + (f".{self._checks}" if self._checks > 1 else "")
        try:
            self._files.check(
                _baseline(outcome),
                encoding="utf-8",
                extension=".json",
                newline="\n",
                basename=name,
                check_fn=_compare_baselines,
            )
        except AssertionError as error:
            _fail([str(error)])
