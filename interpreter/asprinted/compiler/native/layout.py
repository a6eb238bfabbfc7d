"""Where native code and Python leave things for each other, in the memory of one run.

Every cell has 8 bytes. All regions use the same places for their frames and variables, because
Python fills them before each call and reads them after it. Arrays stay between calls.
"""

from enum import IntEnum

from asprinted.compiler.ir import Kind

# The head. Python sets the first four, and native code sets all but ENTRY and ROOM.
ENTRY = 0  # the number of the entry to start at
TOP = 8  # the index of the top frame
ROOM = 16  # the highest index that a frame may have
FUEL = 24  # the work that it may still do
POSITION = 32  # the statement to go on at
GAVE_UP = 40  # whether Python must run that statement
DREW = 48  # whether RND was used

GENERATOR = 64  # the fields of RND's generator
SAVED_GENERATOR = 128  # the same at the start of the last statement that uses RND
TABLES = range(256, 16384)

# A frame is its site, its closer, its counter's slot, and the limit and step of a FOR.
FRAMES = 16384
FRAME_SIZE = 40
MOST_FRAMES = 400

MOST_VARIABLES = 4096
FLAGS = 32768  # a byte for each variable: whether it exists
LINE_FLAGS = FLAGS + MOST_VARIABLES  # a byte for each line: whether it was reached
VARIABLES = LINE_FLAGS + MOST_VARIABLES
SHAPES = VARIABLES + 8 * MOST_VARIABLES  # of each array: its address, then each bound plus 1
ARRAYS = SHAPES + 8 * MOST_VARIABLES


class FrameKind(IntEnum):
    FLOOR = 0
    GOSUB = 1
    FOR = 2
    WHILE = 3


def site(kind: FrameKind, entry: int) -> int:
    """What made a frame. `entry` is where it leads back to, or 0 if that is not in the region."""
    return entry << 2 | kind


# Frame 0 is one of these: the stack ends here, or Python has kept the rest of it.
BOTTOM = site(FrameKind.FLOOR, 0)
MORE_BELOW = site(FrameKind.FLOOR, 1)


def is_float(kind: str, arithmetic: str) -> bool:
    """Otherwise a cell holds an integer, or a double as a word (see `numeric.native.words`)."""
    return kind == Kind.SINGLE or (kind == Kind.DOUBLE and arithmetic == "ieee")
