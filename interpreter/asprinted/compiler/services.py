"""The functions and statements that steps leave to the runtime.

`lowering/signatures.py` gives the arguments of most, and `runtime/services.py` what runs each.
"""

from enum import Enum, unique


@unique
class Service(Enum):
    """A member's value is its name in BASIC, for messages."""

    # Strings
    ASC = "ASC"
    CHR = "CHR$"
    HEX = "HEX$"
    INSTR = "INSTR"  # start, text, wanted
    LEFT = "LEFT$"
    LEN = "LEN"
    MID = "MID$"
    OCT = "OCT$"
    RIGHT = "RIGHT$"
    SPACE = "SPACE$"
    STR = "STR$"  # takes a TAGGED
    STRING = "STRING$"
    VAL = "VAL"  # gives a TAGGED

    # Numbers
    CVD = "CVD"
    CVI = "CVI"
    CVS = "CVS"
    MKD = "MKD$"
    MKI = "MKI$"
    MKS = "MKS$"
    RANDOMIZE = "RANDOMIZE"
    RND = "RND"
    SEARCH = "SEARCH"  # an array's name, a value, and perhaps a start and a step

    # Kanji
    AKCNV = "AKCNV$"
    JIS = "JIS$"
    KACNV = "KACNV$"
    KEXT = "KEXT$"
    KINSTR = "KINSTR"
    KLEN = "KLEN"
    KMID = "KMID$"
    KNJ = "KNJ$"
    KPOS = "KPOS"
    KTYPE = "KTYPE"

    # Open files, the keyboard and the printer
    OPEN = "OPEN"  # name, mode, number, record length or None
    OPEN_MODE_FIRST = "OPEN (mode first)"  # mode, number, name, record length or None
    CLOSE = "CLOSE"  # one number
    CLOSE_ALL = "CLOSE (all)"
    EOF = "EOF"
    LOC = "LOC"
    LOF = "LOF"
    GET = "GET"
    PUT = "PUT"
    INPUT_CHARACTERS = "INPUT$"
    INKEY = "INKEY$"
    POS = "POS"
    LPOS = "LPOS"
    CHECK_READABLE = "INPUT #"  # all that runs of a statement that breaks off after its file
    CHECK_WRITABLE = "PRINT #"
    FILE_WIDTH = "WIDTH #"
    DEVICE_WIDTH = "WIDTH (device)"
    PRINTER_WIDTH = "WIDTH LPRINT"

    # Files by name
    CHDIR = "CHDIR"
    FILES = "FILES"
    KILL = "KILL"
    LFILES = "LFILES"
    MKDIR = "MKDIR"
    NAME = "NAME"
    RMDIR = "RMDIR"
    SAVE = "SAVE"

    # The machine
    DATE = "DATE$"
    TIME = "TIME$"
    TIMER = "TIMER"
    SET_DATE = "DATE$="
    SET_TIME = "TIME$="
    FRE = "FRE"
    ENVIRON = "ENVIRON$"
    # The first argument of these three is the BASIC name, such as "POKE", "PEEK" or "SHELL".
    SKIP = "a skipped statement"
    IDLE = "a function that reads hardware"
    REFUSE = "a refused word"

    # Errors
    ERL = "ERL"
    ERR = "ERR"
    ERROR = "ERROR"
    CHECK_RESUMABLE = "RESUME (check)"

    # These are used in a `Transfer`
    CHAIN = "CHAIN"
    CLEAR = "CLEAR"
    CONT = "CONT"
    DELETE = "DELETE"
    LIST = "LIST"
    LOAD = "LOAD"  # also RUN with a file's name
    MERGE = "MERGE"
    NEW = "NEW"
    RENUM = "RENUM"
    RESUME = "RESUME"
    RESUME_AT = "RESUME (line)"
    RESUME_NEXT = "RESUME NEXT"
    RUN = "RUN"
    TROFF = "TROFF"
    TRON = "TRON"

    # Statements of the screen
    CIRCLE = "CIRCLE"
    CLS = "CLS"
    COLOR = "COLOR"
    COLOR_AREA = "COLOR@"
    CONSOLE = "CONSOLE"
    DRAW = "DRAW"
    KEY = "KEY"
    LINE = "LINE"
    LOCATE = "LOCATE"
    MOVE = "POINT (statement)"
    PAINT = "PAINT"
    PALETTE = "PALETTE"
    PRESET = "PRESET"
    PSET = "PSET"
    PUT_IMAGE = "PUT@"
    PUT_KANJI = "PUT@ KANJI"
    ROLL = "ROLL"
    SCREEN = "SCREEN"
    VIEW = "VIEW"
    VIEW_PRINT = "VIEW PRINT"
    WIDTH = "WIDTH"
    WINDOW = "WINDOW"

    # What reads the screen, or moves a picture to or from an array
    CSRLIN = "CSRLIN"
    GET_IMAGE = "GET@"
    LOAD_IMAGE = "PUT@ (array)"
    MAP = "MAP"
    POINT = "POINT"
    SCREEN_AT = "SCREEN (function)"
    STORE_IMAGE = "GET@ (array)"
    VIEW_AT = "VIEW (function)"
    WINDOW_AT = "WINDOW (function)"


_MEMBERS = list(Service)
# These change the screen and nothing else.
SCREEN_STATEMENTS = frozenset(
    _MEMBERS[_MEMBERS.index(Service.CIRCLE) : _MEMBERS.index(Service.WINDOW) + 1]
)
