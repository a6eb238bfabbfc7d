"""Translate a listing into a script.

The compiler's steps become one graph (`program`), which is cut into routines and studied. Each
node is then written as Python (`writing`), and the graphs are nested into statements (`structure`).
"""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import PurePath

from asprinted.dialects import Dialect
from asprinted.errors import LimitError
from asprinted.source.listing import Listing
from asprinted.syntax.outline import Outline
from asprinted.translate.notes import Note, Topic, UntranslatableError, sentences
from asprinted.translate.program.building import Options, build
from asprinted.translate.program.counters import separate_counters
from asprinted.translate.program.counting import resolve_loops
from asprinted.translate.program.facts import Facts
from asprinted.translate.program.graph import every_node
from asprinted.translate.program.joining import drop_idle_assignments, join_prints
from asprinted.translate.program.keys import settle_polls
from asprinted.translate.program.lifetimes import Lifetimes, settle_resets
from asprinted.translate.program.model import Program
from asprinted.translate.program.routines import cut
from asprinted.translate.program.screening import screen
from asprinted.translate.program.subscripts import check_early
from asprinted.translate.program.variables import find_constants, find_flags
from asprinted.translate.writing.module import Frame, definitions, module
from asprinted.translate.writing.names import Names
from asprinted.translate.writing.statements import ScriptSetting

MOST_CHARACTERS = 2**17  # twice what the old machines held
_RECURSION_LIMIT = 10_000


@dataclass(frozen=True)
class Translation:
    text: str
    notes: tuple[Note, ...]

    def has(self, topic: Topic) -> bool:
        return any(note.topic is topic for note in self.notes)


def translate(listing: Listing, dialect: Dialect, options: Options) -> Translation:
    """Raises `UntranslatableError` unless all of the listing can be translated faithfully."""
    with room_to_nest(listing):
        program = read_program(listing, dialect, options)
        cut(program)
        resolve_loops(program)
        return write(program, [title_of(listing, dialect)], lambda _: Frame())


def title_of(listing: Listing, dialect: Dialect) -> str:
    return f"{PurePath(listing.name).name}, translated from {dialect.title}."


@contextmanager
def room_to_nest(listing: Listing) -> Iterator[None]:
    """Trees are walked by recursion, and Python itself nests only so deep."""
    before = sys.getrecursionlimit()
    sys.setrecursionlimit(max(before, _RECURSION_LIMIT))
    try:
        yield
    except (RecursionError, MemoryError, SyntaxError) as error:
        if isinstance(error, SyntaxError) and "too many" not in error.msg:
            raise
        raise LimitError(f"{listing.name}: it nests more deeply than Python can") from None
    finally:
        sys.setrecursionlimit(before)


def read_program(listing: Listing, dialect: Dialect, options: Options) -> Program:
    """The graph of the whole listing, with nothing in it that Python cannot do."""
    if sum(len(line.text) for line in listing.lines) > MOST_CHARACTERS:
        raise LimitError(f"{listing.name}: translate takes at most {MOST_CHARACTERS:,} characters")
    program = build(Outline(listing.lines, dialect), listing.charset, options)
    screen(program, every_node(program.start))
    settle_polls(program, every_node(program.start))
    refusals = [note for note in program.notes if note.topic in (Topic.REFUSED, Topic.TRAP)]
    if refusals and not options.partial:
        raise UntranslatableError(refusals)
    return program


def write(program: Program, about: list[str], frame: Callable[[Names], Frame]) -> Translation:
    """The text of a program whose routines are cut and whose loops are resolved."""
    find_flags(program)
    find_constants(program)
    drop_idle_assignments(program)
    join_prints(program)
    separate_counters(program)
    lifetimes = Lifetimes(program)
    settle_resets(program, lifetimes)
    check_early(program, Facts(program))
    setting = ScriptSetting(program, lifetimes)
    framing = frame(setting.names)
    functions = definitions(setting, framing)
    manner = "Numbers are binary64, so the last digits may differ from the old machine's."
    if setting.ranks:
        manner += " Arrays keep the listing's subscripts, and so have an element 0."
    text = module(setting, framing, functions, [*about, manner, *sentences(program.notes)])
    compile(text, "<translation>", "exec")
    return Translation(text, tuple(program.notes))
