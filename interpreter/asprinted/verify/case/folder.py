"""The files of a case, and how much work a case may ask for."""

from pathlib import Path

from asprinted.errors import InputError

MAX_ENTRIES = 1000
MAX_CASE_CELLS = 2_000_000


def file_inside(folder: Path, name: str) -> Path:
    """The regular file `name` of `folder`. Neither `..` nor a link may lead out of it."""
    try:
        path = (folder / name).resolve()
        if not path.is_relative_to(folder.resolve()):
            raise InputError(f"{name!r} leads outside the case folder")
        if not path.is_file():
            raise InputError(f"there is no file {name!r} in the case folder")
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"{name[:100]!r} is not a usable file name") from error
    return path


class CaseFolder:
    """The folder of a case that is being read."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._cells = 0

    def file(self, name: str) -> Path:
        return file_inside(self.path, name)

    def spend(self, cells: int) -> None:
        """Count cells read or fed. A short file could otherwise ask for work without end."""
        self._cells += cells
        if self._cells > MAX_CASE_CELLS:
            raise InputError(f"the case reads and feeds more than {MAX_CASE_CELLS:,} values in all")
