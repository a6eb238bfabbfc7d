"""The functions and commands that are a plain call of one service, as tables."""

from enum import Enum, auto
from typing import NamedTuple

from asprinted.compiler.ir import Kind
from asprinted.compiler.services import Service


class Check(Enum):
    """What a parameter takes, where a `Kind` does not say it all."""

    BYTE = auto()  # 0 to 255
    FILE = auto()  # a byte, with or without `#`
    POSITION = auto()  # in a string: 1 to 255
    NATURAL = auto()  # an integer from 0 up
    WORD = auto()  # 16 bits, signed or not
    SIZE = auto()  # a word other than 0
    PLAIN = auto()  # a single or a string
    LATE_STRING = auto()  # its type is checked only after the closing bracket


Parameter = Kind | Check


class Parameters(NamedTuple):
    required: tuple[Parameter, ...] = ()
    optional: tuple[Parameter, ...] = ()


class Signature(NamedTuple):
    service: Service
    parameters: Parameters
    result: Kind


def takes(*required: Parameter, optional: tuple[Parameter, ...] = ()) -> Parameters:
    return Parameters(required, optional)


def _by_name(*rows: tuple[Service, Parameters, Kind]) -> dict[str, Signature]:
    return {row[0].value: Signature(*row) for row in rows}


def _command(service: Service, parameters: Parameters) -> Signature:
    return Signature(service, parameters, Kind.OTHER)


INTEGER, SINGLE, DOUBLE, STRING = Kind.INTEGER, Kind.SINGLE, Kind.DOUBLE, Kind.STRING
BYTE, FILE, PLAIN, WORD = Check.BYTE, Check.FILE, Check.PLAIN, Check.WORD

FUNCTIONS = _by_name(
    (Service.ASC, takes(STRING), INTEGER),
    (Service.CHR, takes(BYTE), STRING),
    (Service.HEX, takes(WORD), STRING),
    (Service.LEFT, takes(STRING, BYTE), STRING),
    (Service.LEN, takes(STRING), INTEGER),
    (Service.MID, takes(STRING, BYTE, optional=(BYTE,)), STRING),
    (Service.OCT, takes(WORD), STRING),
    (Service.RIGHT, takes(STRING, BYTE), STRING),
    (Service.SPACE, takes(BYTE), STRING),
    (Service.STRING, takes(BYTE, PLAIN), STRING),
    (Service.CVD, takes(STRING), DOUBLE),
    (Service.CVI, takes(STRING), INTEGER),
    (Service.CVS, takes(STRING), SINGLE),
    (Service.MKD, takes(DOUBLE), STRING),
    (Service.MKI, takes(INTEGER), STRING),
    (Service.MKS, takes(SINGLE), STRING),
    (Service.RND, takes(optional=(SINGLE,)), SINGLE),
    (Service.AKCNV, takes(STRING), STRING),
    (Service.JIS, takes(STRING), STRING),
    (Service.KACNV, takes(STRING), STRING),
    (Service.KEXT, takes(STRING, BYTE), STRING),
    (Service.KLEN, takes(STRING, optional=(BYTE,)), INTEGER),
    (Service.KMID, takes(STRING, BYTE, optional=(BYTE,)), STRING),
    (Service.KNJ, takes(STRING), STRING),
    (Service.KPOS, takes(STRING, BYTE), INTEGER),
    (Service.KTYPE, takes(STRING, BYTE), INTEGER),
    (Service.EOF, takes(BYTE), INTEGER),
    (Service.LOC, takes(BYTE), SINGLE),
    (Service.LOF, takes(BYTE), SINGLE),
    (Service.INPUT_CHARACTERS, takes(BYTE, optional=(FILE,)), STRING),
    (Service.INKEY, takes(), STRING),
    (Service.POS, takes(PLAIN), INTEGER),
    (Service.LPOS, takes(PLAIN), INTEGER),
    (Service.ERL, takes(), SINGLE),
    (Service.ERR, takes(), INTEGER),
    (Service.DATE, takes(), STRING),
    (Service.TIME, takes(), STRING),
    (Service.TIMER, takes(), SINGLE),
    (Service.FRE, takes(PLAIN), SINGLE),
    (Service.ENVIRON, takes(PLAIN), STRING),
    (Service.CSRLIN, takes(), INTEGER),
    (Service.POINT, takes(PLAIN, optional=(PLAIN,)), SINGLE),
    (Service.MAP, takes(PLAIN, PLAIN), SINGLE),
)
FUNCTIONS |= {
    "FPOS": FUNCTIONS["LOC"],
    "PMAP": FUNCTIONS["MAP"],
    "SCREEN": Signature(Service.SCREEN_AT, takes(PLAIN, PLAIN, optional=(PLAIN,)), INTEGER),
    "VIEW": Signature(Service.VIEW_AT, takes(PLAIN), SINGLE),
    "WINDOW": Signature(Service.WINDOW_AT, takes(PLAIN), SINGLE),
}

# They read hardware that is not there: one warning, and zero.
IDLE_FUNCTIONS = {
    "PEEK": takes(WORD),
    "INP": takes(WORD),
    "DSKF": takes(PLAIN, optional=(PLAIN,)),
    "ERDEV": takes(),
    "EXTERR": takes(PLAIN),
    "MOUSE": takes(PLAIN, optional=(PLAIN,)),
    "PEN": takes(PLAIN),
    "PLAY": takes(PLAIN),
    "STICK": takes(PLAIN),
    "STRIG": takes(PLAIN),
}

COMMANDS = {
    "DATE$": _command(Service.SET_DATE, takes(STRING)),
    "TIME$": _command(Service.SET_TIME, takes(STRING)),
    "ERROR": _command(Service.ERROR, takes(BYTE)),
    "KILL": _command(Service.KILL, takes(STRING)),
    "NAME": _command(Service.NAME, takes(STRING, STRING)),
    "MKDIR": _command(Service.MKDIR, takes(STRING)),
    "RMDIR": _command(Service.RMDIR, takes(STRING)),
    "CHDIR": _command(Service.CHDIR, takes(STRING)),
    "FILES": _command(Service.FILES, takes(optional=(PLAIN,))),
    "LFILES": _command(Service.LFILES, takes(optional=(PLAIN,))),
    "GET": _command(Service.GET, takes(FILE, optional=(SINGLE,))),
    "PUT": _command(Service.PUT, takes(FILE, optional=(SINGLE,))),
    "RESET": _command(Service.CLOSE_ALL, takes()),
    "RANDOMIZE": _command(Service.RANDOMIZE, takes(optional=(Kind.TAGGED,))),
    "WIDTH LPRINT": _command(Service.PRINTER_WIDTH, takes(BYTE)),
}

# Commands that may change anything, and so become a `Transfer`.
TRANSFERS = {
    "CONT": _command(Service.CONT, takes()),
    "TRON": _command(Service.TRON, takes()),
    "TROFF": _command(Service.TROFF, takes()),
    "MERGE": _command(Service.MERGE, takes(STRING)),
    "NEW": _command(Service.NEW, takes()),
}

# With something left over after their arguments, these run and then fail.
RUN_FIRST = frozenset(
    {"CHDIR", "CLOSE", "COLOR", "GET", "KILL", "LOCATE", "MKDIR", "NAME", "OPTION BASE", "PUT"}
    | {"RANDOMIZE", "RMDIR", "WIDTH"}
)

# The display checks their arguments itself.
SCREEN_COMMANDS = frozenset(
    {"CLS", "COLOR", "CONSOLE", "DRAW", "LOCATE", "PALETTE", "ROLL", "SCREEN", "VIEW PRINT"}
)

# Harmless without their hardware: skipped with one warning.
SKIPPED = frozenset(
    {"BEEP", "COPY", "DEF SEG", "KEY", "KEY LIST", "LCOPY", "MOTOR", "OUT", "PALETTE USING"}
    | {"PCOPY", "PLAY", "POKE", "SOUND", "WAIT"}
    | {"CMD", "DEF USR", "ENVIRON", "KPLOAD", "LOCK", "MOUSE", "NEW CMD", "SET", "UNLOCK"}
)
