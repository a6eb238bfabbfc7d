"""Count, choose and open the pages of PDFs and pictures."""

import os
import re
from contextlib import AbstractContextManager, nullcontext

from asprinted.errors import InputError, LimitError
from asprinted.scan import image_file, pdf_file
from asprinted.scan.files import is_pdf, is_scan
from asprinted.scan.limits import FILE_BYTES, PAGES
from asprinted.scan.rows import Page, Place

_RANGE = re.compile(r"(\d{1,9})(?:(-)(\d{1,9})?)?")


def count_pages(path: str) -> int:
    """Also refuses a file that cannot be opened."""
    try:
        with open(path, "rb"):
            size = os.path.getsize(path)
    except OSError as error:
        raise InputError(f"{path}: cannot read: {error.strerror}") from error
    if not is_scan(path):
        raise InputError(f"{path}: not a PDF or a picture (PNG, JPEG or TIFF)")
    if size > FILE_BYTES:
        raise LimitError(f"{path}: larger than the limit of {FILE_BYTES >> 20} MB")
    return pdf_file.count_pages(path) if is_pdf(path) else image_file.count_pages(path)


def choose_pages(wanted: str | None, count: int, name: str) -> list[int]:
    """The pages that a text such as `3-5,8,10-` names, from 1, in its order."""
    chosen: dict[int, None] = {}
    for part in "".join((wanted or "1-").split()).replace("–", "-").split(","):
        found = _RANGE.fullmatch(part)
        first = int(found[1]) if found else 0
        if not found or first < 1 or int(found[3] or first) < first:
            raise InputError(f"--pages {wanted}: give pages from 1, as in 3-5,8")
        last = int(found[3] or (count if found[2] else first))
        if max(first, last) > count:
            raise InputError(f"{name}: there is no page {max(first, last)}: it has {count}")
        chosen.update(dict.fromkeys(range(first, min(last, first + PAGES) + 1)))
        if len(chosen) > PAGES:
            raise LimitError(f"{name}: more than {PAGES:,} pages: choose some with --pages")
    return list(chosen)


def open_page(
    path: str, number: int, *, pictures: bool = False, skim: bool = False
) -> AbstractContextManager[Page]:
    """With `skim`, a page of text with no sign of code gives no rows, which is much quicker."""
    place = Place(path, number, 0)
    if is_pdf(path):
        return pdf_file.open_page(place, pictures=pictures, skim=skim)
    return nullcontext(Page(place, [], [], lambda: image_file.read_pixels(place)))
