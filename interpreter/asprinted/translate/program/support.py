"""Which of the runtime's services a script can have, and why it cannot have the others."""

from asprinted.compiler import ir
from asprinted.compiler.services import SCREEN_STATEMENTS, Service
from asprinted.translate.notes import Topic
from asprinted.translate.program.model import parts

# They change only how things look or sound.
LEFT_OUT = SCREEN_STATEMENTS | {
    Service.SKIP,
    Service.STORE_IMAGE,
    Service.PRINTER_WIDTH,
    Service.DEVICE_WIDTH,
    Service.TRON,
    Service.TROFF,
}
KEYBOARD = frozenset({Service.INKEY, Service.INPUT_CHARACTERS})
READS_SCREEN = frozenset(
    {Service.CSRLIN, Service.POS, Service.LPOS, Service.POINT, Service.SCREEN_AT, Service.MAP}
    | {Service.VIEW_AT, Service.WINDOW_AT, Service.GET_IMAGE}
)
NOTED = {
    Service.RND: Topic.RANDOM,
    Service.DATE: Topic.CLOCK,
    Service.TIME: Topic.CLOCK,
    Service.TIMER: Topic.CLOCK,
    Service.INKEY: Topic.KEYS,
    Service.INPUT_CHARACTERS: Topic.KEYS,
}
_TRANSLATED = frozenset(
    {Service.ASC, Service.CHR, Service.HEX, Service.INSTR, Service.LEFT, Service.LEN, Service.MID}
    | {Service.OCT, Service.RIGHT, Service.SPACE, Service.STR, Service.STRING, Service.VAL}
    | {Service.RANDOMIZE, Service.EOF, Service.CLEAR, Service.RUN, Service.ERROR, Service.SET_TIME}
    | {Service.OPEN, Service.OPEN_MODE_FIRST, Service.CLOSE, Service.CLOSE_ALL, *NOTED}
)

TRAPS = "Python cannot go back into the statement that failed"
RECORDS = "records hold numbers in the old machine's bytes"
_REASONS = {
    "it reads the screen, and the script's layout is not the listing's": READS_SCREEN,
    "it reads the old machine's memory or hardware": {Service.IDLE, Service.FRE, Service.ENVIRON},
    "it would reach outside BASIC": {Service.REFUSE},
    "it starts another program": {Service.CHAIN, Service.LOAD, Service.MERGE},
    "it works on the program's own text": {Service.DELETE, Service.LIST}
    | {Service.RENUM, Service.SAVE, Service.CONT},
    TRAPS: {Service.ERL, Service.ERR, Service.CHECK_RESUMABLE}
    | {Service.RESUME, Service.RESUME_AT, Service.RESUME_NEXT},
    RECORDS: {Service.CVD, Service.CVI, Service.CVS, Service.MKD, Service.MKI, Service.MKS}
    | {Service.GET, Service.PUT, Service.LOC, Service.LOF},
    "it works on the old machine's disk": {Service.CHDIR, Service.FILES, Service.KILL}
    | {Service.LFILES, Service.MKDIR, Service.NAME, Service.RMDIR},
    "it sets the calendar": {Service.SET_DATE},
}


def services_in(part: object) -> list[ir.Call | ir.Transfer]:
    return [each for each in parts(part) if isinstance(each, ir.Call | ir.Transfer)]


def basic_name(call: ir.Call | ir.Transfer) -> str:
    match call.service, call.arguments:
        case Service.SKIP | Service.IDLE | Service.REFUSE, (ir.Const(_, str(name)), *_):
            return name
        case Service.LOAD, (_, ir.Const(_, True), ir.Const(_, False)):
            return "RUN with a file"
    name, _, sense = call.service.value.partition(" (")
    return f"the function {name}" if sense == "function)" else name


def why_not(service: Service) -> str:
    """Empty if the service can be translated."""
    if service in _TRANSLATED:
        return ""
    reasons = (reason for reason, services in _REASONS.items() if service in services)
    return next(reasons, "Python has nothing that does the same")
