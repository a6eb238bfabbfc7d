"""Keeps the pictures that a program wipes, packed, and draws them only when asked."""

from collections import deque

from asprinted.devices.screen.graphics import Graphics
from asprinted.devices.screen.grid import UNWRITTEN, Grid
from asprinted.devices.screen.shot import Shot, take_shot

KEPT = 100  # an animation wipes thousands: the first half and the last half of this many stay


class Album:
    """A picture is a screen with graphics on it. Pages of text alone are in the output."""

    def __init__(self, *, ibm: bool, record: bool) -> None:
        self._ibm, self._record = ibm, record
        self._first: list[Shot] = []
        self._latest: deque[Shot] = deque(maxlen=KEPT // 2)
        self._last: Shot | None = None
        self.dropped = 0

    def keep(self, grid: Grid, graphics: Graphics | None) -> None:
        if not self._record or graphics is None or graphics.is_blank():
            return
        picture, last = graphics.picture(), self._last
        # CLS 1 and then CLS 2 wipe one picture, not two.
        if last and last.picture == picture:
            no_text = all(cell in (UNWRITTEN, " ") for row in grid.cells for cell in row)
            if no_text or last.cells == grid.cells:
                return
        self._last = take_shot(grid, picture)
        if len(self._first) < KEPT // 2:
            self._first.append(self._last)
        else:
            self.dropped += len(self._latest) == self._latest.maxlen
            self._latest.append(self._last)

    def pictures(self, grid: Grid, graphics: Graphics | None) -> list[bytes]:
        from asprinted.devices.screen.render import png  # imports Pillow

        final = take_shot(grid, graphics.picture() if graphics else None)
        return [png(shot, ibm=self._ibm) for shot in (*self._first, *self._latest, final)]
