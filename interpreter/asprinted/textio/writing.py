"""Write files whole or not at all."""

import os
import shutil
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path

from asprinted.errors import InputError


def check_targets(targets: Iterable[Path | None], inputs: Iterable[Path | None] = ()) -> None:
    """Refuse, before long work and not after it, a file that cannot or must not be written."""
    sources = [path for path in inputs if path and os.path.isfile(path)]
    seen = set()
    for path in filter(None, targets):
        target = os.path.realpath(path)
        if os.path.isdir(target):
            raise InputError(f"{path}: cannot write: it is a folder")
        if _is_device(path):
            continue
        if not os.path.isdir(os.path.dirname(target)):
            raise InputError(f"{path}: cannot write: its folder does not exist")
        if target in seen:
            raise InputError(f"{path}: cannot write: it is named for two outputs")
        if os.path.isfile(target) and any(map(path.samefile, sources)):
            raise InputError(f"{path}: cannot write: this is an input, and will not be overwritten")
        seen.add(target)


def write_atomic(path: Path, data: bytes) -> None:
    """Replace `path` with `data`. On failure the old file is left as it was."""
    write_all({path: data})


def write_all(contents: Mapping[Path, bytes]) -> None:
    """Draft every file, and only then move them into place."""
    with ExitStack() as drafts:
        for path, data in contents.items():
            drafts.enter_context(drafting(path)).write_bytes(data)


@contextmanager
def drafting(path: Path) -> Iterator[Path]:
    """A file to write, which replaces `path`, and takes its permissions, if the block ends well."""
    try:
        if _is_device(path):
            yield path
            return
        target = Path(os.path.realpath(path))
        draft = target.with_name(f".{os.urandom(8).hex()}.tmp")
        draft.touch(exist_ok=False)
        try:
            if target.exists():
                shutil.copymode(target, draft)  # first, so that private data is never readable
            yield draft
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"{path}: cannot write: {error.strerror}") from error


def _is_device(path: Path) -> bool:
    """A device or a pipe is written to, and never replaced."""
    return os.path.exists(path) and not os.path.isfile(path)
