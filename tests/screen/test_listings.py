"""Whole listings against their pictures. Letters are bar codes here, so no font can change one."""

from pathlib import Path

import pytest
from PIL import Image

import asprinted
from asprinted.devices.screen import glyphs

HERE = Path(__file__).parent
PLOT = HERE.parents[1] / "basic_src/tag_mortality/plot.bas"


@pytest.fixture
def bar_codes(monkeypatch):
    def typeset(character, cells, *, smooth):
        image = Image.new("L", (8 * cells, 16))
        for bit in range(16):
            image.paste(255 * (ord(character) >> bit & 1), (1, bit, 8 * cells - 1, bit + 1))
        return image

    monkeypatch.setattr(glyphs, "_typeset", typeset)
    monkeypatch.setattr(glyphs, "mask", glyphs.mask.__wrapped__)
    monkeypatch.setattr(glyphs, "dots", glyphs.dots.__wrapped__)


@pytest.mark.usefixtures("bar_codes")
@pytest.mark.parametrize(
    ("path", "dialect"),
    [
        (HERE / "listings/shapes88.bas", "n88"),
        (HERE / "listings/shapes98.bas", "n88-86"),
        (HERE / "listings/shapesgw.bas", "gw"),
        (PLOT, "n88-86"),
    ],
    ids=lambda value: getattr(value, "stem", value),
)
def test_picture(image_regression, path, dialect):
    result = asprinted.load(path, dialect=dialect).run()
    assert result.error is None
    image_regression.check(result.screen_png(), diff_threshold=0, basename=path.stem)


def test_the_plotted_fit_is_the_papers():
    result = asprinted.load(PLOT, dialect="n88-86").run()
    # The root of the paper's equation (5) in double precision.
    assert result["THETA"] == pytest.approx(80.96147, rel=1e-4)
    assert list(result.array("EXPECTED")[1:]) == pytest.approx(
        [19.5268, 15.2527, 11.9141, 9.3063], abs=1e-3
    )
    assert "F = 0.000822    M = 0.011529" in result.output
