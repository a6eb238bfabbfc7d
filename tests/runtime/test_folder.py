"""A program reads data files however they were saved, and touches nothing outside its folder."""

import pytest

import asprinted

DIALECTS = ["n88", "n88-86", "kbasic", "gw"]
READER = """
10 OPEN "CATCH.DAT" FOR INPUT AS #1:LINE INPUT #1,T$:PRINT T$
20 WHILE NOT EOF(1):INPUT #1,N$,A,B:PRINT N$;A;B:WEND
"""
ROWS = ["catch, by age", '"cod, large",1,2.5', "hake,3 4"]


def read(folder, data, dialect):
    (folder / "catch.dat").write_bytes(data)
    result = asprinted.loads(READER, dialect=dialect).run(directory=folder)
    assert result.error is None
    return result.output


@pytest.mark.parametrize("dialect", DIALECTS)
@pytest.mark.parametrize("mark", ["", "\x1a"])
@pytest.mark.parametrize("last", [True, False])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_line_endings_read_alike(tmp_path, ending, last, mark, dialect):
    data = (ending.join(ROWS) + ending * last + mark).encode()
    assert read(tmp_path, data, dialect) == "catch, by age\ncod, large 1  2.5 \nhake 3  4 \n"


@pytest.mark.parametrize("encoding", ["cp932", "utf-8", "utf-8-sig", "utf-16"])
def test_encodings_read_alike(tmp_path, encoding):
    data = "漁獲\r\n鱈,1,2\r\n".encode(encoding)
    assert read(tmp_path, data, "n88-86") == "漁獲\n鱈 1  2 \n"


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("title\ncod,n/a,n/b\n", "INPUT # met 'n/a' for a number"),
        ("title\r\nco\nd,1,2\r\n", "catch.dat mixes its line ends"),
        ("title ✅\n", "catch.dat holds characters that nec lacks"),
    ],
)
def test_a_doubtful_reading_is_warned_of_once(tmp_path, text, warning):
    (tmp_path / "catch.dat").write_bytes(text.encode())
    (given,) = asprinted.loads(READER, dialect="n88").run(directory=tmp_path).warnings
    assert given.startswith(warning)


@pytest.fixture
def outside(tmp_path):
    """A folder `disk` with links that lead to its neighbour `private`."""
    private, disk = tmp_path / "private", tmp_path / "disk"
    private.mkdir()
    disk.mkdir()
    (private / "secret.bas").write_text('10 PRINT "secret"\n')
    (disk / "own").write_text("1\n")
    (disk / "door").symlink_to(private)
    (disk / "link.bas").symlink_to(private / "secret.bas")
    (disk / "loose").symlink_to(private / "new")
    return private


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("dialect", ["n88-86", "gw"])
@pytest.mark.parametrize(
    "name", ["../private/secret.bas", "..\\PRIVATE\\SECRET.BAS", "DOOR\\secret.bas", "LINK.BAS"]
)
@pytest.mark.parametrize(
    "statement",
    [
        "OPEN F$ FOR INPUT AS 1",
        "OPEN F$ FOR OUTPUT AS 1",
        "OPEN F$ FOR APPEND AS 1",
        "OPEN F$ AS 1",
        "KILL F$",
        'NAME F$ AS "mine"',
        'NAME "own" AS F$',
        "CHAIN F$",
        "RUN F$",
        "MERGE F$",
        "SAVE F$",
    ],
)
def test_a_file_outside_is_refused(outside, statement, name, dialect):
    before = contents(outside)
    program = asprinted.loads(f'10 F$="{name}":{statement}', dialect=dialect)
    result = program.run(directory=outside.parent / "disk")
    assert result.error.code == {"gw": 70, "n88-86": 61}[dialect]
    assert "outside" in result.error.detail
    assert contents(outside) == before


@pytest.mark.parametrize(
    "statement",
    [
        'OPEN "LOOSE" FOR OUTPUT AS 1',
        'CHDIR ".."',
        'CHDIR "DOOR"',
        'MKDIR "..\\private\\new"',
        'RMDIR "DOOR"',
        'FILES "DOOR\\*.*"',
        'KILL "..\\private\\*.*"',
    ],
)
def test_a_folder_outside_is_refused(outside, statement):
    before = contents(outside)
    result = asprinted.loads(f"10 {statement}", dialect="gw").run(directory=outside.parent / "disk")
    assert result.error.code == 70
    assert contents(outside) == before


def test_a_wildcard_removes_a_link_and_not_its_target(outside):
    disk = outside.parent / "disk"
    asprinted.loads('10 KILL "*.BAS"', dialect="gw").run(directory=disk)
    assert not (disk / "link.bas").is_symlink()
    assert (outside / "secret.bas").exists()


def test_an_absolute_path_starts_at_the_folder(outside):
    source = f'10 OPEN "{outside / "secret.bas"}" FOR INPUT AS 1'
    result = asprinted.loads(source, dialect="gw").run(directory=outside.parent / "disk")
    assert result.error.message == "Path not found"
