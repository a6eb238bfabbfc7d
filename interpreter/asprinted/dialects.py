"""What differs between dialects, as data. Number rules are in `numeric`, under the same names."""

from collections.abc import Mapping
from enum import Enum, auto
from typing import NamedTuple

from asprinted.errors import InputError


class Screen(Enum):
    """Whose rules the statements of the screen follow."""

    PC88 = auto()
    PC98 = auto()
    IBM_PC = auto()


class Dialect(NamedTuple):
    """One dialect's settings. `docs/reference/dialects.md` says how well each is known."""

    name: str
    title: str
    family: str  # "n88", "gw" or "kbasic": names the grammar file and the keyword set
    messages: Mapping[int, str]
    file_errors: Mapping[str, int]
    soft_messages: Mapping[int, str]  # printed when arithmetic fails and the program goes on
    screen: Screen = Screen.PC88
    charset: str = "nec"  # of a listing that is all ASCII
    yen: bool = True  # byte 5C shows as ¥
    kanji_shifts: bool = False  # the screen obeys KI and KO
    zone_width: int = 14
    tab_origin: int = 0  # the number that TAB gives the leftmost column
    redo_message: str = "?Redo from start"
    seed_prompt: str = "Random number seed (-32768 to 32767)? "
    # A FOR belongs to one NEXT, found by reading ahead, and no other NEXT may step it.
    one_next: bool = False
    # INPUT mixes prompts and variables, and asks again for each value that is still missing.
    piecewise_input: bool = False
    longest_answer: int = 254
    # Refuse what Microsoft's source refuses and the others may not: TAB or a doubled separator
    # after USING, `COMMON A(2,2)`, and ALL in the place of CHAIN's line number.
    strict: bool = False
    # ABS, INT and unary minus hand a string back unchanged.
    strings_pass_signs: bool = False
    swap_needs_existing: bool = True
    base_once: bool = True  # OPTION BASE cannot be repeated, even with the same digit
    strings_move_whole: bool = True  # to the next line, as numbers do, if they would not fit
    has_labels: bool = True
    label_error_has_line: bool = True
    on_takes_integer: bool = False  # ON with a number above 255 goes on, and is no error
    percent_rounds: bool = False  # `2.5%` is 3
    spacing_takes_word: bool = False  # TAB and SPC take up to 65535
    clear_checks_sizes: bool = False  # CLEAR takes three sizes, and not any four numbers
    # The errors that these give.
    negative_subscript: int = 5
    outside_word: int = 6  # HEX$ or OCT$ of more than 16 bits
    string_seed: int = 13
    four_digit_year: bool = False
    printer_width: int = 255  # 255 never wraps
    ends_files_with_mark: bool = False  # Ctrl-Z
    counts_sectors: bool = True  # LOC and LOF count sectors or records, and not bytes
    get_stops_at_end: bool = True  # GET past the last record is an error, and not zeros
    keyboard_is_file_zero: bool = False  # for EOF
    dos_names: bool = False  # a file's name is cut to 8.3, and NUL.TXT is the device NUL
    most_files: int = 15
    record_length: int = 256
    longest_stored_line: int | None = None  # in a text file that a program loads


_SHARED_MESSAGES = {
    1: "NEXT without FOR",
    2: "Syntax error",
    3: "RETURN without GOSUB",
    4: "Out of DATA",
    5: "Illegal function call",
    6: "Overflow",
    7: "Out of memory",
    8: "Undefined line number",
    9: "Subscript out of range",
    10: "Duplicate Definition",
    11: "Division by zero",
    12: "Illegal direct",
    13: "Type mismatch",
    14: "Out of string space",
    15: "String too long",
    16: "String formula too complex",
    17: "Can't continue",
    18: "Undefined user function",
    19: "No RESUME",
    20: "RESUME without error",
    22: "Missing operand",
    23: "Line buffer overflow",
    26: "FOR without NEXT",
    29: "WHILE without WEND",
    30: "WEND without WHILE",
    50: "FIELD overflow",
    51: "Internal error",
    52: "Bad file number",
    53: "File not found",
}

_N88_MESSAGES = _SHARED_MESSAGES | {
    27: "Tape read ERROR",
    31: "Duplicate label",
    32: "Undefined label",
    33: "Feature not available",
    54: "File already open",
    55: "Input past end",
    56: "Bad file name",
    57: "Direct statement in file",
    58: "Sequential after PUT",
    59: "Sequential I/O only",
    60: "File not OPEN",
    61: "File write protected",
    62: "Disk offline",
    64: "Disk I/O error",
    65: "File already exists",
    68: "Disk full",
    69: "Bad allocation table",
    70: "Bad drive number",
    71: "Bad track/sector",
    72: "Deleted record",
    73: "Rename across disks",
}

_PC98_MESSAGES = {code: text for code, text in _N88_MESSAGES.items() if code not in (51, 58, 72)}
_PC98_MESSAGES[74] = "Illegal operation"

_GW_MESSAGES = _SHARED_MESSAGES | {
    24: "Device Timeout",
    25: "Device Fault",
    27: "Out of paper",
    54: "Bad file mode",
    55: "File already open",
    57: "Device I/O error",
    58: "File already exists",
    61: "Disk full",
    62: "Input past end",
    63: "Bad record number",
    64: "Bad file name",
    66: "Direct statement in file",
    67: "Too many files",
    68: "Device Unavailable",
    69: "Communication buffer overflow",
    70: "Permission Denied",
    71: "Disk not Ready",
    72: "Disk media error",
    73: "Advanced Feature",
    74: "Rename across disks",
    75: "Path/File access error",
    76: "Path not found",
}

_N88_FILE_ERRORS = {
    "number": 52,
    "missing": 53,
    "open": 54,
    "past end": 55,
    "name": 56,
    "no name": 56,
    "in use": 64,
    "mode": 52,
    "record": 5,
    "not open": 60,
    "denied": 61,
    "io": 64,
    "exists": 65,
    "path": 53,
    "device": 33,
    "feature": 33,
    "not a program": 57,
}

_GW_FILE_ERRORS = {
    "number": 52,
    "missing": 53,
    "open": 55,
    "past end": 62,
    "name": 64,
    "no name": 52,
    "in use": 75,
    "mode": 54,
    "record": 63,
    "not open": 52,
    "denied": 70,
    "io": 57,
    "exists": 58,
    "path": 76,
    "device": 68,
    "feature": 73,
    "not a program": 66,
}

_SPELLED_OUT = {6: "Overflow", 11: "Division by zero"}

_N88 = Dialect("n88", "N88-BASIC (PC-8801)", "n88", _N88_MESSAGES, _N88_FILE_ERRORS, _SPELLED_OUT)

DIALECTS = {
    "n88": _N88,
    "n88-86": _N88._replace(
        name="n88-86",
        title="N88-BASIC(86) (PC-9801)",
        screen=Screen.PC98,
        kanji_shifts=True,
        on_takes_integer=True,
        messages=_PC98_MESSAGES,
        soft_messages={6: "OV", 11: "/0"},
        longest_answer=255,
        swap_needs_existing=False,
        strings_move_whole=False,
        label_error_has_line=False,
        percent_rounds=True,
        outside_word=5,
    ),
    "kbasic": _N88._replace(
        name="kbasic",
        title="K-BASIC",
        family="kbasic",
        screen=Screen.PC98,
        charset="shift-jis",
        piecewise_input=True,
        has_labels=False,
        swap_needs_existing=False,
    ),
    "gw": Dialect(
        "gw",
        "GW-BASIC",
        "gw",
        _GW_MESSAGES,
        _GW_FILE_ERRORS,
        _SPELLED_OUT,
        screen=Screen.IBM_PC,
        charset="cp437",
        yen=False,
        tab_origin=1,
        has_labels=False,
        one_next=True,
        strict=True,
        strings_pass_signs=True,
        base_once=False,
        spacing_takes_word=True,
        clear_checks_sizes=True,
        string_seed=5,
        four_digit_year=True,
        printer_width=80,
        ends_files_with_mark=True,
        counts_sectors=False,
        get_stops_at_end=False,
        keyboard_is_file_zero=True,
        dos_names=True,
        record_length=128,
        longest_stored_line=255,
    ),
}


def dialect_named(name: str) -> Dialect:
    """Look a dialect up, with a clear error for a name that is not one."""
    try:
        return DIALECTS[name.lower()]
    except KeyError:
        raise InputError(f"unknown dialect {name!r}: use {', '.join(DIALECTS)}") from None
