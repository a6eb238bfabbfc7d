"""Bounds on what one program may use. `docs/limits.md` gives the reasons."""

FILE_BYTES = 8 * 2**20
LINE_CHARACTERS = 4096
NESTING = 150
ARRAY_ELEMENTS = 2**24
STACK_DEPTH = 100_000
OUTPUT_BYTES = 64 * 2**20
DISK_BYTES = 256 * 2**20
# INKEY$ calls after the answers have run out: with no variable changing, and in all.
IDLE_POLLS = 1000
POLLS = 200_000
