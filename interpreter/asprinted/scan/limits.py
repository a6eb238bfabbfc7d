"""Bounds on the PDFs and pictures that are read. A long thesis is well within them."""

from asprinted.errors import LimitError

FILE_BYTES = 2**30
PAGES = 2000
PIXELS = 120_000_000
PAGE_CHARACTERS = 100_000
HOURS = 4
WORKING_PIXELS = 36_000_000  # A4 at 600 dpi. A larger picture is scaled down.


def check_pixels(pixels: int, where: str) -> None:
    if pixels > PIXELS:
        raise LimitError(f"{where} has more than {PIXELS // 10**6} million pixels: scale it down")
