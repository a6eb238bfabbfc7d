"""The review page: one HTML file in which a reader compares each line with its picture."""

import hashlib
import struct
from base64 import b64encode
from importlib.resources import files
from pathlib import Path
from typing import NamedTuple

from jinja2 import Environment, StrictUndefined

from asprinted.proofread.result import Doubt, RowPicture, ScannedLine, ScannedListing


class _Picture(NamedTuple):
    """`marks` has the left edge and the width of each doubtful glyph, in per cent."""

    data: str
    width: int
    height: int
    marks: list[tuple[float, float]]


class _Entry(NamedTuple):
    order: int
    line: ScannedLine
    place: str
    pictures: list[_Picture]


def review_page(listing: ScannedListing) -> str:
    folder = files("asprinted.proofread") / "page"
    script, style, template = (
        (folder / f"review.{kind}").read_text(encoding="utf-8") for kind in ("js", "css", "html")
    )
    several = len({line.file for line in listing.lines}) > 1
    entries = [_entry(order, line, several) for order, line in enumerate(listing.lines)]
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    return environment.from_string(template).render(
        name=Path(listing.lines[0].file or listing.name).name,
        warnings=listing.problems,
        doubtful=[entry for entry in entries if entry.line.doubts],
        others=[entry for entry in entries if not entry.line.doubts],
        script=script,
        script_hash=b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        style=style,
    )


def _entry(order: int, line: ScannedLine, several_files: bool) -> _Entry:
    place = f"{Path(line.file).name}, page {line.page}" if several_files else f"page {line.page}"
    return _Entry(order, line, place, [_picture(each, line.doubts) for each in line.pictures])


def _picture(picture: RowPicture, doubts: tuple[Doubt, ...]) -> _Picture:
    width, height = struct.unpack(">II", picture.png[16:24])
    marks = [
        (round(100 * left / width, 2), round(100 * (right - left) / width, 2))
        for offset, left, right in picture.spans
        if any(doubt.start <= offset < doubt.end for doubt in doubts)
    ]
    return _Picture(b64encode(picture.png).decode(), width, height, marks)
