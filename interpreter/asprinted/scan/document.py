"""Read the pages of one or more files as one run of rows."""

import os
import sys
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from importlib.metadata import requires
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from asprinted.errors import InputError, LimitError
from asprinted.scan.layout import NUMBERED
from asprinted.scan.limits import HOURS
from asprinted.scan.pages import choose_pages, count_pages, open_page
from asprinted.scan.rows import Page, Place, Row
from asprinted.scan.second_opinion import add_votes

_TOP_ROWS = 12
# Called before OCR of each page, with the pages done and the pages in all, and again at the end.
Progress = Callable[[int, int], None]


class Unread(NamedTuple):
    """A page whose picture was passed over, as OCR is not installed."""

    place: Place
    has_text: bool


class Document(NamedTuple):
    name: str
    rows: list[Row]
    unread: list[Unread]


def read_document(
    paths: Sequence[str | Path],
    pages: str | None = None,
    *,
    pictures: bool = False,
    progress: Progress | None = None,
) -> Document:
    """`pages` counts on through all the files. `pictures` keeps a picture of each row."""
    files = [str(path) for path in paths]
    name = files[0] if len(files) == 1 else f"{files[0]} to {files[-1]}"
    every = [(file, number + 1) for file in files for number in range(count_pages(file))]
    chosen = [every[at - 1] for at in choose_pages(pages, len(every), name)]
    document = Document(name, [], [])
    deadline = time.monotonic() + 3600 * HOURS
    pictured = numbered = False
    pool = ThreadPoolExecutor(_threads())
    try:
        for done, (file, number) in enumerate(chosen):
            if time.monotonic() > deadline:
                raise LimitError(f"{name}: not read in {HOURS} hours: choose fewer with --pages")
            with open_page(file, number, pictures=pictures, skim=not numbered) as page:
                rows = page.rows
                if page.picture and has_ocr():
                    pictured = True
                    if progress:
                        progress(done, len(chosen))
                    rows = _recognise(page, pool, pictures, numbered)
                elif page.picture:
                    document.unread.append(Unread(page.place, len(rows) > _TOP_ROWS // 2))
            # The last line of one page may go on at the top of the next. Other prose is not kept.
            after_numbered, numbered = numbered, any(NUMBERED.match(row.text) for row in rows)
            if numbered:
                document.rows.extend(rows)
            else:
                top = rows[:_TOP_ROWS] if after_numbered else []
                document.rows.extend([*top, Row(page.place, [])])
    finally:
        pool.shutdown(cancel_futures=True)
        if progress and pictured:
            progress(len(chosen), len(chosen))
    return document


def has_ocr() -> bool:
    return all(find_spec(module) for module in ("onnxruntime", "rapidocr", "cv2"))


def install_command() -> str:
    """Names the extra's own packages, so that it works wherever asprinted came from."""
    needs = [need.split(";") for need in requires("asprinted") or ()]
    names = [f'"{name.strip()}"' for name, *marker in needs if "scan" in "".join(marker)]
    return f"{sys.executable} -m pip install {' '.join(names)}"


def _recognise(page: Page, pool: Executor, pictures: bool, goes_on: bool) -> list[Row]:
    try:
        from asprinted.scan.picture import read_picture
    except ImportError as error:
        raise InputError(f"OCR cannot start: {error}. Run: {install_command()}") from error
    assert page.picture
    rows = read_picture(page.picture(), page.place, pool, pictures=pictures, goes_on=goes_on)
    if page.hidden:
        add_votes(rows, page.hidden)
    return rows


def _threads() -> int:
    limit = os.environ.get("OMP_NUM_THREADS", "")
    if limit.isdecimal() and int(limit) > 0:
        return int(limit)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
