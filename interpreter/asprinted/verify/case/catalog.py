"""Where the built-in cases and the user's papers are."""

import os
from collections.abc import Sequence
from pathlib import Path

from asprinted.errors import InputError
from asprinted.textio.schema import suggestion
from asprinted.verify.case.reader import CASE_FILE

PAPERS_VARIABLE = "ASPRINTED_PAPERS"
_FIRST = ("tag_mortality", "salmon_return")  # The two papers that print a listing.


def builtin_folder() -> Path:
    """`asprinted/cases` in a wheel, `basic_src` in a checkout."""
    package = Path(__file__).resolve().parents[2]
    installed = package / "cases"
    return installed if installed.is_dir() else package.parents[1] / "basic_src"


def _cases_in(folder: Path) -> list[Path]:
    return sorted(path.parent for path in folder.glob(f"*/{CASE_FILE}"))


def builtin_cases() -> dict[str, Path]:
    folders = {folder.name: folder for folder in _cases_in(builtin_folder())}
    return {name: folders[name] for name in (*_FIRST, *folders) if name in folders}


def find_cases(names: Sequence[str]) -> list[Path]:
    """The folders of cases named by folder, by `case.toml` or by built-in name. None: all ours."""
    builtin = builtin_cases()
    if not names:
        if not builtin:
            raise InputError(f"the built-in cases are missing from {builtin_folder()}")
        return list(builtin.values())
    folders: list[Path] = []
    for name in names:
        path = Path(name)
        if os.path.lexists(path / CASE_FILE):
            folders.append(path)
        elif path.name == CASE_FILE and os.path.lexists(path):
            folders.append(path.parent)
        elif name in builtin:
            folders.append(builtin[name])
        elif os.path.isdir(path) and (inside := _cases_in(path)):
            folders += inside
        elif os.path.exists(path):
            raise InputError(
                f"{name} is not a folder with a {CASE_FILE}; start one with `asprinted new`"
            )
        else:
            raise InputError(
                f"{name}: no such folder or built-in case; {suggestion(name, builtin)}"
            )
    return list(dict.fromkeys(folders))


def default_paper_folders() -> list[Path]:
    """The checkout's folder, and that of a clone that the command is run in."""
    here = Path.cwd()
    clones = [folder / "basic_src" / "papers" for folder in (here, *here.parents[:3])]
    # The working folder may be a stranger's, so a link there is not followed.
    folders = [folder for folder in clones if os.path.realpath(folder) == str(folder)]
    return [folder for folder in (*folders, builtin_folder() / "papers") if os.path.isdir(folder)]


def paper_folders(given: str | os.PathLike[str] | None = None) -> list[Path]:
    """The places to look for papers, in order. One that the user names must exist."""
    folders = []
    for source, name in (("--papers", given), (PAPERS_VARIABLE, os.environ.get(PAPERS_VARIABLE))):
        if name:
            folders.append(Path(os.path.expanduser(name)))
            if not os.path.exists(folders[-1]):
                raise InputError(f"{source}: {name} does not exist")
    return folders + default_paper_folders()
