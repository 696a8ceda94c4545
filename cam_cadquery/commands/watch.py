"""build --watch. It looks at the files by name, so an editor may save them by renaming."""

from __future__ import annotations

import json
import time
import uuid
from collections.abc import Iterator, Mapping
from contextlib import suppress
from importlib.resources import files
from pathlib import Path
from typing import Any

from ..core.dotted import plain_name
from ..core.errors import CamError
from ..designs.files import read_keys
from ..export.folder import write_files
from .build import Outcome, deliver, prepare, sort_out
from .console import complain, say

_PAUSE = 0.03
_STAMP = ".watch.js"
_POLICY = b"script-src 'unsafe-inline'"

State = tuple[tuple[int, int, int] | None, ...]


def _named_files(value: Any) -> Iterator[str]:
    if isinstance(value, Mapping):
        for key, inner in value.items():
            named = plain_name(key) == "file" and isinstance(inner, str)
            yield from [inner] if named else _named_files(inner)
    elif isinstance(value, list):
        for inner in value:
            yield from _named_files(inner)


def _state(paths: list[Path]) -> State:
    def of(path: Path) -> tuple[int, int, int] | None:
        with suppress(OSError, ValueError):
            found = path.stat()
            return found.st_mtime_ns, found.st_size, found.st_ino
        return None

    return tuple(map(of, paths))


class _Watched:
    """One design, and its report, which follows the builds by loading a script beside it."""

    def __init__(self, design: Path, folder: Path, formats: list[str]) -> None:
        self._design, self._folder, self._formats = design, folder, formats
        self._paths, self._version = [design], ""
        self._built: State | None = None
        self._seen: State | None = None
        self._plain_report: dict[str, bytes] = {}

    def look(self) -> None:
        """It waits until a save has stood still from one look to the next."""
        before, self._seen = self._seen, _state(self._paths)
        if self._seen != before or self._seen == self._built:
            return
        with suppress(CamError):
            named = _named_files(read_keys(self._design))
            self._paths = [self._design, *(self._design.parent / one for one in named)]
        self._built = _state(self._paths)
        self._build()

    def _following(self, outcome: Outcome) -> None:
        name = f"{self._design.stem}.html"
        if name in outcome.files and not outcome.status:
            self._plain_report, self._version = {name: outcome.files[name]}, uuid.uuid4().hex
            script = files(__package__).joinpath("follow.js").read_text("utf-8")
            script = f"<script>const version = '{self._version}';\n{script}</script></html>"
            page = outcome.files[name].replace(_POLICY, _POLICY + b" file:", 1)
            outcome.files[name] = page.rstrip().removesuffix(b"</html>") + script.encode()

    def _build(self) -> None:
        outcome = prepare(self._design, self._formats)
        self._following(outcome)
        deliver(outcome, self._folder, self._formats)
        if self._version:
            errors = [one.message for one in outcome.findings if one.level == "error"]
            call = f"follow({json.dumps(self._version)}, {json.dumps(errors)});"
            with suppress(CamError):
                write_files(self._folder / self._design.stem, {_STAMP: call.encode()})

    def close(self) -> None:
        if self._version:
            with suppress(CamError):
                write_files(self._folder / self._design.stem, self._plain_report, [_STAMP])


def watch(arguments: list[Path], folder: Path, formats: list[str]) -> None:
    """Until Ctrl-C."""
    watched: dict[Path, _Watched] = {}
    told = set[str]()
    say("Watching for saves. Ctrl-C ends it.")
    try:
        while True:
            designs, refused = sort_out(arguments)
            for outcome in refused:
                if repr(outcome) not in told:
                    told.add(repr(outcome))
                    complain(outcome.design.name, outcome.findings)
            for design in designs:
                if design not in watched:
                    watched[design] = _Watched(design, folder, formats)
                watched[design].look()
            time.sleep(_PAUSE)
    except KeyboardInterrupt:
        return
    finally:
        for one in watched.values():
            one.close()
