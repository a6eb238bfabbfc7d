"""The reserved words of each family of dialects, by the part they play in the grammar."""

from typing import NamedTuple


class Vocabulary(NamedTuple):
    keywords: frozenset[str]  # each has a terminal of its own
    commands: frozenset[str]  # followed by a plain list of arguments
    graphics: frozenset[str]  # followed by points
    opaque: frozenset[str]  # followed by anything
    events: frozenset[str]
    functions: frozenset[str]
    bare_functions: frozenset[str]  # never take brackets

    def reserved(self) -> frozenset[str]:
        return frozenset[str]().union(*self)


def _words(**groups: str) -> Vocabulary:
    return Vocabulary(*(frozenset(groups.get(part, "").split()) for part in Vocabulary._fields))


def _extend(base: Vocabulary, **groups: str) -> Vocabulary:
    return Vocabulary(*(old | new for old, new in zip(base, _words(**groups), strict=True)))


_CORE = _words(
    keywords="""AND CHAIN COMMON DATA DEF DEFDBL DEFINT DEFSNG DEFSTR DELETE DIM ELSE EQV ERASE
        FIELD FOR GOSUB GOTO IF IMP INPUT LET LIST LLIST LPRINT LSET MOD NAME NEXT NOT OFF ON OPEN
        OPTION OR PRINT READ REM RESTORE RESUME RETURN RSET STEP SWAP THEN TO USING WEND WHILE
        WRITE XOR""",
    commands="""BEEP CLEAR CLOSE CLS COLOR CONT END ERROR FILES GET KILL LOAD LOCATE MERGE NEW OUT
        POKE PUT RANDOMIZE RENUM RUN SAVE SCREEN STOP SYSTEM TROFF TRON WAIT WIDTH""",
    graphics="CIRCLE LINE PAINT PRESET PSET VIEW WINDOW",
    opaque="AUTO BLOAD BSAVE CALL EDIT SHELL",
    functions="""ABS ASC ATN CDBL CHR$ CINT COS CSNG CVD CVI CVS EOF EXP FIX FRE HEX$ INP INPUT$
        INSTR INT LEFT$ LEN LOC LOF LOG LPOS MID$ MKD$ MKI$ MKS$ OCT$ PEEK POINT POS RIGHT$ RND
        SGN SIN SPACE$ SQR STR$ STRING$ TAN USR VAL VARPTR""",
    bare_functions="CSRLIN DATE$ ERL ERR INKEY$ TIME$",
)

_KANJI = "AKCNV$ JIS$ KACNV$ KEXT$ KINSTR KLEN KMID$ KNJ$ KPOS KTYPE"

VOCABULARIES = {
    "kbasic": _extend(_CORE, commands="CONSOLE", functions=_KANJI),
    "n88": _extend(
        _CORE,
        keywords="KINPUT",
        commands="CHDIR CONSOLE COPY DRAW KEY LFILES MKDIR MOTOR PLAY RMDIR ROLL",
        graphics="POINT",
        opaque="CHILD CMD DSKO$ KPLOAD MON MOUSE SET TERM",
        events="COM HELP KEY MOUSE PEN PLAY STOP TIME$",
        functions=_KANJI + " ATTR$ DSKF DSKI$ FPOS KANJI MAP MOUSE PEN SEARCH VIEW WINDOW",
    ),
    "gw": _extend(
        _CORE,
        commands="CHDIR DRAW KEY LCOPY MKDIR MOTOR PALETTE PCOPY PLAY RESET RMDIR SOUND",
        opaque="CALLS ENVIRON IOCTL LOCK UNLOCK",
        events="COM KEY PEN PLAY STRIG TIMER",
        functions="ENVIRON$ EXTERR IOCTL$ PEN PLAY PMAP SCREEN STICK STRIG VARPTR$",
        bare_functions="ERDEV ERDEV$ TIMER",
    ),
}

# Words that are keywords only inside one statement, and names everywhere else.
SOFT_KEYWORDS = {
    "OPEN": frozenset({"ACCESS", "APPEND", "AS", "OUTPUT", "RANDOM", "SHARED"}),
    "FIELD": frozenset({"AS"}),
    "NAME": frozenset({"AS"}),
    "OPTION": frozenset({"BASE"}),
    "CHAIN": frozenset({"ALL"}),
    "DEF": frozenset({"SEG"}),
}
