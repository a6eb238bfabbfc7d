"""Open a page of a PDF, and decide whether its text or its picture is to be read."""

import io
import math
import re
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import NamedTuple

import numpy as np
import pypdfium2 as pdfium
import pypdfium2.raw as raw

from asprinted.errors import InputError, LimitError
from asprinted.scan import text_layer
from asprinted.scan.layout import NUMBERED
from asprinted.scan.limits import PAGE_CHARACTERS, WORKING_PIXELS, check_pixels
from asprinted.scan.rows import UNKNOWN, Grey, Page, Place, Row

_POINTS = 72  # in an inch
_LONGEST_SIDE = 20_000  # pixels
_FIGURE, _WHOLE_PAGE = 0.03, 0.8  # shares of a page that a picture covers
_LITTLE_TEXT = 200  # characters
# Every page of a listing has one of these, in any order of text. The last are unknown characters.
_MAY_BE_CODE = re.compile(
    r"\w\)?\$? ?=|＝|\d\s+['/*]|REM|DATA"
    r"|(?i:print\b|goto|gosub|\d\s*(?:rem|data|end|return|next))"
    r"|[\0\x01\x03-\x08\ue000-\uf8ff\ufffdＡ-Ｚ]"
)
_CODE = re.compile(r'[="]|PRINT|NEXT|GOTO|REM|DATA')


class _Image(NamedTuple):
    area: float
    pixels: int


class _Contents(NamedTuple):
    """`covered` says that a picture is drawn over the text, which is how some scanners hide it."""

    images: list[_Image]
    covered: bool
    paths: int


def count_pages(path: str) -> int:
    with _open_pdf(path) as pdf:
        return len(pdf)


@contextmanager
def open_page(place: Place, *, pictures: bool, skim: bool) -> Iterator[Page]:
    """The file is opened anew for each page, as it would keep every picture that it had decoded."""
    with _open_pdf(place.file) as pdf, closing(pdf[place.page - 1]) as page:
        yield _read(page, place, pictures, skim)


@contextmanager
def _open_pdf(path: str) -> Iterator[pdfium.PdfDocument]:
    try:
        with closing(pdfium.PdfDocument(path)) as pdf:
            yield pdf
    except pdfium.PdfiumError as error:
        if getattr(error, "err_code", None) in (raw.FPDF_ERR_PASSWORD, raw.FPDF_ERR_SECURITY):
            cause = "is encrypted: open it with its password, and save or print an open copy"
        else:
            cause = "is damaged or cut short"
        raise InputError(f"{path}: this PDF {cause}") from error


def _read(page: pdfium.PdfPage, place: Place, pictures: bool, skim: bool) -> Page:
    where = f"{place.file}: page {place.page}"
    area = max(math.prod(page.get_size()), 1.0)
    with closing(page.get_textpage()) as text:
        if text.count_chars() > PAGE_CHARACTERS:
            raise LimitError(f"{where} has more than {PAGE_CHARACTERS:,} characters")
        contents = _contents(page, area)
        plain = text.count_chars() >= _LITTLE_TEXT and not contents.images
        if skim and plain and not _MAY_BE_CODE.search(text.get_text_range()):
            return Page(place, [], [], None)
        characters = text_layer.read_characters(text)
    hidden = [each for each in characters if each.hidden or contents.covered]
    shown = [each for each in characters if not (each.hidden or contents.covered)]
    # Some fonts do not say which characters they draw, and some letters are drawn as outlines.
    illegible = sum(each.text == UNKNOWN for each in shown) > 0.2 * len(shown)
    outlined = contents.paths > 50 and len(shown) < _LITTLE_TEXT
    pictured = sum(image.area for image in contents.images) > _FIGURE * area
    rows = [] if illegible else text_layer.rows_of(shown, place)
    code = sum(bool(NUMBERED.match(row.text) and _CODE.search(row.text)) for row in rows)

    def render() -> Grey:
        check_pixels(max((image.pixels for image in contents.images), default=0), where)
        return _render(page, _scale(page, max(contents.images, default=_Image(0, 0))))

    if code >= 3 or not (pictured or illegible or outlined):
        if pictures and code:
            rows = _with_pictures(page, shown, place) or rows
        return Page(place, rows, [], None)
    return Page(place, rows, text_layer.rows_of(hidden, place), render)


def _contents(page: pdfium.PdfPage, area: float) -> _Contents:
    images, covered, paths, texts = [], False, 0, 0
    for item in page.get_objects():
        texts += item.type == raw.FPDF_PAGEOBJ_TEXT
        paths += item.type == raw.FPDF_PAGEOBJ_PATH
        if isinstance(item, pdfium.PdfImage):
            images.append(_Image(_area(item), math.prod(item.get_px_size())))
            covered |= texts > 3 and images[-1].area > _WHOLE_PAGE * area and _is_scan(item)
    return _Contents(images, covered, paths)


def _is_scan(image: pdfium.PdfImage) -> bool:
    """A watermark is drawn over the text too, but it lets the text through."""
    return not raw.FPDFPageObj_HasTransparency(image) and min(image.get_px_size()) >= 600


def _area(image: pdfium.PdfImage) -> float:
    """What a picture covers on the page, through any forms that hold it."""
    area, item = 1.0, image
    while item is not None:
        matrix = item.get_matrix()
        area *= abs(matrix.a * matrix.d - matrix.b * matrix.c)
        item = item.container
    return area


def _scale(page: pdfium.PdfPage, largest: _Image) -> float:
    """Pixels to a point. A scan is drawn at its own resolution, so that its pixels stay sharp."""
    area = max(math.prod(page.get_size()), 1.0)
    scale = math.sqrt(largest.pixels / largest.area) if largest.area > _FIGURE * area else 0.0
    if largest.area < _WHOLE_PAGE * area:
        scale = max(scale, 300 / _POINTS)
    return min(scale, math.sqrt(WORKING_PIXELS / area), _LONGEST_SIDE / max(*page.get_size(), 1))


def _render(page: pdfium.PdfPage, scale: float) -> Grey:
    # PDFium rounds the size up.
    with closing(page.render(scale * (1 - 1e-6), grayscale=True, may_draw_forms=False)) as bitmap:
        return np.array(bitmap.to_pil().convert("L"))


def _with_pictures(
    page: pdfium.PdfPage, characters: list[text_layer.Character], place: Place
) -> list[Row]:
    """The rows again, each with its picture. None if the page is too large to draw."""
    if math.prod(page.get_size()) * text_layer.CAMERA_SCALE**2 > WORKING_PIXELS:
        return []
    with closing(page.render(text_layer.CAMERA_SCALE, grayscale=True)) as bitmap:
        image, places = bitmap.to_pil(), bitmap.get_posconv(page)

        def camera(corner: complex, other: complex, turns: int) -> bytes:
            points = [each.conjugate() * 1j**turns for each in (corner, other)]
            xs, ys = zip(*(places.to_bitmap(each.real, each.imag) for each in points), strict=True)
            part = image.crop((min(xs), min(ys), max(xs) + 1, max(ys) + 1))
            png = io.BytesIO()
            part.rotate(page.get_rotation() - 90 * turns, expand=True).save(png, "PNG")
            return png.getvalue()

        return text_layer.rows_of(characters, place, camera)
