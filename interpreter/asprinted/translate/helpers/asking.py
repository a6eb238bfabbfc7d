"""INPUT and the keyboard."""

import contextlib
import re
import sys
import unicodedata
from collections.abc import Callable
from typing import Any

from asprinted.translate.helpers.numbers import count, nearest, whole
from asprinted.translate.helpers.strings import leading_number

_typed_keys: list[str] = []


def drop_keys() -> str:
    """Forget the keys that were typed and not used."""
    _typed_keys.clear()
    return ""


def ask_line(prompt: str = "") -> str:
    """One line of answers. From a file it is shown too, as if it had been typed."""
    drop_keys()
    try:
        line = input(prompt).rstrip(" \r").lstrip("\ufeff")
    except EOFError:
        sys.exit("\nThe program asks for more, and the answers have run out.")
    if not sys.stdin.isatty():
        print(line)
    return line


def split_values(line: str) -> list[str]:
    """Commas separate values, except inside quotes."""
    return re.findall(r',((?: *"[^"]*"?)?[^,]*)', "," + line)


def as_number(text: str) -> float:
    """An answer as BASIC reads it: blanks do not count, and nothing is 0."""
    text = unicodedata.normalize("NFKC", text).replace("\u2212", "-")  # full-width digits
    text = "".join(text.upper().split())
    if text.startswith("&"):
        raise NotImplementedError(f"give {text} as a decimal number")
    found = re.fullmatch(r"([-+]?)(\d*\.?\d*)(?:[ED]([-+]?\d+)|[ED!#%]?)", text)
    if not found:
        raise ValueError(f"{text!r} is not a number")
    return float(f"{found[1]}0{found[2]}e{found[3] or 0}")


def datum(item: float | str) -> float:
    """An item of DATA as a number."""
    if not isinstance(item, str):
        return item
    return leading_number(item) if item.lstrip().startswith("&") else as_number(item)


def as_integer(text: str) -> int:
    return nearest(as_number(text))


def as_whole(text: str) -> int:
    return whole(as_number(text))


def as_count(text: str) -> int:
    return count(as_number(text))


def as_text(text: str) -> str:
    """Without the blanks and quotes round it."""
    text = text.strip(" \t")
    if text.startswith('"') and text[1:].partition('"')[2]:
        raise ValueError(f"something follows the quotes in {text!r}")
    return text.strip('"') if text.startswith('"') else text


def ask(prompt: str, *kinds: Callable[[str], Any]) -> list[Any]:
    """Ask until the answer has a value of each kind."""
    while True:
        answers = split_values(ask_line(prompt))
        try:
            return [kind(text) for kind, text in zip(kinds, answers, strict=True)]
        except ValueError:
            print("?Redo from start")


def ask_in_turn(prompts: list[str], *kinds: Callable[[str], Any]) -> list[Any]:
    """Ask until there is a value of each kind. An answer may hold one or several."""
    values: list[Any] = []
    while len(values) < len(kinds):
        answers = split_values(ask_line(prompts[len(values)]))
        wanted = kinds[len(values) :][: len(answers)]
        try:
            values += [kind(text) for kind, text in zip(wanted, answers, strict=True)]
        except ValueError:
            print("?Redo from start")
    return values


def ask_number(prompt: str) -> float:
    while True:
        try:
            return as_number(ask_line(prompt))
        except ValueError:
            print("?Redo from start")


def ask_numbers(prompt: str, how_many: int) -> list[float]:
    """Ask until the answer is that many numbers, with commas between."""
    while True:
        answers = unicodedata.normalize("NFKC", ask_line(prompt)).split(",")
        with contextlib.suppress(ValueError):
            if len(answers) == how_many:
                return [as_number(text) for text in answers]
        print("?Redo from start")


def ask_text(prompt: str) -> str:
    return str(ask(prompt, as_text)[0])


def read_keys(number: int = 1) -> str:
    """Wait for keys. They are typed as a line, and an empty line is the Enter key."""
    while len(_typed_keys) < number:
        sys.stdout.flush()
        line = sys.stdin.readline()
        if not line:
            sys.exit("\nThe program waits for a key, and the answers have run out.")
        _typed_keys.extend(line.rstrip("\r\n").lstrip("\ufeff") or "\r")
    return "".join([_typed_keys.pop(0) for _ in range(number)])
