"""Turn a drawing function into the bytes of a picture, with no display or font set-up."""

import importlib.util
import io
import logging
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from fishports import _checks
from fishports.errors import FishportsError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Without dates, the same data give the same file.
_METADATA: dict[str, dict[str, None]] = {
    "png": {},
    "svg": {"Date": None},
    "pdf": {"CreationDate": None},
}


def picture_format(path: Path) -> str:
    form = path.suffix.lower().removeprefix(".")
    if form not in _METADATA:
        raise FishportsError(f"{path}: the name of a plot must end in .png, .svg or .pdf")
    return form


def render(draw: "Callable[[Figure], object]", form: str) -> bytes:
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    import matplotlib
    from matplotlib.figure import Figure

    style = {
        "font.family": ["DejaVu Sans", *_japanese_fonts()],
        "text.parse_math": False,  # A $ in a user's label is text.
        "axes.spines.top": False,
        "axes.spines.right": False,
        "legend.frameon": False,
        "svg.hashsalt": "fishports",
    }
    picture = io.BytesIO()
    with matplotlib.rc_context(style), warnings.catch_warnings(record=True) as caught:  # type: ignore[arg-type]
        warnings.simplefilter("always")
        figure = Figure(figsize=(10, 4.5), dpi=120, layout="constrained")
        draw(figure)
        figure.savefig(picture, format=form, metadata=_METADATA[form])
    if any("Glyph" in str(warning.message) for warning in caught):
        _checks.warn("some characters in the labels are in no available font, and plot as boxes")
    return picture.getvalue()


def _japanese_fonts() -> list[str]:
    """The font that matplotlib-fontja ships. Importing that package would change global styles."""
    from matplotlib import font_manager

    package = importlib.util.find_spec("matplotlib_fontja")
    folders = (package and package.submodule_search_locations) or []
    fonts = [font for folder in folders for font in Path(folder).glob("fonts/*.ttf")]
    for font in fonts:
        font_manager.fontManager.addfont(font)
    return [font_manager.FontProperties(fname=font).get_name() for font in fonts]
