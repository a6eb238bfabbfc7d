"""Block and box characters, drawn from their Unicode names, since a font's leave gaps."""

import unicodedata

from PIL import Image, ImageDraw

_INK = 255
# Left, top, right and bottom, in eighths of the cell.
_BLOCKS = {
    **{block: (0, 8 - n, 8, 8) for n, block in enumerate("▁▂▃▄▅▆▇█", 1)},
    **{block: (0, 0, n, 8) for n, block in enumerate("▏▎▍▌▋▊▉", 1)},
    **{"▔": (0, 0, 8, 1), "▀": (0, 0, 8, 4), "▕": (7, 0, 8, 8), "▐": (4, 0, 8, 8)},
}
_TRIANGLES = {"◤": 0, "◥": 1, "◢": 2, "◣": 3}  # the right angle's corner, clockwise from top left
_DIAGONALS = {"╲": (0,), "╱": (1,), "╳": (0, 1)}
_SHADES = "░▒▓"
_ARMS = {
    "UP": [(0, -1)],
    "DOWN": [(0, 1)],
    "LEFT": [(-1, 0)],
    "RIGHT": [(1, 0)],
    "VERTICAL": [(0, -1), (0, 1)],
    "HORIZONTAL": [(-1, 0), (1, 0)],
}
_WEIGHTS = ("LIGHT", "SINGLE", "HEAVY", "DOUBLE")


def drawn(character: str, width: int, height: int) -> Image.Image | None:
    """The character's mask, or None if it is not of this kind."""
    image = Image.new("L", (width, height))
    pen = ImageDraw.Draw(image)
    corners = [(0, 0), (width - 1, 0), (width - 1, height - 1), (0, height - 1)]
    if character in _BLOCKS:
        left, top, right, bottom = _BLOCKS[character]
        box = left * width // 8, top * height // 8, right * width // 8, bottom * height // 8
        image.paste(_INK, box)
    elif character in _SHADES:
        image.paste(64 * (_SHADES.index(character) + 1), (0, 0, width, height))
    elif character in _TRIANGLES:
        pen.polygon([corners[(_TRIANGLES[character] + turn) % 4] for turn in (-1, 0, 1)], _INK)
    elif character in _DIAGONALS:
        for corner in _DIAGONALS[character]:
            pen.line([corners[corner], corners[corner + 2]], _INK)
    elif (name := unicodedata.name(character, "")).startswith("BOX DRAWINGS"):
        _rules(pen, name, width, height)
    else:
        return None
    return image


def _arms(name: str) -> dict[tuple[int, int], str]:
    """The weight of each arm, from a name such as `VERTICAL SINGLE AND LEFT DOUBLE`."""
    arms, weight = {}, "LIGHT"
    for phrase in name.split(" AND "):
        words = phrase.split()
        weight = next((word for word in words if word in _WEIGHTS), weight)
        arms.update({arm: weight for word in words for arm in _ARMS.get(word, ())})
    return arms


def _rules(pen: ImageDraw.ImageDraw, name: str, width: int, height: int) -> None:
    x, y, arms = width // 2, height // 2, _arms(name)

    def bar(arm: tuple[int, int], spread: int, ink: int, gap: int = 0) -> None:
        left, right = sorted((x + arm[0] * gap, x + arm[0] * width))
        top, bottom = sorted((y + arm[1] * gap, y + arm[1] * height))
        pen.rectangle((left - spread, top - spread, right + spread, bottom + spread), ink)

    # A double rule is a heavy one with its middle cut out, which also shapes its corners.
    for arm, weight in arms.items():
        if weight in ("HEAVY", "DOUBLE"):
            bar(arm, 1, _INK)
    for arm, weight in arms.items():
        if weight == "DOUBLE":
            bar(arm, 0, 0)
    bend = 2 if " ARC " in name else 0
    for arm, weight in arms.items():
        if weight in ("LIGHT", "SINGLE"):
            bar(arm, 0, _INK, bend)
    if bend:
        pen.line([(x + dx * bend, y + dy * bend) for dx, dy in arms], _INK)
