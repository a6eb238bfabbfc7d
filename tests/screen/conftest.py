import io

import pytest
from PIL import Image

from asprinted.devices.console import Console
from asprinted.devices.screen.display import Display
from asprinted.dialects import DIALECTS
from asprinted.source.charset import default_charset
from asprinted.textio.charsets import Charset


class Machine(Display):
    """A display with its console, output and warnings to hand."""

    def __init__(self, dialect="n88", *, kanji=False, terminal=False):
        self.charset = Charset("shift-jis", yen=True) if kanji else default_charset(dialect)
        self.sent, self.warnings, self.variables = [], [], {}
        self.text = Console(
            DIALECTS[dialect], self.charset, self.sent.append, terminal=terminal, record=True
        )
        super().__init__(self.text, DIALECTS[dialect], self.warnings.append, self.variables.get)

    def put(self, text):
        self.text.write(self.charset.encode(text))

    def print(self, text=""):
        self.put(text)
        self.text.newline()

    def put_at(self, column, row, text):
        self.text.move(row, column)
        self.put(text)

    def output(self):
        self.text.close()
        return "".join(self.sent)

    def rows(self):
        return ["".join(row).replace("\0", " ").rstrip() for row in self.text.grid.cells]

    def pixels(self):
        """The colour of each lit pixel of the page being drawn on."""
        canvas = self.text.graphics.canvas
        rows = (canvas.read(0, y, canvas.width) for y in range(canvas.height))
        lit = ((y, row) for y, row in enumerate(rows) if row.strip(b"\0"))
        return {(x, y): colour for y, row in lit for x, colour in enumerate(row) if colour}

    def images(self):
        return [Image.open(io.BytesIO(png)) for png in self.text.pictures()]


@pytest.fixture(scope="session")
def machine():
    return Machine


@pytest.fixture
def pc88():
    return Machine("n88")


@pytest.fixture
def pc98():
    display = Machine("n88-86", kanji=True)
    display.screen(3)
    return display


@pytest.fixture
def gw():
    return Machine("gw")
