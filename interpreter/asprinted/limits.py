"""Bounds on what one program may use. `docs/reference/limits.md` gives the reasons."""

FILE_BYTES = 8 * 2**20
LINE_CHARACTERS = 4096
NESTING = 150
ARRAY_ELEMENTS = 2**24
STACK_DEPTH = 100_000
# What an element counts as, where it can take more memory than a single.
ELEMENT_WEIGHTS = {"#": 2, "$": 16}
OUTPUT_BYTES = 64 * 2**20
# What a printed item or a line end counts as at least, so that endless small ones end soon too.
ITEM_BYTES = 32
FILE_ITEM_BYTES = 64
DISK_BYTES = 256 * 2**20
# INKEY$ calls after the answers have run out: with no variable changing, and in all.
IDLE_POLLS = 1000
POLLS = 200_000


def output_limit(size: int, item: int) -> str:
    """A limit on what is printed, in words."""
    return f"the limit of {size >> 20} MB, or {size // item:,} items"
