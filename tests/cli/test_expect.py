"""`run --expect`."""

import pytest

THIRDS = '10 INPUT "K";K\n20 PRINT "RATIO";K/3\n'


@pytest.fixture
def expect(run, tmp_path):
    def run_against(sample, listing=THIRDS, *options):
        (tmp_path / "sample.txt").write_bytes(sample.encode("cp932"))
        return run(listing, "--expect", "sample.txt", *options, stdin="2\n")

    return run_against


def test_blanks_wide_characters_and_prompts_do_not_count(expect):
    done = expect("RUN\r\nK ?  2\r\n\r\nＲＡＴＩＯ . 666667\r\nOk\r\n")
    assert (done.returncode, done.stdout) == (0, "K? 2\nRATIO .666667 \n")
    assert "the run matches sample.txt" in done.stderr


def test_a_difference_is_shown_and_the_matching_dialect_is_named(expect):
    done = expect("K? 2\nRATIO .6666667\n")
    assert done.returncode == 1
    assert "  expected, row 2: RATIO .6666667\n" + " " * 31 + "^" in done.stderr
    assert "it matches as gw: try --dialect gw" in done.stderr


@pytest.mark.parametrize("sample", ["K? 2\nRATIO .66666", "K? 2\nRATIO .666667\nDONE", "K? 2"])
def test_a_part_of_the_screen_is_no_match(expect, sample):
    done = expect(sample)
    assert done.returncode == 1
    assert "no other dialect matches" in done.stderr


def test_a_sample_may_be_the_printout(expect):
    assert expect("12", '10 PRINT "WAIT":LPRINT 3*4\n').returncode == 0


def test_an_empty_sample_is_refused(expect):
    done = expect("RUN\nOk\n")
    assert (done.returncode, done.stdout) == (2, "")


def test_the_other_dialects_leave_the_folder_alone(expect, tmp_path):
    listing = '10 OPEN "LOG" FOR OUTPUT AS #1:PRINT #1,2/3:CLOSE:PRINT 1\n'
    assert expect("2", listing, "--dialect", "n88").returncode == 1
    assert (tmp_path / "LOG").read_text().split() == [".666667"]
