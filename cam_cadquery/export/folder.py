"""Writing a set of files so that the folder holds all of them or is left as it was."""

from __future__ import annotations

import os
import uuid
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from ..core.errors import InputError


def write_files(
    folder: Path, files: Mapping[str, bytes], outdated: Iterable[str] = ()
) -> list[Path]:
    """Write `files`, and remove the `outdated` ones that would no longer match them."""
    created: list[Path] = []
    staged = {folder / name: folder / f".{uuid.uuid4().hex}.new" for name in files}
    displaced: dict[Path, Path] = {}
    placed: list[Path] = []
    try:
        inner = {path.parent for path in staged} - {folder}
        created = [path for path in (*inner, folder, *folder.parents) if not path.exists()]
        for path in (folder, *inner):
            path.mkdir(parents=True, exist_ok=True)
        for temporary, data in zip(staged.values(), files.values(), strict=True):
            with temporary.open("wb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
        for path in dict.fromkeys([*staged, *(folder / name for name in outdated)]):
            if path.is_file():
                displaced[path] = folder / f".{uuid.uuid4().hex}.old"
                path.replace(displaced[path])
        for path, temporary in staged.items():
            placed.append(path)
            temporary.replace(path)
    except BaseException as error:
        _remove([*staged.values(), *placed])
        for path, kept in displaced.items():
            with suppress(OSError):
                kept.replace(path)
        for path in created:
            with suppress(OSError):
                path.rmdir()
        if isinstance(error, OSError):
            raise InputError(
                f"cannot write to {folder}: {error.strerror}. Nothing there was changed. "
                "Choose another folder, or mend this one. If a program holds a file open, close it."
            ) from None
        raise
    _remove(displaced.values())
    return list(staged)


def _remove(paths: Iterable[Path]) -> None:
    for path in paths:
        with suppress(OSError):
            path.unlink()
