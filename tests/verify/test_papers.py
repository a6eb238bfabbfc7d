import json

import pytest
from matplotlib.figure import Figure

from asprinted.errors import InputError
from asprinted.verify.case import catalog
from asprinted.verify.case.catalog import default_paper_folders
from asprinted.verify.case.reader import load_case
from asprinted.verify.engine import update_recorded, verify_case
from asprinted.verify.originals.papers import Papers
from asprinted.verify.results.report import Status, sha256_of


@pytest.fixture
def library(decay, tmp_path):
    """The case, with its listing in a paper, and the original's numbers recorded."""
    decay.paper = f"生残尾数の計算について述べる。\n\n```\n{decay.scan}```\n\n以上である。\n"
    source = f'sha256 = "{sha256_of(decay.scan)}"\nerrata = "e.toml"'
    decay.load(('file = "decay.bas"', source), files={"e.toml": decay.errata})
    folder = tmp_path / "papers"
    folder.mkdir()
    (folder / "a.txt").write_text(decay.paper, "utf-8")
    assert update_recorded(load_case(decay.folder), papers=Papers([folder]))
    (folder / "a.txt").unlink()
    return folder


def check(decay, library, port=None):
    report = verify_case(load_case(decay.folder), papers=Papers([library]), port=port or decay.port)
    return report, report.examples[0].runs["original"].status


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp932", "euc-jp"])
def test_a_paper_is_found_by_content_among_other_files(decay, library, encoding):
    (library / "other.txt").write_text('10 PRINT "ANOTHER"\n20 END\n')
    (library / "binary").write_bytes(bytes(range(256)))
    with (library / "huge").open("wb") as huge:
        huge.truncate(2**28)
    (library / "deep").mkdir()
    (library / "deep" / "x.dat").write_bytes(decay.paper.replace("\n", "\r\n").encode(encoding))
    report, status = check(decay, library)
    assert (report.ok, status, report.notes) == (True, Status.RAN, ())


@pytest.mark.parametrize("encoding", ["utf-8", "cp932"])
def test_a_damaged_byte_in_the_prose_does_not_hide_the_listing(decay, library, encoding):
    (library / "a.txt").write_bytes(decay.paper.encode(encoding) + b"\x81 \xeb\n")
    assert check(decay, library)[1] == Status.RAN


@pytest.mark.parametrize("form", ["scan", "listing"])
def test_an_extracted_listing_will_do_with_or_without_errata(decay, library, form):
    (library / "x.bas").write_text(getattr(decay, form))
    report, status = check(decay, library)
    assert (report.ok, status) == (True, Status.RAN)


def test_without_the_paper_the_port_is_held_to_the_record(decay, library):
    report, status = check(decay, library)
    assert (report.ok, status) == (True, Status.RECORDED)
    assert len(report.notes) == 1
    assert "--papers DIR" in report.notes[0]
    drifted, _ = check(decay, library, lambda **inputs: decay.port(**inputs) | {"deaths": 593.44})
    assert not drifted.ok


def test_an_altered_listing_fails_and_names_its_line(decay, library):
    (library / "a.txt").write_text(decay.paper.replace("N-S(T)", "N+S(T)"), "utf-8")
    report, _ = check(decay, library)
    assert report.problems[0].endswith("so it did not run: other code in line 70.")


def test_a_link_out_of_the_papers_folder_is_not_followed(decay, library, tmp_path):
    (tmp_path / "outside.txt").write_text(decay.paper, "utf-8")
    (library / "link.txt").symlink_to(tmp_path / "outside.txt")
    (library / "up").symlink_to(tmp_path)
    report, status = check(decay, library)
    assert status == Status.RECORDED
    assert "link.txt is a link out of the papers folder" in report.notes[1]


@pytest.mark.parametrize(
    ("file", "old", "new", "stale"),
    [
        ("case.toml", "z = 0.3", "z = 0.30001", True),
        ("case.toml", "S(1..T)", "S(1..3)", True),
        ("e.toml", "'=0'", "'=1'", True),
        ("e.toml", "'e'", "'better evidence'", False),
    ],
)
def test_a_record_that_is_out_of_date_is_not_used(decay, library, file, old, new, stale):
    edit(decay.folder / file, old, new)
    report, status = check(decay, library)
    assert any("out of date" in problem for problem in report.problems) == stale
    assert status == (Status.ABSENT if stale else Status.RECORDED)


def test_the_original_is_held_to_its_record(decay, library):
    (library / "a.txt").write_text(decay.paper, "utf-8")
    edit(decay.folder / "recorded.json", "[593.43]", "[593.431]")
    assert "no longer gives the numbers" in check(decay, library)[0].problems[0]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"format": 1', '"format": 2', "format 2 is newer"),
        ("[593.43]", "[593.43, 1]", "do not fit its shape"),
        ("[593.43]", "[NaN]", r"numbers\[1\]: must be a finite number"),
        ("{", "[", "not valid JSON"),
        ('"10:', '"ten:', "code.lines: must be line numbers with their hashes"),
        ('"70.1": "', '"70.1": "\\n80 ', "wording.outlines.70.1: must be one line"),
    ],
)
def test_a_damaged_record(decay, library, old, new, message):
    edit(decay.folder / "recorded.json", old, new)
    with pytest.raises(InputError, match=message):
        check(decay, library)


def test_recording_needs_the_paper_and_follows_no_link(decay, library, tmp_path):
    record, outside = decay.folder / "recorded.json", tmp_path / "outside.json"
    with pytest.raises(InputError, match="Paper not found"):
        update_recorded(load_case(decay.folder), papers=Papers([library]))
    assert json.loads(record.read_text())["examples"]
    (library / "a.txt").write_text(decay.paper, "utf-8")
    outside.write_text("mine")
    record.unlink()
    record.symlink_to(outside)
    with pytest.raises(InputError, match="not a regular file"):
        update_recorded(load_case(decay.folder), papers=Papers([library]))
    with pytest.raises(InputError, match="leads outside"):
        check(decay, library)
    assert outside.read_text() == "mine"


def test_the_order_of_places(tmp_path, monkeypatch):
    given, named, clone = (tmp_path / name for name in ("given", "named", "basic_src/papers"))
    for folder in (given, named, clone):
        folder.mkdir(parents=True)
    monkeypatch.setattr(catalog, "default_paper_folders", default_paper_folders)
    monkeypatch.setenv("ASPRINTED_PAPERS", str(named))
    monkeypatch.chdir(tmp_path)
    assert catalog.paper_folders(given)[:3] == [given, named, clone]
    with pytest.raises(InputError, match=r"--papers: .*typo does not exist"):
        catalog.paper_folders(tmp_path / "typo")


def as_in_release_0_1(decay):
    path = decay.folder / "recorded.json"
    data = json.loads(path.read_text("utf-8"))
    del data["code"], data["wording"]
    path.write_text(json.dumps(data))


@pytest.mark.parametrize("blank", ["  ", "\t", "\xa0"])
def test_without_line_hashes_only_the_spacing_may_differ(decay, library, blank):
    as_in_release_0_1(decay)
    (library / "a.txt").write_text(decay.paper.replace("0 ", f"0{blank}"), "utf-8")
    report, status = check(decay, library)
    assert (report.ok, status) == (True, Status.RAN)
    assert "but for its spacing" in report.notes[0]
    (library / "a.txt").write_text(decay.paper.replace("N-S(T)", "N+S(T)"), "utf-8")
    assert check(decay, library)[0].problems[0].endswith("it differs at line 70")


def test_a_wrong_copy_in_the_named_folder_is_not_hidden_by_a_right_one(decay, library, tmp_path):
    (library / "a.txt").write_text(decay.paper.replace("N-S(T)", "N+S(T)"), "utf-8")
    (tmp_path / "right.txt").write_text(decay.paper, "utf-8")
    papers = Papers([library, tmp_path / "right.txt"])
    assert not verify_case(load_case(decay.folder), papers=papers, port=decay.port).ok


def test_numbers_can_be_recorded_again_from_another_copy(decay, library):
    (library / "a.txt").write_text(decay.listing.lower().replace("deaths =", "lost:"))
    edit(decay.folder / "case.toml", "stock = 1000", "stock = 1000.001")
    assert update_recorded(load_case(decay.folder), papers=Papers([library]))
    assert check(decay, library)[0].ok
    (library / "a.txt").write_text(decay.paper, "utf-8")
    assert check(decay, library)[0].notes == ()


def test_line_hashes_of_other_errata_are_not_trusted(decay, library):
    (library / "a.txt").write_text(decay.listing.lower())
    edit(decay.folder / "e.toml", "'=0'", "'=1'")
    with pytest.raises(InputError, match="nothing recorded"):
        update_recorded(load_case(decay.folder), papers=Papers([library]))


def test_the_last_line_says_that_an_original_did_not_run(decay, library, command_line):
    (library / "a.txt").write_text('10 PRINT "ANOTHER"\n20 END\n')
    result = command_line("verify", decay.folder, "--papers", library)
    assert result.status == 0
    assert result.out.splitlines()[-1].startswith("Passed, but 1 original did not run")


def typeset(text, path):
    page = Figure(figsize=(5, 2))
    for row, line in enumerate(text.splitlines()):
        page.text(0.05, 0.85 - 0.1 * row, line, family="monospace", size=9)
    page.savefig(path, dpi=300, format=path.suffix[1:])


def test_a_paper_as_a_pdf_beside_a_broken_one(decay, library):
    (library / "broken.pdf").write_bytes(b"%PDF-1.4\n")
    report, status = check(decay, library)
    assert status == Status.RECORDED
    assert "broken.pdf" in report.notes[1]
    typeset(decay.listing, library / "paper.pdf")
    (library / "paper.pdf").rename(library / "download")
    report, status = check(decay, library)
    assert (report.ok, status) == (True, Status.RAN)


def test_a_listing_on_two_pictures_and_a_sign_that_is_clearly_another(decay, library):
    pytest.importorskip("onnxruntime", reason="needs the extra `scan`")
    rows = decay.listing.splitlines(keepends=True)
    typeset("".join(rows[:4]), library / "page9.png")
    typeset("".join(rows[4:]), library / "page10.png")
    report, status = check(decay, library)
    assert (report.problems, status) == ((), Status.RAN)
    typeset("".join(rows[4:]).replace("N-S", "N+S"), library / "page10.png")
    assert "other code in line 70." in check(decay, library)[0].problems[0]
