"""An encoding that the user names holds for ASC, CHR$, data files and chained programs too."""

import pytest

import asprinted

COMPARE = '10 OPEN "I",1,"FISH.DAT":INPUT #1,A$:PRINT A$;A$="{}"'


def run(listing, encoding, folder=None, dialect="gw"):
    program = asprinted.loads(listing.encode(encoding), dialect=dialect, encoding=encoding)
    result = program.run(directory=folder)
    assert (result.error, result.warnings) == (None, ())
    return result.output.strip()


@pytest.mark.parametrize(
    ("encoding", "letter", "code"), [("cp852", "ł", 136), ("cp866", "ж", 166), ("cp1252", "é", 233)]
)
def test_a_code_page_gives_the_codes(encoding, letter, code):
    assert run(f'10 PRINT ASC("{letter}");CHR$({code})', encoding) == f"{code} {letter}"


@pytest.mark.parametrize("as_utf8", [False, True])
@pytest.mark.parametrize(
    ("dialect", "encoding", "word"),
    [
        ("gw", "cp852", "łosoś"),
        ("gw", "koi8-r", "треска"),
        ("n88", "cp437", "thône"),
        ("n88-86", "euc-jp", "鮭と鱈"),
        ("n88-86", "shift-jis", "ｻｹ鮭"),
    ],
)
def test_a_data_file_reads_as_the_listing_does(tmp_path, dialect, encoding, word, as_utf8):
    (tmp_path / "FISH.DAT").write_bytes(word.encode("utf-8-sig" if as_utf8 else encoding))
    assert run(COMPARE.format(word), encoding, tmp_path, dialect) == f"{word}-1"


def test_a_listing_in_ascii_shows_its_data(tmp_path):
    (tmp_path / "FISH.DAT").write_bytes("сельдь".encode("cp866"))
    assert run(COMPARE.format("x"), "cp866", tmp_path) == "сельдь 0"


@pytest.mark.parametrize("saved_as", ["cp850", "utf-8"])
def test_a_chained_program_keeps_the_code_page(tmp_path, saved_as):
    (tmp_path / "TWO.BAS").write_bytes('10 PRINT A$="sild på øl";ASC("ø")'.encode(saved_as))
    assert run('10 A$="sild på øl":CHAIN "TWO",,ALL', "cp850", tmp_path) == "-1  155"
