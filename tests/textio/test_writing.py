import os
import stat

import pytest

from asprinted.errors import InputError
from asprinted.textio.writing import check_targets, write_all, write_atomic


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions")
def test_a_private_file_stays_private(tmp_path):
    path = tmp_path / "private.txt"
    path.write_text("old")
    path.chmod(0o600)
    write_atomic(path, b"new")
    assert (path.read_bytes(), stat.S_IMODE(path.stat().st_mode)) == (b"new", 0o600)


def test_one_failure_leaves_every_file_as_it_was(tmp_path):
    first = tmp_path / "first.txt"
    first.write_text("old")
    with pytest.raises(InputError, match=r"second\.txt: cannot write"):
        write_all({first: b"new", tmp_path / "missing" / "second.txt": b"new"})
    assert first.read_text() == "old"
    assert list(tmp_path.iterdir()) == [first]


def test_a_link_is_written_through(tmp_path):
    (tmp_path / "link").symlink_to(tmp_path / "real")
    write_atomic(tmp_path / "link", b"new")
    assert (tmp_path / "real").read_bytes() == b"new"


def test_an_input_is_refused_as_a_target_under_any_name(tmp_path):
    source = tmp_path / "catch.csv"
    source.write_text("1")
    os.link(source, tmp_path / "other.csv")
    with pytest.raises(InputError, match="this is an input"):
        check_targets([tmp_path / "other.csv"], [source])
