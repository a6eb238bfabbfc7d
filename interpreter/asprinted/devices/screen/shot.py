"""The screen at one moment."""

from typing import NamedTuple

from asprinted.devices.screen.graphics import Picture
from asprinted.devices.screen.grid import Grid, Style


class Shot(NamedTuple):
    """All that is needed to draw the screen."""

    columns: int
    rows: int
    cells: list[list[str]]
    styles: list[list[Style]]
    picture: Picture | None


def take_shot(grid: Grid, picture: Picture | None) -> Shot:
    cells, styles = [row.copy() for row in grid.cells], [row.copy() for row in grid.styles]
    return Shot(grid.width, grid.height, cells, styles, picture)
