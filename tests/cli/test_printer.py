"""`--printer` writes its file as the text comes."""

import subprocess

import pytest


@pytest.mark.parametrize("subcommand", ["run", "shell"])
def test_the_text_is_there_while_input_waits_and_after_a_kill(tmp_path, command, subcommand):
    listing = '10 LPRINT "年齢";3:LPRINT "half";\n20 PRINT "ready":INPUT A\n'
    (tmp_path / "x.bas").write_text(listing, "utf-8")
    call = [*command, subcommand, "x.bas", "--dialect", "n88-86", "--printer", "out.txt"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(call, cwd=tmp_path, text=True, **pipes) as process:
        try:
            if subcommand == "shell":
                process.stdin.write("RUN\n")
                process.stdin.flush()
            assert "ready\n" in iter(process.stdout.readline, "")
        finally:
            process.kill()
    assert (tmp_path / "out.txt").read_text("utf-8") == "年齢 3 \nhalf"


def test_a_kanji_sent_a_byte_at_a_time_stays_whole(tmp_path, run):
    run('10 K$="魚":LPRINT LEFT$(K$,1);:LPRINT RIGHT$(K$,1);', "--printer", "out.txt")
    assert (tmp_path / "out.txt").read_text("utf-8") == "魚"


def test_a_refused_call_leaves_the_old_file(tmp_path, run):
    (tmp_path / "out.txt").write_text("old")
    assert run("10 LPRINT 1", "--printer", "out.txt", "--timeout", "0").returncode == 2
    assert (tmp_path / "out.txt").read_text() == "old"
