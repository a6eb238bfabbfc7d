"""Files that cannot be read get a message that names the cause."""

import io
import struct
import zlib

import numpy as np
import pytest
from PIL import Image

from asprinted.scan import document, pages, pdf_file
from asprinted.scan.files import is_scan

ROWS = ["10 A=2", "20 PRINT A*A", "30 END"]


def refused(done, status, words):
    assert (done.status, done.out) == (status, "")
    assert words in done.err


def picture_bytes(kind):
    stream = io.BytesIO()
    noise = np.random.default_rng(0).integers(0, 256, (64, 64), np.uint8)
    Image.fromarray(noise).save(stream, kind)
    return stream.getvalue()


def test_a_file_is_known_by_its_bytes_and_not_its_name(tmp_path):
    (tmp_path / "a.bas").write_bytes(picture_bytes("PNG"))
    (tmp_path / "b.png").write_text('10 PRINT "%PDF-1.4"')
    assert [is_scan(tmp_path / name) for name in ("a.bas", "b.png", "c", "")] == [1, 0, 0, 0]


def test_an_encrypted_pdf(pdf, cli):
    keys = f"/O<{'ab' * 32}>/U<{'cd' * 32}>"
    trailer = f"/Encrypt<</Filter/Standard/V 1/R 2/P -4{keys}>>/ID[<01><01>]"
    refused(
        cli("extract", pdf.save(pdf.page().rows(40, 60, ROWS), trailer=trailer)), 2, "encrypted"
    )


def test_a_pdf_that_is_cut_short(pdf, cli):
    path = pdf.save(pdf.page().rows(40, 60, ROWS))
    path.write_bytes(path.read_bytes()[:100])
    refused(cli("extract", path), 2, "paper.pdf: this PDF is damaged")


@pytest.mark.parametrize("kind", ["PNG", "JPEG", "TIFF"])
def test_a_picture_that_is_cut_short(cli, tmp_path, kind):
    data = picture_bytes(kind)
    (tmp_path / "page").write_bytes(data[: len(data) // 2])
    refused(cli("extract", "page"), 2, "page: this picture is damaged")


@pytest.mark.parametrize("side", [11_000, 60_000])
def test_a_huge_picture_is_refused_by_its_header(cli, tmp_path, side):
    data = picture_bytes("PNG")
    header = b"IHDR" + struct.pack(">II", side, side) + data[24:29]
    sealed = data[:12] + header + struct.pack(">I", zlib.crc32(header)) + data[33:]
    (tmp_path / "huge.png").write_bytes(sealed)
    refused(cli("extract", "huge.png"), 3, "more than 120 million pixels")


@pytest.mark.parametrize(
    ("module", "limit", "value", "words"),
    [
        (pages, "PAGES", 1, "choose some with --pages"),
        (pages, "FILE_BYTES", 100, "larger than the limit"),
        (pdf_file, "PAGE_CHARACTERS", 10, "page 1 has more than 10 characters"),
        (document, "HOURS", -1, "choose fewer with --pages"),
    ],
)
def test_each_limit(pdf, cli, monkeypatch, module, limit, value, words):
    monkeypatch.setattr(module, limit, value)
    refused(cli("extract", pdf.save(pdf.page().rows(40, 60, ROWS), pdf.page())), 3, words)


@pytest.mark.parametrize(
    ("wanted", "words"),
    [("2", "no page 2: it has 1"), ("0", "pages from 1"), ("3-1", "as in"), ("one", "as in")],
)
def test_pages_that_are_not_there(pdf, cli, wanted, words):
    refused(cli("extract", pdf.save(pdf.page().rows(40, 60, ROWS)), "--pages", wanted), 2, words)


def test_page_lists():
    assert pages.choose_pages("7, 2-3,3,9-", 10, "x") == [7, 2, 3, 9, 10]


@pytest.mark.parametrize("grey", [0, 255, None])
def test_a_picture_with_no_print(cli, tmp_path, grey):
    noise = np.random.default_rng(0).integers(0, 256, (300, 300), np.uint8)
    Image.fromarray(noise if grey is None else noise * 0 + grey).save(tmp_path / "page.png")
    refused(cli("extract", "page.png"), 2, "no BASIC listing found")


def test_without_the_extra_the_message_says_how_to_install_it(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(document, "has_ocr", lambda: False)
    (tmp_path / "page.png").write_bytes(picture_bytes("PNG"))
    done = cli("extract", "page.png")
    refused(done, 2, "-m pip install ")
    assert "rapidocr" in done.err
    assert "onnxruntime" in done.err


def test_the_review_page_does_not_replace_its_paper(pdf, cli):
    path = pdf.save(pdf.page().rows(40, 60, ROWS))
    refused(cli("extract", path, "--review", path), 2, "will not be overwritten")
