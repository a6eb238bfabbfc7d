"""What BASIC has and Python lacks. A script gets a copy of just those that it uses.

So each stands alone but for the others and the standard library. The constants here are
defaults: a script has its own dialect's.
"""

import contextlib
import decimal
import functools
import io
import random
import re
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TextIO

ENCODING = "cp437"
USING_FIELD = r"\+?(?:(?:\*\*\$?|\$\$|#)[#,]*(?:\.#*)?|\.#+)(?:\^{4})?[+-]?|!|\\ *\\|&"
PRINTER = sys.stderr  # where LPRINT's output goes

# Numbers


def nearest(x: float) -> int:
    """Round to a 16-bit integer as BASIC does: a half goes away from zero."""
    if not -32768.5 < x < 32767.5:
        raise OverflowError(f"{x} does not fit an integer of BASIC")
    return int(x + 0.5) if x >= 0 else int(x - 0.5)


def index(x: float, first: int = 0) -> int:
    """A subscript, rounded. Python would count a negative one from the end."""
    if x <= -0.5 or int(x + 0.5) < first:
        raise IndexError(f"the subscript {x} is below {first}")
    return int(x + 0.5)


def whole(x: float) -> int:
    """A number that the program uses as a size."""
    if x != int(x):
        raise ArithmeticError(f"a whole number is needed, not {x}")
    return int(x)


def count(x: float) -> int:
    """A number that the program uses as a count."""
    if x != int(x) or x < 0:
        raise ArithmeticError(f"a count is needed, not {x}")
    return int(x)


def sign(x: float) -> int:
    return int(x > 0) - int(x < 0)


def within(counter: float, limit: float, step: float) -> bool:
    """Whether a FOR loop goes on."""
    return counter <= limit if step > 0 else counter >= limit or step == 0


def steps(start: float, limit: float, step: float = 1) -> Iterator[float]:
    """The values of a FOR loop's counter. Rounding adds up, as it did in BASIC."""
    while within(start, limit, step):
        yield start
        start += step


def beyond(start: float, limit: float, step: float = 1) -> float:
    """The value that a FOR loop leaves in its counter."""
    while within(start, limit, step):
        start += step
    return start


_last_random = [0.0]


def rnd(x: float = 1) -> float:
    """The next random number. 0 repeats the last, and a negative `x` is a seed."""
    if x < 0:
        random.seed(float(x))
    if x != 0:
        _last_random[0] = random.random()
    return _last_random[0]


def timer() -> float:
    """Seconds since midnight."""
    now = time.localtime()
    return now.tm_hour * 3600 + now.tm_min * 60 + now.tm_sec + time.time() % 1


# Strings


def mid(text: Any, start: int, length: int = 255) -> Any:
    """Part of a string, whose characters count from 1."""
    if start < 1 or length < 0:
        raise ValueError(f"no part starts at {start} and is {length} long")
    return text[start - 1 : start - 1 + length]


def right(text: Any, length: int) -> Any:
    return text[max(len(text) - index(length), 0) :]


def position(text: Any, wanted: Any, start: int = 1) -> int:
    """Where `wanted` stands in a string, counted from 1. 0 if nowhere."""
    return int(text.find(wanted, index(start - 1))) + 1 if start <= len(text) else 0


def overwrite(text: str, start: int, length: int, new: str) -> str:
    """The string with some characters replaced. It keeps its length."""
    if not 1 <= start <= len(text):
        raise ValueError(f"the string has no character {start}")
    new = new[: min(length, len(text) - start + 1)]
    return text[: start - 1] + new + text[start - 1 + len(new) :]


def left_set(old: str, text: str) -> str:
    return text[: len(old)].ljust(len(old))


def right_set(old: str, text: str) -> str:
    return text[: len(old)].rjust(len(old))


def leading_number(text: str) -> float:
    """The number that a string starts with, or 0. Blanks do not count."""
    text = re.sub(r"\s", "", text.upper())
    if found := re.match(r"&H([0-9A-F]*)|&O?([0-7]*)", text):
        bits = int(found[1] or "0", 16) + int(found[2] or "0", 8)
        return bits - 65536.0 * (bits > 32767)
    found = re.match(r"([-+]?)([0-9]*\.?[0-9]*)(?:[ED]([-+]?[0-9]+))?", text)
    return float(f"{found[1]}0{found[2]}e{found[3] or 0}") if found else 0.0


def number_text(x: float, digits: int, *, cut: bool = False) -> str:
    """A number as BASIC wrote it: a blank for a plus sign, and no 0 before the point."""
    rounding = decimal.ROUND_DOWN if cut else decimal.ROUND_HALF_UP
    exact = decimal.Decimal(str(x) if cut else float(x))
    size = decimal.Context(digits, rounding).abs(exact).normalize()
    text = f"{size:f}".lstrip("0") or "0"
    if size.adjusted() >= digits or len(text.partition(".")[2]) > max(digits, 7):
        letter = "D" if digits > 7 else "E"
        text = f"{size.scaleb(-size.adjusted()):f}{letter}{size.adjusted():+03d}"
    return ("-" if x < 0 else " ") + text


# Printing


def rounded(x: float, decimals: int) -> float:
    """Round a half away from zero, as PRINT USING does. Python rounds it to even."""
    exact = decimal.Context(400, decimal.ROUND_HALF_UP)
    return float(exact.quantize(decimal.Decimal(float(x)), exact.power(10, -decimals)))


def cut(x: float, decimals: int) -> float:
    """Drop the further decimals, as this BASIC's PRINT USING does."""
    exact = decimal.Context(400, decimal.ROUND_DOWN)
    return float(exact.quantize(decimal.Decimal(str(x)), exact.power(10, -decimals)))


def shorten(x: float, decimals: int) -> float:
    return rounded(x, decimals)


def split_format(template: str, fields: str) -> list[str]:
    """The texts and fields of a PRINT USING format, in turn, with a text at each end."""
    parts = [""]
    for field, text in re.findall(f"({fields})|_?(.)", template, re.DOTALL):
        parts[-1] += text
        parts += [field, ""] if field else []
    return parts


def field_format(field: str) -> tuple[str, int, int, str]:
    """The flags, width, decimals and letter of Python's format for a field of digits."""
    before, _, after = field.partition(".")
    flags = "+" * ("+" in field) + "," * ("," in before and "^" not in field)
    if "^" not in field:
        return flags, len(field), after.count("#"), "f"
    places = len(before.rstrip("^+-")) - (field[-1] not in "+-")
    return flags, len(field), max(max(places, 0) + after.count("#") - 1, 0), "E"


def using(template: str, *values: Any) -> str:
    """PRINT USING, for a format that the program works out."""
    first, *parts = split_format(template, USING_FIELD)
    text = ""
    for number, value in enumerate(values):
        at = 2 * number % len(parts)
        field = parts[at]
        text += "" if at else first
        if isinstance(value, str):
            whole_string = field in "&@"
            text += value if whole_string else value[: len(field)].ljust(len(field))
        else:
            flags, width, decimals, letter = field_format(field)
            value = shorten(value, decimals) if letter == "f" else value
            shown = f"{value:{flags}.{decimals}{letter}}"
            text += shown.rjust(width) if len(shown) < width else " " + shown
        text += parts[at + 1]
    return text


def type_mismatch() -> str:
    raise TypeError("a field of PRINT USING does not fit its value")


class Screen:
    """Stands in for standard output, and counts its columns for `tab`."""

    column = 0

    def __init__(self, stream: TextIO) -> None:
        self.stream = stream

    def write(self, text: str) -> None:
        _, newline, row = text.rpartition("\n")
        Screen.column = len(row) + (0 if newline else Screen.column)
        self.stream.write(text)

    def flush(self) -> None:
        self.stream.flush()


def tab(column: int) -> None:
    """Move right to a column, counted from 0. If that is passed, start a new row."""
    if column < Screen.column:
        print()
    print(" " * (column - Screen.column), end="")


# Asking


_typed_keys: list[str] = []


def drop_keys() -> str:
    """Forget the keys that were typed and not used."""
    _typed_keys.clear()
    return ""


def ask_line(prompt: str = "") -> str:
    """One line of answers. From a file it is shown too, as if it had been typed."""
    drop_keys()
    try:
        line = input(prompt).rstrip(" ")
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
    text = text.replace(" ", "").upper()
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
        answers = ask_line(prompt).split(",")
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
        _typed_keys.extend(line.rstrip("\n") or "\r")
    return "".join([_typed_keys.pop(0) for _ in range(number)])


# Ports


def typed(value: Any) -> str:
    """An input as it would be typed."""
    return value if isinstance(value, str) else repr(float(value)).removesuffix(".0").upper()


def in_turn(*columns: Any) -> list[Any]:
    """One value of each vector in turn. A single value is repeated."""
    single = [isinstance(column, str | int | float) for column in columns]
    length = len(columns[single.index(False)])
    vectors = [[c] * length if one else c for c, one in zip(columns, single, strict=True)]
    return [value for row in zip(*vectors, strict=True) for value in row]


def refusing(port: Callable[..., Any]) -> Callable[..., Any]:
    """Where BASIC ran out of an array or of its data, a port refuses its inputs."""

    @functools.wraps(port)
    def wrapped(*inputs: Any, **named: Any) -> Any:
        try:
            return port(*inputs, **named)
        except (IndexError, StopIteration) as error:
            raise ValueError(str(error) or "the data have run out") from error

    return wrapped


# Files


def open_file(name: str, mode: str) -> TextIO:
    """A file in the current folder. As in BASIC, the letter case of its name does not count."""
    if re.search(r"[:/\\¥]", name):
        raise OSError(f"{name!r} names a drive, a device or a folder")
    twins = (path for path in Path().iterdir() if path.name.upper() == name.strip().upper())
    path = next(twins, Path(name.strip()))
    if mode == "r":
        return io.StringIO(path.read_text(ENCODING).partition("\x1a")[0])
    if mode == "a" and path.exists():
        path.write_bytes(path.read_bytes().removesuffix(b"\x1a"))
    return path.open("a" if mode == "a" else "w", encoding=ENCODING)


def close(*files: TextIO | None) -> None:
    for file in filter(None, files):
        file.close()


def take(file: TextIO, pattern: str) -> str:
    """Read as much of a row as the pattern matches, and give its group."""
    start = file.tell()
    row = file.readline()
    found = re.match(pattern, row)
    if not (row and found):
        raise EOFError("Input past end")
    file.seek(start + found.end())
    return found[1]


def read_number(file: TextIO) -> float:
    return leading_number(take(file, r" *([^ ,\n]*) *[,\n]?"))


def read_text(file: TextIO) -> str:
    text = take(file, r' *("[^"]*"?|[^,\n]*) *[,\n]?')
    return text.strip('"') if text.startswith('"') else text.rstrip(" ")


def read_row(file: TextIO) -> str:
    return take(file, r"(.*)\n?")


def at_end(file: TextIO) -> bool:
    start = file.tell()
    ended = not file.read(1)
    file.seek(start)
    return ended


def quoted(text: str) -> str:
    return f'"{text}"'


def written(*texts: str) -> str:
    """The values of a WRITE."""
    return ",".join(texts)
