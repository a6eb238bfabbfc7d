"""Write a command's files: all of them whole, or none."""

import os
import shutil
from collections.abc import Iterable, Mapping
from pathlib import Path

from fishports.errors import FishportsError


def check_targets(targets: Iterable[Path]) -> None:
    """Refuse at once what would otherwise fail after a long computation."""
    seen = set()
    for path in targets:
        target = os.path.realpath(path)
        if os.path.isdir(target):
            raise FishportsError(f"{path}: cannot write: it is a folder")
        if not os.path.exists(path) and not os.path.isdir(os.path.dirname(target)):
            raise FishportsError(f"{path}: cannot write: its folder does not exist")
        if target in seen:
            raise FishportsError(f"{path}: named for two outputs")
        seen.add(target)


def write_all(contents: Mapping[Path, bytes], *, keep: Iterable[Path]) -> None:
    """Draft every file, then move them into place. No file in `keep` is ever replaced."""
    drafts: dict[Path, Path] = {}
    try:
        for path, data in contents.items():
            if path.is_file() and any(os.path.isfile(k) and path.samefile(k) for k in keep):
                raise FishportsError(f"{path}: this is an input, and will not be overwritten")
            if path.exists() and not path.is_file():
                path.write_bytes(data)  # A device or a pipe must not be replaced.
                continue
            target = Path(os.path.realpath(path))
            drafts[target] = target.with_name(f".fishports-{os.getpid()}-{len(drafts)}.tmp")
            drafts[target].write_bytes(data)
            if target.exists():
                shutil.copymode(target, drafts[target])
        for path, draft in drafts.items():
            draft.replace(path)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise FishportsError(f"{path}: cannot write: {error.strerror}") from error
    finally:
        for draft in drafts.values():
            if os.path.exists(draft):
                draft.unlink()
