"""Open PDFs and pictures, within the limits, and give their pages one at a time."""

import math
import os
import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from typing import Any, NamedTuple

import numpy as np
import pypdfium2 as pdfium
import pypdfium2.raw as raw
from numpy.typing import NDArray
from PIL import Image, ImageOps

from asprinted.errors import InputError, LimitError
from asprinted.scan import text_layer
from asprinted.scan.files import is_pdf, is_scan
from asprinted.scan.layout import NUMBERED
from asprinted.scan.rows import UNKNOWN, Place, Row

FILE_BYTES = 2**30
PAGES = 2000
PIXELS = 120_000_000
PAGE_CHARACTERS = 100_000
_WORKING_PIXELS = 36_000_000  # A4 at 600 dpi
_FORMATS = ("PNG", "JPEG", "TIFF", "BMP", "GIF", "WEBP")
_RANGE = re.compile(r"(\d{1,9})(?:(-)(\d{1,9})?)?")


class Page(NamedTuple):
    """`rows` are its visible text, and `hidden` the OCR text under its picture.

    `picture` gives its grey pixels. It is None if the visible text is all that there is to read.
    """

    place: Place
    rows: list[Row]
    hidden: list[Row]
    picture: Callable[[], NDArray[np.uint8]] | None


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
    if is_pdf(path):
        with _open_pdf(path) as pdf:
            return len(pdf)
    with _open_picture(path) as image:
        # The other frames of a photo are previews.
        return int(getattr(image, "n_frames", 1)) if image.format == "TIFF" else 1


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


@contextmanager
def open_page(path: str, number: int) -> Iterator[Page]:
    """A PDF is opened anew for each page, as it would keep every picture that it had decoded."""
    place = Place(path, number, 0)
    if not is_pdf(path):
        yield Page(place, [], [], lambda: _read_picture(place))
        return
    with _open_pdf(path) as pdf, closing(pdf[number - 1]) as page:
        yield _pdf_page(page, place)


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


def _pdf_page(page: pdfium.PdfPage, place: Place) -> Page:
    where = f"{place.file}: page {place.page}"
    with closing(page.get_textpage()) as text:
        if text.count_chars() > PAGE_CHARACTERS:
            raise LimitError(f"{where} has more than {PAGE_CHARACTERS:,} characters")
        characters = text_layer.read_characters(text)
    area = max(math.prod(page.get_size()), 1.0)
    pictures, covered, drawn, texts = [], False, 0, 0
    for item in page.get_objects():
        texts += item.type == raw.FPDF_PAGEOBJ_TEXT
        drawn += item.type == raw.FPDF_PAGEOBJ_PATH
        if isinstance(item, pdfium.PdfImage):
            pictures.append((_area(item), math.prod(item.get_px_size())))
            # Some scanners hide their text by drawing the picture over it.
            covered |= texts > 3 and pictures[-1][0] > 0.8 * area
    shown = [each for each in characters if not (each.hidden or covered)]
    if sum(each.text == UNKNOWN for each in shown) > 0.2 * len(shown):
        shown, drawn = [], len(shown)  # Its fonts do not say which characters they draw.
    rows = text_layer.rows_of(shown, place)
    pictured = sum(size for size, _ in pictures) > 0.03 * area or (drawn > 50 and len(shown) < 200)
    if not pictured or _lists_code(rows):
        return Page(place, rows, [], None)
    hidden = text_layer.rows_of([each for each in characters if each.hidden or covered], place)

    def render() -> NDArray[np.uint8]:
        _check_pixels(max((pixels for _, pixels in pictures), default=0), where)
        size, pixels = max(pictures, default=(0, 0))
        # A scan is drawn at its own resolution, so that its pixels stay as they are.
        scale = math.sqrt(pixels / size) if size > 0.03 * area else 300 / 72
        scale = min(
            max(scale, 100 / 72), math.sqrt(_WORKING_PIXELS / area), 20_000 / max(page.get_size())
        )
        bitmap = page.render(scale * (1 - 1e-6), grayscale=True, may_draw_forms=False)
        with closing(bitmap):
            return np.array(bitmap.to_pil().convert("L"))

    return Page(place, rows, hidden, render)


def _area(image: pdfium.PdfImage) -> float:
    """What a picture covers on the page, through any forms that hold it."""
    area, item = 1.0, image
    while item is not None:
        matrix = item.get_matrix()
        area *= abs(matrix.a * matrix.d - matrix.b * matrix.c)
        item = item.container
    return area


def _lists_code(rows: list[Row]) -> bool:
    texts = [row.text for row in rows if NUMBERED.match(row.text)]
    return sum(re.search(r'[="]|PRINT|NEXT|GOTO|REM|DATA', text) is not None for text in texts) >= 3


def _check_pixels(pixels: int, where: str) -> None:
    if pixels > PIXELS:
        raise LimitError(f"{where} has more than {PIXELS // 10**6} million pixels: scale it down")


@contextmanager
def _open_picture(path: str) -> Iterator[Any]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # on sizes and broken tags, which we judge ourselves
            with Image.open(path, formats=_FORMATS) as image:
                _check_pixels(image.width * image.height, f"{path}: the picture")
                yield image
    except Image.DecompressionBombError:
        _check_pixels(PIXELS + 1, f"{path}: the picture")
    except (OSError, SyntaxError, ValueError, TypeError, EOFError, KeyError) as error:
        cause = "is damaged or cut short, or is of another kind than PNG, JPEG or TIFF"
        raise InputError(f"{path}: this picture {cause}") from error


def _read_picture(place: Place) -> NDArray[np.uint8]:
    with _open_picture(place.file) as image:
        image.seek(place.page - 1)
        _check_pixels(image.width * image.height, f"{place.file}: page {place.page}")
        across, down = (float(each) for each in image.info.get("dpi", (1, 1)))
        if across > 0 and down > 0 and 1.2 < across / down < 2.2:  # a fax
            return np.array(_grey(image).resize((image.width, round(image.height * across / down))))
        grey = _grey(ImageOps.exif_transpose(image))
        return np.array(
            grey.reduce(math.ceil(math.sqrt(grey.width * grey.height / _WORKING_PIXELS)))
        )


def _grey(image: Image.Image) -> Image.Image:
    if image.mode.startswith(("I", "F")):  # Pillow would clip 16 bits, and not scale them.
        pixels = np.asarray(image, np.float32)
        return Image.fromarray((pixels * (255 / max(pixels.max(), 1e-9))).clip(0).astype(np.uint8))
    if image.has_transparency_data:
        image = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA"))
    return image.convert("L")
