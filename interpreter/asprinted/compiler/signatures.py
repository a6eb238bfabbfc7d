"""The functions and commands that are a plain call of one service, as tables.

Parameters are one letter each, and those after `[` may be left out:

    $ string    % integer    ! single    # double    b byte (0 to 255)    w address or word
    f file number, with or without `#`    v number or string    t value with its kind
    p position in a string (1 to 255)    n integer from 0 up    m word other than 0
    s string, whose type is checked only after the closing bracket
"""

from typing import NamedTuple


class Signature(NamedTuple):
    service: str
    parameters: str
    result: str = ""


def _table(rows: str) -> dict[str, Signature]:
    cells = (row.split() for row in rows.strip().splitlines())
    return {
        name.replace("_", " "): Signature(service, parameters.strip("-"), *result)
        for name, service, parameters, *result in cells
    }


# A service with no dot is an operation.
FUNCTIONS = _table("""
    ASC      strings.code       $       %
    CHR$     character          b       $
    HEX$     strings.hex        w       $
    LEFT$    left               $b      $
    LEN      len                $       %
    MID$     strings.middle     $b[b    $
    OCT$     strings.octal      w       $
    RIGHT$   strings.right      $b      $
    SPACE$   strings.spaces     b       $
    STRING$  strings.repeat     bv      $
    CVD      cvd                $       #
    CVI      cvi                $       %
    CVS      cvs                $       !
    MKD$     mkd                #       $
    MKI$     mki                %       $
    MKS$     mks                !       $
    RND      numbers.random     [!      !
    AKCNV$   kanji.widen        $       $
    JIS$     kanji.to_code      $       $
    KACNV$   kanji.narrow       $       $
    KEXT$    kanji.extract      $b      $
    KLEN     kanji.length       $[b     %
    KMID$    kanji.middle       $b[b    $
    KNJ$     kanji.from_code    $       $
    KPOS     kanji.position     $b      %
    KTYPE    kanji.type_at      $b      %
    EOF      files.at_end       b       %
    LOC      files.location     b       !
    LOF      files.length       b       !
    FPOS     files.location     b       !
    INPUT$   files.take         b[f     $
    INKEY$   keyboard.poll      -       $
    LPOS     output.printer_column  v   %
    ERL      control.error_line -       !
    ERR      control.error_code -       %
    DATE$    clock.date         -       $
    TIME$    clock.time         -       $
    TIMER    clock.seconds      -       !
    FRE      system.free        v       !
    ENVIRON$ system.environment v       $
    CSRLIN   display.csrlin     -       %
    POS      output.column      v       %
    POINT    display.point      v[v     !
    SCREEN   display.screen_at  vv[v    %
    MAP      display.map        vv      !
    PMAP     display.map        vv      !
    VIEW     display.view_at    v       !
    WINDOW   display.window_at  v       !
""")

# They read hardware that is not there: one warning, and zero.
IDLE_FUNCTIONS = {
    "PEEK": "w",
    "INP": "w",
    "DSKF": "v[v",
    "ERDEV": "",
    "EXTERR": "v",
    "MOUSE": "v[v",
    "PEN": "v",
    "PLAY": "v",
    "STICK": "v",
    "STRIG": "v",
}

COMMANDS = _table("""
    DATE$         clock.set_date        $
    TIME$         clock.set_time        $
    ERROR         control.raise_error   b
    KILL          disk.kill             $
    NAME          disk.rename           $$
    MKDIR         disk.make_folder      $
    RMDIR         disk.remove_folder    $
    CHDIR         disk.change_folder    $
    FILES         disk.show             [v
    LFILES        disk.show_on_printer  [v
    GET           files.get             f[!
    PUT           files.put             f[!
    RESET         files.close_all       -
    RANDOMIZE     numbers.randomize     [t
    WIDTH_LPRINT  output.printer_width  b
""")

# These take the position of the next statement first, and return where to go.
TRANSFERS = _table("""
    CONT          control.proceed       -
    END           control.end           -
    STOP          control.stop          -
    SYSTEM        control.quit          -
    TRON          control.trace_on      -
    TROFF         control.trace_off     -
    MERGE         loader.merge          $
    NEW           loader.new            -
""")

# With something left over after their arguments, these run and then fail.
RUN_FIRST = frozenset(
    {"CHDIR", "CLOSE", "COLOR", "GET", "KILL", "LOCATE", "MKDIR", "NAME", "OPTION BASE", "PUT"}
    | {"RANDOMIZE", "RMDIR", "WIDTH"}
)

# The display checks their arguments itself.
DISPLAY_COMMANDS = {
    name: "display." + name.lower().replace(" ", "_")
    for name in ("CLS", "COLOR", "CONSOLE", "DRAW", "LOCATE", "PALETTE", "ROLL", "SCREEN")
} | {"VIEW PRINT": "display.view_print"}

# Harmless without their hardware: skipped with one warning.
SKIPPED = frozenset(
    {"BEEP", "COPY", "DEF SEG", "KEY", "KEY LIST", "LCOPY", "MOTOR", "OUT", "PALETTE USING"}
    | {"PCOPY", "PLAY", "POKE", "SOUND", "WAIT"}
    | {"CMD", "DEF USR", "ENVIRON", "KPLOAD", "LOCK", "MOUSE", "NEW CMD", "SET", "UNLOCK"}
)
