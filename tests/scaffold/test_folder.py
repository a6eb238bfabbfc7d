"""What `new` writes, and what it leaves alone."""

import ast
import struct
import subprocess
import sys

import pytest

from asprinted.errors import InputError
from asprinted.loading import read_source
from asprinted.verify import load_case, verify_case
from asprinted.verify.scaffold import folder as scaffold

LISTING = '10 INPUT "体長";L\n20 W=L*L*L/64:PRINT "体重";W\n'


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp932", "euc-jp"])
def test_a_listing_is_copied_as_saved_and_its_prompts_are_read(new, encoding):
    saved = LISTING.replace("\n", "\r\n").encode(encoding)
    case = new(saved, port=lambda **inputs: inputs["l"] ** 3 / 64)
    assert (case.folder / "prog.bas").read_bytes() == saved
    assert "line 10: 体長" in case.text
    assert "line 20: 体重" in (case.folder / "port.py").read_text("utf-8")
    assert case.verdicts == {"w": "reproduced"}


def test_a_named_encoding_holds_for_verify_too(new):
    case = new('10 INPUT "Größe";G:PRINT G*2'.encode("latin-1"), encoding="latin-1", dialect="gw")
    assert case.run.screen.startswith("Größe?")


def test_a_tokenised_save(new):
    line = b"\x85 X:\x91 X\xeb\x13\0"  # INPUT X:PRINT X*2
    save = b"\xff" + struct.pack("<HH", 0x126E + len(line) + 4, 10) + line + b"\0\0\x1a"
    case = new(save, port=lambda x: 2 * x)
    assert (case.original["dialect"], case.verdicts) == ("gw", {"line_10": "reproduced"})


def test_data_files_beside_the_listing_come_along(new, tmp_path):
    (tmp_path / "fish.dat").write_text("21\n")
    (tmp_path / "private.txt").write_text("not named by the listing")
    case = new('10 OPEN "2:FISH.DAT" FOR INPUT AS #1:INPUT #1,A:B=2*A:PRINT B', port=lambda: 42)
    assert set(contents(case.folder)) == {"prog.bas", "fish.dat", "port.py", "case.toml"}
    assert case.verdicts == {"b": "reproduced"}


def test_the_listings_words_stay_text(new):
    words = "''' {x} \\ \x0c port = 'os' \x7f # coding: utf-7"
    case = new(
        f'10 REM a """ {words}\n20 INPUT "{words}";X\n30 PRINT "{words} =";X*2\n40 INPUT T$',
        name="it's {a} #1.bas",
        answers='4\n{x} """ \\\n',
        dialect="gw",
        port=lambda x, t: 2 * x,
    )
    assert "port" not in case.table
    assert case.table["title"].startswith("a \"\"\" ''' {x} \\")
    assert case.run.answers == ("4", '{x} """ \\')
    assert case.report.examples[0].ok
    module = ast.parse((case.folder / "port.py").read_bytes())
    assert [type(node) for node in module.body] == [ast.Expr, ast.FunctionDef]
    assert [type(node) for node in module.body[1].body] == [ast.Return]


def test_the_unfilled_port_loads_and_does_not_pass(new):
    folder = new(LISTING).folder
    report = verify_case(load_case(folder), port=f"{folder}/port.py:port")
    assert "its 'w' is None" in report.examples[0].quantities[0].mismatches[0].message


@pytest.mark.parametrize("name", ["case.toml", "prog.bas"])
def test_a_file_in_the_way_stops_it_and_is_kept(new, tmp_path, name):
    (tmp_path / "case").mkdir()
    (tmp_path / "case" / name).write_text("mine")
    with pytest.raises(InputError, match=f"{name} .* is left as it is"):
        new(LISTING)
    assert contents(tmp_path / "case") == {name: b"mine"}


def test_a_port_and_the_listing_itself_may_be_there_already(tmp_path):
    (tmp_path / "port.py").write_text("mine")
    (tmp_path / "prog.bas").write_text(LISTING, "utf-8")
    created = scaffold.create_case(tmp_path, read_source(tmp_path / "prog.bas"))
    assert (created.written, created.kept) == (["case.toml"], ["prog.bas", "port.py"])
    assert (tmp_path / "port.py").read_text() == "mine"


@pytest.mark.parametrize("name", ["case.toml", "conftest.py"])
def test_a_listing_with_an_unfit_name_is_renamed(new, name):
    assert new(LISTING, name=name).original["file"] == "listing.bas"


def test_nothing_is_left_of_a_failed_write(new, tmp_path, monkeypatch):
    def full_disk(path, mode):
        if path.name == "case.toml":
            raise OSError(28, "No space left on device")
        return path.open(mode)

    monkeypatch.setattr(scaffold, "open", full_disk, raising=False)
    with pytest.raises(InputError, match="No space left"):
        new(LISTING)
    assert not (tmp_path / "case").exists()


def test_the_command_refuses_what_is_no_listing(tmp_path):
    (tmp_path / "notes.txt").write_text("Dear reader,\n")
    call = "from asprinted.cli.main import main; main()"
    command = [sys.executable, "-c", call, "new", "case", "--listing", "notes.txt"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.startswith("asprinted: notes.txt")
    assert not (tmp_path / "case").exists()
