"""What `loading` adds to a scan's reading. The scans themselves are tested in `tests/scan`."""

import pytest

from asprinted import InputError
from asprinted.loading import Source, read_source
from asprinted.proofread.result import Doubt, ScannedLine, ScannedListing

LINES = (ScannedLine("10 A=58", 1, (Doubt(6, 7, ("0",), "a digit"),)), ScannedLine("20 END", 1))


def source_of(problems=()):
    scan = ScannedListing("page.png", LINES, problems=problems)
    return Source(scan.text, scan.name, scan=scan)


def test_doubts_are_counted_until_errata_settle_them(tmp_path):
    assert "1 of 2 lines is in doubt (10)" in source_of().open("gw").listing.notes[0]
    errata = tmp_path / "errata.toml"
    errata.write_text(
        'format = 1\n[[erratum]]\nkind = "replace"\nline = 10\n'
        'old = "58"\nnew = "50"\nevidence = "The page."\n'
    )
    listing = source_of().open("gw", errata).listing
    assert listing.text() == "10 A=50\n20 END\n"
    assert "0 of 2 lines are in doubt" in listing.notes[0]


def test_a_scan_that_may_have_lost_a_line_does_not_run():
    source = source_of(("page.png: left out what may be a line",))
    with pytest.raises(InputError, match="Lines may be missing"):
        source.open()
    assert "may be a line" in source.open(allow_gaps=True).listing.notes[0]


def test_text_files_are_not_pages(tmp_path):
    path = tmp_path / "x.bas"
    path.write_text("10 END")
    with pytest.raises(InputError, match="only PDFs and pictures"):
        read_source([path, path])
    with pytest.raises(InputError, match="only PDFs and pictures"):
        read_source(path, pages="1")
