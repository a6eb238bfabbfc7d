import runpy
from pathlib import Path
from types import SimpleNamespace

import pytest


@pytest.fixture(scope="session")
def typeset():
    return SimpleNamespace(**runpy.run_path(Path(__file__).with_name("typeset.py")))


class PdfPage:
    """A page of a PDF that is written by hand, so that the order of its text is ours to choose."""

    def __init__(self, turned=False):
        self.content = "0 1 -1 0 595 0 cm\n" * turned

    def rows(self, x, y, rows, font="Courier", *, hidden=False):
        """`y` runs down from the top. Rows are 11 points apart."""
        for at, row in enumerate(rows):
            text = row.replace("\\", "\\\\").replace("(", "\\(").replace(")", "\\)")
            place = f"{x} {590 - y - 11 * at} Td"
            self.content += f"BT /{font} 9 Tf {3 * hidden} Tr {place} ({text}) Tj ET\n"
        return self

    def picture(self, image):
        grey = image.convert("L")
        self.content += (
            f"q 595 0 0 {595 * grey.height / grey.width} 0 0 cm BI /W {grey.width} /H {grey.height}"
            f" /CS /G /BPC 8 /F /AHx ID {grey.tobytes().hex()}> EI Q\n"
        )
        return self


def pdf_bytes(pages, trailer=""):
    fonts = "".join(
        f"/{name}<</Type/Font/Subtype/Type1/BaseFont/{name}/Encoding/WinAnsiEncoding>>"
        for name in ("Courier", "Times-Roman")
    )
    kids = " ".join(f"{3 + 2 * at} 0 R" for at in range(len(pages)))
    objects = ["<</Type/Catalog/Pages 2 0 R>>", f"<</Type/Pages/Kids[{kids}]/Count {len(pages)}>>"]
    for page in pages:
        objects += [
            f"<</Type/Page/Parent 2 0 R/MediaBox[0 0 595 595]/Resources<</Font<<{fonts}>>>>"
            f"/Contents {len(objects) + 2} 0 R>>",
            f"<</Length {len(page.content)}>>stream\n{page.content}\nendstream",
        ]
    body, table = "%PDF-1.4\n", "0000000000 65535 f \n"
    for number, text in enumerate(objects, 1):
        table += f"{len(body):010} 00000 n \n"
        body += f"{number} 0 obj\n{text}\nendobj\n"
    size = len(objects) + 1
    end = f"trailer\n<</Size {size}/Root 1 0 R{trailer}>>\nstartxref\n{len(body)}\n%%EOF\n"
    return f"{body}xref\n0 {size}\n{table}{end}".encode("cp1252")


@pytest.fixture
def pdf(tmp_path):
    """`pdf.page()` makes a page, and `pdf.save(*pages)` a file."""

    def save(*pages, trailer=""):
        path = tmp_path / "paper.pdf"
        path.write_bytes(pdf_bytes(pages, trailer))
        return path

    return SimpleNamespace(page=PdfPage, save=save)
