"""Put the user's own labels and units into the library's messages."""

import re
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager

from fishports import _checks
from fishports.errors import FishportsError


@contextmanager
def reworded(reword: Callable[[str], str]) -> Iterator[None]:
    with warnings.catch_warnings(record=True) as caught:
        try:
            yield
        except FishportsError as error:
            raise FishportsError(reword(str(error))) from None
    for warning in caught:
        _checks.warn(reword(str(warning.message)))


def named(classes: Sequence[str], years: Sequence[str] = ()) -> AbstractContextManager[None]:
    """The library counts classes and years from 1."""

    def label(match: re.Match[str]) -> str:
        names, index = classes if match[1] == "class" else years, int(match[2]) - 1
        return f"{match[1]} {names[index]}" if 0 <= index < len(names) else match[0]

    return reworded(lambda message: re.sub(r"\b(class|year) (\d+)\b", label, message))
