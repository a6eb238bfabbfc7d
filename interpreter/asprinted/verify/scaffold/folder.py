"""Write a new case's folder: whole or not at all, and over nothing that is there."""

import os
import re
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from asprinted.devices.answers import answer_lines
from asprinted.errors import AsprintedError, InputError
from asprinted.loading import Source
from asprinted.source.data import read_data
from asprinted.textio.reading import read_bytes, read_text
from asprinted.translate.script import Translation
from asprinted.verify.case.model import Case
from asprinted.verify.case.reader import CASE_FILE, load_case
from asprinted.verify.engine import verify_case
from asprinted.verify.originals.stand_in import FILE as RECORDED_FILE
from asprinted.verify.scaffold.draft import draft_case, survey_of
from asprinted.verify.scaffold.texts import Draft, case_text, port_text
from asprinted.verify.translated.case import translate_case

PORT_FILE = "port.py"
_ERRATA_FILE = "errata.toml"
_RESERVED = (CASE_FILE, PORT_FILE, _ERRATA_FILE, RECORDED_FILE)
_TRIAL_SECONDS = 5.0


class Created(NamedTuple):
    """`kept` were there already. `problems` are what verify will say of the listing's run."""

    draft: Draft
    written: list[str]
    kept: list[str]
    problems: list[str]
    guess: str | None  # Why this dialect, if it was guessed.
    notes: tuple[str, ...]  # What was doubtful in reading the listing.
    translation: Translation | AsprintedError | None  # The port or why not, if it was asked for.


def _usable(name: str) -> bool:
    """Whether a file may keep its name. pytest would run a .py file that it finds in a case."""
    plain = name.isprintable() and not re.search(r'[\\/:*?"<>|]', name) and name.strip(". ")
    return bool(plain) and name.lower() not in _RESERVED and not name.lower().endswith(".py")


def _data_files(source: Path, names: Iterable[str]) -> dict[str, Path]:
    """The files beside the listing that it, or an answer, names."""
    wanted = {name.rpartition(":")[2].replace(" ", "").lower() for name in names}
    try:
        neighbours = sorted(source.parent.iterdir()) if wanted else []
    except OSError:
        return {}
    return {
        path.name: path
        for path in neighbours
        if path.name.lower() in wanted and _usable(path.name) and path.name != source.name
        if os.path.isfile(path) and not path.is_symlink()
    }


@contextmanager
def _trial_case(contents: Mapping[str, bytes], folder: Path) -> Iterator[Case]:
    """The case in a scratch folder, to try it before any of it is in the user's."""
    with tempfile.TemporaryDirectory(prefix="asprinted-") as scratch:
        for name, content in contents.items():
            Path(scratch, name).write_bytes(content)
        try:
            yield replace(load_case(scratch), name=folder.name)
        except InputError as error:
            cause = str(error).replace(scratch, str(folder))
            raise InputError(f"the case is not valid, so nothing was written: {cause}") from None


def _problems(case: Case) -> list[str]:
    example = verify_case(case, timeout=_TRIAL_SECONDS).examples[0]
    unread = [mismatch.message for q in example.quantities for mismatch in q.mismatches]
    return [*example.problems, *unread]


def _translated(case: Case) -> Translation | AsprintedError:
    try:
        return translate_case(case)
    except AsprintedError as error:  # The case is of use without it.
        return error


def _write_new(folder: Path, contents: Mapping[str, bytes]) -> None:
    missing = [path for path in (folder, *folder.parents) if not os.path.lexists(path)]
    written: list[Path] = []
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, content in contents.items():
            with open(folder / name, "xb") as file:
                written.append(folder / name)
                file.write(content)
    except BaseException as error:
        for undo in [*(path.unlink for path in written), *(path.rmdir for path in missing)]:
            with suppress(OSError):
                undo()
        if isinstance(error, OSError):
            raise InputError(
                f"{error.filename or folder}: cannot write: {error.strerror}"
            ) from None
        raise


def _already_there(folder: Path, contents: Mapping[str, bytes]) -> list[str]:
    """The user's own port, and copies that are already in place. Any other clash is an error."""
    there = [name for name in contents if os.path.lexists(folder / name)]
    for name in there:
        path = folder / name
        same = os.path.isfile(path) and not path.is_symlink() and read_bytes(path) == contents[name]
        if name != PORT_FILE and not same:
            raise InputError(f"{path} is in the way, and is left as it is: choose another folder")
    return there


def _copy_of(source: Source, dialect: str, folder: Path) -> tuple[str, bytes]:
    """The listing's name and bytes. A scan, or a file on a disk image, is stored as UTF-8."""
    path = Path(source.name)
    if isinstance(source.content, bytes) and source.member is None:
        return path.name if _usable(path.name) else "listing.bas", source.content
    stem = (source.member or path.stem).strip()
    stem = stem if _usable(f"{stem}.bas") else "listing"
    name = f"{stem}-utf8.bas" if os.path.lexists(folder / f"{stem}.bas") else f"{stem}.bas"
    if isinstance(source.content, str):
        return name, source.content.encode()
    return name, source.open(dialect).listing.text().encode()


def create_case(
    folder: Path,
    source: Source,
    *,
    dialect: str | None = None,
    errata: Path | None = None,
    answers: Path | None = None,
    data: Path | None = None,
    translate: bool = False,
) -> Created:
    """Write `case.toml`, a port to fill in, and copies of the listing and the files it needs."""
    if os.path.lexists(folder / CASE_FILE):
        raise InputError(f"{folder / CASE_FILE} exists, and is left as it is: choose a new folder")
    if os.path.lexists(folder) and not os.path.isdir(folder):
        raise InputError(f"{folder} is not a folder")
    if translate and os.path.lexists(folder / PORT_FILE):
        raise InputError(f"{folder / PORT_FILE} exists, and --translate would have to replace it")
    corrected, dialect, guess = source.open(dialect, errata)
    name, saved = _copy_of(source, dialect, folder)
    contents = {name: saved}
    if errata:
        contents[_ERRATA_FILE] = read_bytes(errata)

    given = None if answers is None else answer_lines(read_text(answers))
    named = survey_of(corrected, dialect).file_names()
    files = _data_files(Path(source.name), [*named, *(given or ())] if named else ())
    contents |= {key: read_bytes(path) for key, path in files.items()}
    keys = {"file": name, "dialect": dialect, "errata": errata and _ERRATA_FILE, "files": [*files]}
    keys["encoding"] = source.encoding if saved is source.content else None
    values = None if data is None else read_data(data)
    draft = draft_case(corrected, dialect, keys, files, given, values)
    # The case file comes last: a folder that has it is whole.
    contents |= {PORT_FILE: port_text(draft).encode(), CASE_FILE: case_text(draft).encode()}
    kept = _already_there(folder, contents)
    with _trial_case(contents, folder) as case:
        problems = _problems(case)
        translation = _translated(case) if translate else None
    if isinstance(translation, Translation):
        contents[PORT_FILE] = translation.text.encode()
    fresh = {key: content for key, content in contents.items() if key not in kept}
    _write_new(folder, fresh)
    return Created(draft, list(fresh), kept, problems, guess, corrected.notes, translation)
