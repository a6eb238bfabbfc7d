import hashlib
import json
import os
import shutil
from pathlib import Path

import pytest

from asprinted.verify.archive import record as records

FORMAT_1 = Path(__file__).with_name("record-format-1.json")


def test_a_record_holds_hashes_settings_versions_and_results(verify):
    assert verify("--record", "r.json", "--seed", 7).status == 0
    record = json.loads(Path("r.json").read_text("utf-8"))
    case = record["cases"]["stock"]
    listing, example = case["listings"]["original stock.bas"], case["examples"]["halving"]
    assert (record["format"], record["settings"]["seed"]) == (1, 7)
    assert set(record["versions"]) == {"asprinted", "python", "numpy", "scipy"}
    assert (
        listing["sha256"]
        == hashlib.sha256(Path("stock/stock.bas").read_text().encode()).hexdigest()
    )
    assert len(listing["errata_sha256"]) == len(example["inputs_sha256"]) == 64
    assert example["results"]["deaths"]["witnesses"]["original"]["values"] == [1000 - 1000 / 32]
    assert "A(I-1)*S" not in Path("r.json").read_text("utf-8")


def test_the_same_inputs_give_the_same_bytes_in_another_folder(verify, edit, tmp_path, monkeypatch):
    edit("stock/stock.bas", "50 PRINT", "50 PRINT DATE$;TIME$:PRINT")
    edit(
        "stock/port.py",
        "    alive =",
        "    open(__import__('os').path.abspath('no/x'))\n    alive =",
    )
    elsewhere = tmp_path / "some where" / "else"
    shutil.copytree("stock", elsewhere / "stock")
    assert verify("--record", "r.json").status == 1
    monkeypatch.chdir(elsewhere)
    verify("--record", "r.json", "--html", "page.html")
    assert Path("r.json").read_bytes() == (tmp_path / "r.json").read_bytes()
    for name in ("r.json", "page.html"):
        assert "FileNotFoundError" in Path(name).read_text("utf-8")
        assert tmp_path.name not in Path(name).read_text("utf-8")


def test_a_record_of_format_1_still_opens_and_stands(verify):
    """Never regenerate this file: it is what users have kept."""
    done = verify("--against", FORMAT_1, "--sweep", 3)
    assert done.status == 0, done.out
    assert all(row.startswith("versions") for row in done.changes[:-1])


CHANGES = [
    ("stock.bas", '"STOCK"', '"FISH"', "listing original stock.bas: line 10 changed; SHA-256 was"),
    ("stock.bas", '"STOCK"', '"FISH"', "result halving, original's screen: row 1 changed"),
    ("stock.bas", "30 DIM", "35 DIM", "listing original stock.bas: line 35 added; line 30 removed"),
    (
        "errata.toml",
        '"I=1"',
        '"I=2"',
        "errata original stock.bas, replace at line 40, new: was I=1",
    ),
    ("errata.toml", "L is set", "L exists", "Changed: errata. Every result is the same."),
    ("case.toml", "= 1000", "= 2000", "inputs halving, stock: was 1000, now 2000"),
    ("case.toml", "= 1000", "= 2000", "result halving, alive[5], original: was 31.25, now 62.5 (0"),
    ("case.toml", '"n88"', '"gw"', "settings original stock.bas, dialect: was n88, now gw"),
    (
        "case.toml",
        "1..5",
        "0..4",
        "settings halving, original.read.alive: was A(1..5), now A(0..4)",
    ),
    ("case.toml", '"62.5"', '"62.50"', "case halving, alive[4], paper: was 62.5, now 62.50"),
    ("case.toml", "is constant", "varies", "case assumptions: new: Survival varies."),
    ("case.toml", "halving", "half", "case example halving: is in the record, but not in this run"),
    (
        "case.toml",
        "[original]",
        'tolerance = { relative = 0.5, reason = "lax" }\n[original]',
        "settings halving, deaths.tolerance: was none, now 0.0 + 0.5 × the value (lax)",
    ),
    ("port.py", "def port", "# A remark.\ndef port", "Changed: port. Every result is the same."),
    (
        "port.py",
        "stock - alive[-1]",
        "968.7500001",
        "result halving, deaths, port: was 968.75, now 968.7500001 (10 digits agree)",
    ),
    (
        "port.py",
        "stock - alive[-1]",
        "float('nan')",
        "result halving, deaths, port: was 968.75, now nan",
    ),
]


@pytest.mark.parametrize(("name", "old", "new", "said"), CHANGES)
def test_against_names_the_change(verify, edit, name, old, new, said):
    verify("--record", "r.json")
    edit(f"stock/{name}", old, new)
    done = verify("--against", "r.json")
    assert done.status == 1
    assert any(row.startswith(said) for row in done.changes), done.changes


def test_saving_the_files_another_way_changes_nothing(verify):
    verify("--record", "r.json")
    respelt = json.loads(Path("r.json").read_text("utf-8").replace("500.0", "500"))
    Path("r.json").write_text(json.dumps(respelt, sort_keys=True))
    for name in ("r.json", "stock/stock.bas", "stock/errata.toml", "stock/case.toml"):
        Path(name).write_bytes(Path(name).read_text("utf-8").replace("\n", "\r\n").encode("utf-16"))
    done = verify("--against", "r.json")
    assert (done.status, done.changes) == (0, ["Nothing has changed."])


def test_versions_and_a_renamed_folder_are_told_but_the_record_stands(verify, monkeypatch):
    verify("--record", "r.json")
    was = records.__version__
    monkeypatch.setattr(records, "__version__", "99.0")
    os.rename("stock", "moved")
    done = verify("--against", "r.json", case="moved")
    assert done.status == 0
    assert done.changes[:2] == [
        "case folder: was stock, now moved",
        f"versions asprinted: was {was}, now 99.0",
    ]


def test_a_ports_last_bits_may_move(verify, monkeypatch, edit):
    edit("stock/port.py", "alive[-1]}", "alive[-1] + float(__import__('os').getenv('SHIFT', 0))}")
    verify("--record", "r.json")
    monkeypatch.setenv("SHIFT", "2e-13")
    done = verify("--against", "r.json")
    assert done.status == 0
    assert done.changes[0] == "result halving, deaths, port: moved by 2e-13, binary64's rounding"
    monkeypatch.setenv("SHIFT", "2e-8")
    assert verify("--against", "r.json").status == 1


def test_a_sweep_that_is_not_repeated_is_a_change(verify):
    done = verify("--against", FORMAT_1, "--json")
    said = json.loads(done.out)
    assert (done.status, said["ok"], said["stands"]) == (1, True, False)
    assert {"kind": "settings", "place": "--sweep", "what": "was 3, now 0", "counts": True} in said[
        "changes"
    ]
    assert "give --sweep 3 --seed 0" in verify("--against", FORMAT_1).out


def test_an_edited_record_is_found_out(verify, edit):
    verify("--record", "r.json")
    edit("r.json", '"python": "', '"python": "2.')
    done = verify("--against", "r.json")
    assert done.status == 1
    assert done.changes[0].startswith("record it does not match its own hash")


@pytest.mark.parametrize(
    ("damage", "said"),
    [
        (lambda text: text[:900], "the record is damaged: it is cut short"),
        (lambda text: text.replace(":", ";", 3), "r.json:2: the record is damaged: not valid JSON"),
        (lambda text: text.replace('"format": 1', '"format": 2'), "format 2 is newer"),
        (
            lambda text: text.replace('"format": 1', '"format": "1"'),
            "format: must be a whole number",
        ),
        (
            lambda text: text.replace("968.75", "NaN"),
            "original.values[1]: must be a text or a number",
        ),
        (lambda text: text.replace("[5]", "[6]"), "paper: has values that do not fit its shape"),
        (
            lambda text: text.replace('"runs"', '"rnus"'),
            "cases.stock.examples.halving: `runs` is required",
        ),
        (lambda text: "", "not a record"),
        (lambda text: '{"format": 1, "cases": []}', "not a record"),
        (lambda text: "[" * 100_000, "not a record"),
    ],
)
def test_a_damaged_or_newer_record_is_refused_before_anything_is_written(verify, damage, said):
    Path("r.json").write_text(damage(FORMAT_1.read_text("utf-8")), "utf-8")
    done = verify("--against", "r.json", "--record", "new.json")
    assert (done.status, done.out) == (2, "")
    assert said in done.err
    assert not Path("new.json").exists()


def test_any_part_of_a_record_may_be_of_the_wrong_kind(tmp_path):
    from asprinted.errors import InputError
    from asprinted.verify.archive.changes import changes_between
    from asprinted.verify.archive.schema import read_record

    def spoilt(data):
        for key in range(len(data)) if isinstance(data, list) else data:
            kept = data[key]
            for wrong in ("x", -1, [[1], 2]):
                data[key] = wrong
                yield
            data[key] = kept
            yield from spoilt(kept) if isinstance(kept, dict | list) else ()

    record, path = json.loads(FORMAT_1.read_text("utf-8")), tmp_path / "r.json"
    sound, _ = read_record(FORMAT_1)
    for _ in spoilt(record):
        path.write_text(json.dumps(record))
        try:
            damaged, intact = read_record(path)
        except InputError:
            continue
        assert changes_between(damaged, sound, intact=intact)[0].kind == "record"


@pytest.mark.parametrize(
    ("options", "said"),
    [
        (("--record", "stock/case.toml"), "is not replaced"),
        (("--html", "stock/port.py"), "is not replaced"),
        (("--record", "stock/recorded.json"), "is not replaced"),
        (("--html", "stock"), "is a folder"),
        (("--record", "no/r.json"), "its folder does not exist"),
        (("--html", "r.json", "--record", "r.json"), "is named for two outputs"),
    ],
)
def test_a_bad_place_to_write_is_refused(verify, options, said):
    before = {path: path.read_bytes() for path in Path().rglob("*.*")}
    done = verify(*options)
    assert done.status == 2
    assert said in done.err
    assert {path: path.read_bytes() for path in Path().rglob("*.*")} == before


def test_a_link_in_a_case_is_not_written_through(verify, tmp_path):
    Path("mine.json").write_text("mine")
    Path("stock/r.json").symlink_to(tmp_path / "mine.json")
    assert "a link out of the case folder" in verify("--record", "stock/r.json").err
    assert Path("mine.json").read_text() == "mine"


def test_a_failed_write_leaves_the_old_record(verify, monkeypatch):
    def full_disk(path, data):
        path.write_text("half")
        raise OSError(28, "No space left on device")

    Path("r.json").write_text("old")
    monkeypatch.setattr(Path, "write_bytes", full_disk)
    assert verify("--record", "r.json").status == 2
    assert sorted(os.listdir()) == ["r.json", "stock"]
    assert Path("r.json").read_text() == "old"


def test_the_evidence_is_recorded_and_compared(verify, edit):
    verify("--record", "r.json")
    results = json.loads(Path("r.json").read_text("utf-8"))["cases"]["stock"]["examples"][
        "halving"
    ]["results"]
    assert {name: result["evidence"] for name, result in results.items()} == {
        "alive": "reproduced",
        "deaths": "agrees",
    }
    edit("stock/case.toml", "place =", 'calibrated = "The stock was fitted.", place =')
    done = verify("--against", "r.json", "--html", "page.html")
    assert "result halving, alive, evidence: was reproduced, now calibrated" in done.changes
    assert "Calibrated: The stock was fitted." in Path("page.html").read_text("utf-8")
