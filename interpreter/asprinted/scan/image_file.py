"""Open a PNG, a JPEG or a TIFF as grey pixels, the way a viewer would show it."""

import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from PIL import Image, ImageOps

from asprinted.errors import InputError
from asprinted.scan.limits import PIXELS, WORKING_PIXELS, check_pixels
from asprinted.scan.rows import Grey, Place

_FORMATS = ("PNG", "JPEG", "TIFF", "BMP", "GIF", "WEBP")


def count_pages(path: str) -> int:
    with _open_picture(path) as image:
        # The other frames of a photo are previews.
        return int(getattr(image, "n_frames", 1)) if image.format == "TIFF" else 1


@contextmanager
def _open_picture(path: str) -> Iterator[Image.Image]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # on sizes and broken tags, which we judge ourselves
            with Image.open(path, formats=_FORMATS) as image:
                check_pixels(image.width * image.height, f"{path}: the picture")
                yield image
    except Image.DecompressionBombError:
        check_pixels(PIXELS + 1, f"{path}: the picture")
    except (OSError, SyntaxError, ValueError, TypeError, EOFError, KeyError) as error:
        cause = "is damaged or cut short, or is of another kind than PNG, JPEG or TIFF"
        raise InputError(f"{path}: this picture {cause}") from error


def read_pixels(place: Place) -> Grey:
    with _open_picture(place.file) as image:
        image.seek(place.page - 1)
        check_pixels(image.width * image.height, f"{place.file}: page {place.page}")
        across, down = (float(each) for each in image.info.get("dpi", (1, 1)))
        if across > 0 and down > 0 and 1.2 < across / down < 2.2:  # a fax
            return np.array(_grey(image).resize((image.width, round(image.height * across / down))))
        grey = _grey(ImageOps.exif_transpose(image))
        return np.array(
            grey.reduce(math.ceil(math.sqrt(grey.width * grey.height / WORKING_PIXELS)))
        )


def _grey(image: Image.Image) -> Image.Image:
    if image.mode.startswith(("I", "F")):  # Pillow would clip 16 bits, and not scale them.
        pixels = np.asarray(image, np.float32)
        return Image.fromarray((pixels * (255 / max(pixels.max(), 1e-9))).clip(0).astype(np.uint8))
    if image.has_transparency_data:
        image = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA"))
    return image.convert("L")
