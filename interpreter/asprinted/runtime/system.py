"""The machine around BASIC: its clock, and the hardware that is not there."""

import re
from datetime import datetime, timedelta
from typing import NoReturn

from asprinted.devices.folder import FileError
from asprinted.dialects import Dialect
from asprinted.errors import BasicError, Code
from asprinted.runtime.setup import Warn
from asprinted.runtime.traps import Traps

_TICK = timedelta(milliseconds=10)
_FREE_BYTES = 60000.0


class System:
    def __init__(self, traps: Traps, warn: Warn) -> None:
        self._traps = traps
        self._warn = warn

    def skip(self, name: str, *_evaluated: object) -> None:
        self._warn(f"{name} is skipped: it needs the original hardware")

    def idle(self, name: str, *_evaluated: object) -> int:
        self._warn(f"{name} gives 0: it needs the original hardware")
        return 0

    def refuse(self, name: str) -> NoReturn:
        detail = f"{name} is refused: it would reach outside BASIC"
        if self._traps.trapping:
            self._warn(detail)
        raise FileError("feature", detail)

    def free(self, _dummy: object) -> float:
        self._warn(f"FRE gives {_FREE_BYTES:.0f}: memory is not held to 64 KB")
        return _FREE_BYTES

    def environment(self, _name: object) -> bytes:
        """A program sees an empty environment."""
        return b""


class Clock:
    """A clock that is given a start moves a tick at each reading, so a run repeats exactly and a
    loop that waits for the time to change still ends."""

    def __init__(self, dialect: Dialect, start: datetime | None) -> None:
        self._fixed = start
        self._offset = timedelta()
        self._long_year = dialect.four_digit_year

    def _now(self) -> datetime:
        if self._fixed is None:
            return datetime.now() + self._offset
        self._offset += _TICK
        return self._fixed + self._offset - _TICK

    def date(self) -> bytes:
        return self._now().strftime("%m-%d-%Y" if self._long_year else "%y/%m/%d").encode()

    def time(self) -> bytes:
        return self._now().strftime("%H:%M:%S").encode()

    def seconds(self) -> float:
        now = self._now()
        whole = now.hour * 3600 + now.minute * 60 + now.second
        return whole + now.microsecond * 128 // 10**6 / 128  # exact in a single

    def set_date(self, text: bytes) -> None:
        if not re.fullmatch(rb"\d{1,4}[-/]\d{1,2}[-/]\d{1,4}", text):
            raise _bad_setting()
        first, second, third = map(int, re.split(rb"[-/]", text))
        year, month, day = (third, first, second) if self._long_year else (first, second, third)
        year += 0 if year > 99 else 2000 if year < 78 else 1900
        if not (1980 if self._long_year else 1978) <= year <= 2099:
            raise _bad_setting()
        self._set(year=year, month=month, day=day)

    def set_time(self, text: bytes) -> None:
        if not re.fullmatch(rb"\d{1,2}(?:[:.]\d{1,2}){0,2}", text):
            raise _bad_setting()
        hour, minute, second, *_ = [*map(int, re.split(rb"[:.]", text)), 0, 0]
        self._set(hour=hour, minute=minute, second=second, microsecond=0)

    def _set(self, **parts: int) -> None:
        now = self._now()
        try:
            self._offset += now.replace(tzinfo=now.tzinfo, **parts) - now
        except ValueError:
            raise _bad_setting() from None


def _bad_setting() -> BasicError:
    return BasicError(Code.ILLEGAL_CALL, "that is not a date or a time in this dialect's form")
