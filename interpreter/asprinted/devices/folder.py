"""The one folder that a program may touch. Names ignore case, and never lead outside it."""

import errno
import fnmatch
import os
import re
from pathlib import Path

_DRIVE = re.compile(r"(?:[A-Z]|\d{1,2}):", re.IGNORECASE)
_FORBIDDEN = re.compile(r'[\x00-\x1f:*?"<>|]')


class FileError(Exception):
    """A failed file operation. `reason` is a key of `Dialect.file_errors`."""

    def __init__(self, reason: str, detail: str = "") -> None:
        super().__init__(reason, detail)
        self.reason = reason
        self.detail = detail


def failure(error: OSError, name: str) -> FileError:
    reasons: dict[type, str] = {
        FileNotFoundError: "missing",
        FileExistsError: "in use",
        IsADirectoryError: "missing",
        PermissionError: "denied",
        NotADirectoryError: "path",
    }
    reason = "in use" if error.errno == errno.ENOTEMPTY else reasons.get(type(error), "io")
    return FileError(reason, f"{name}: {error.strerror}")


class Folder:
    """With no root given, an empty scratch folder is made when it is first needed."""

    def __init__(self, root: Path | None) -> None:
        self._root = root and root.resolve()
        self._scratch: Path | None = None
        self._current = Path()

    @property
    def root(self) -> Path:
        if self._root is None:
            import tempfile

            self._root = self._scratch = Path(tempfile.mkdtemp(prefix="asprinted-")).resolve()
        return self._root

    def close(self) -> None:
        if self._scratch:
            import shutil

            shutil.rmtree(self._scratch, ignore_errors=True)

    def resolve(self, name: str) -> Path:
        """The real path of a file, which need not exist. Every drive is the folder itself."""
        text = name.strip()
        if drive := _DRIVE.match(text):
            text = text[drive.end() :]
        if not text or _FORBIDDEN.search(text) or len(text.encode()) > 255:
            raise FileError("name", f"{name!r} is not a file name")
        parts = re.split(r"[\\/¥]", text)
        path = self.root / self._current if parts[0] else self.root
        try:
            for part in filter(None, parts):
                if not path.is_dir():
                    raise FileError("path", f"{name}: no such folder")
                path = Path(os.path.realpath(path / _spelling(path, part)))
                if not path.is_relative_to(self.root):
                    raise FileError("denied", f"{name} lies outside the program's folder (--dir)")
            if path.is_symlink() or (path.exists() and not (path.is_file() or path.is_dir())):
                raise FileError("denied", f"{name} is not an ordinary file")
        except OSError as error:
            raise failure(error, name) from None
        return path

    def matching(self, pattern: str) -> list[Path]:
        """The entries that fit a name with `*` and `?` in its last part."""
        drive = _DRIVE.match(pattern)
        found = re.fullmatch(r"(?s)(.*[\\/¥])?(.*)", pattern[drive.end() if drive else 0 :].strip())
        assert found
        folder = self.resolve(found[1] or ".")
        mask = (found[2] or "*").upper().replace("[", "[[]")
        masks = {mask, mask.removesuffix(".*"), mask.removesuffix(".")}
        try:
            entries = sorted(folder.iterdir())
        except OSError as error:
            raise failure(error, pattern) from None
        return [
            entry
            for entry in entries
            if not entry.name.startswith(".")
            and any(fnmatch.fnmatchcase(entry.name.upper(), mask) for mask in masks)
        ]

    def enter(self, name: str) -> None:
        path = self.resolve(name)
        if not path.is_dir():
            raise FileError("path", f"{name}: no such folder")
        self._current = path.relative_to(self.root)


def _spelling(folder: Path, part: str) -> str:
    """A name as the folder spells it. The machines padded names with blanks, and ended with `.`."""
    if part in (".", "..") or os.path.lexists(folder / part):
        return part
    part = re.sub(r" +\.", ".", part).rstrip(" .") or part
    wanted = part.casefold()
    return min((name for name in os.listdir(folder) if name.casefold() == wanted), default=part)
