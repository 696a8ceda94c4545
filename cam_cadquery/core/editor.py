"""Keeps NumPy, SciPy and libigl usable from one of CQ-editor's Renders to the next.

After a Render the editor drops every module that the script imported from `sys.modules`. Some
compiled ones, such as that of `numpy.fft`, refuse to load a second time. `sys.meta_path` outlives
a Render, so a finder there remembers these modules and hands them back.
"""

from __future__ import annotations

import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any

_LIBRARIES = ("numpy", "scipy", "igl")


def _is_kept(name: str) -> bool:
    return name.partition(".")[0] in _LIBRARIES


class _Keeper:
    """A finder for the libraries' modules, and the loader of those that it remembers."""

    def __init__(self) -> None:
        self.modules = {name: one for name, one in sys.modules.copy().items() if _is_kept(name)}

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        # A `target` means `importlib.reload`, which is left to take its usual course.
        if target or not _is_kept(name):
            return None
        if name in self.modules:
            return ModuleSpec(name, self)  # type: ignore[arg-type]
        spec = PathFinder.find_spec(name, path)
        if spec and spec.loader:
            self._remember_once_loaded(name, spec.loader)
        return spec

    def _remember_once_loaded(self, name: str, loader: Any) -> None:
        execute = loader.exec_module

        def execute_and_remember(module: ModuleType) -> None:
            execute(module)
            if name in sys.modules:
                self.modules[name] = sys.modules[name]

        loader.exec_module = execute_and_remember

    def create_module(self, spec: ModuleSpec) -> None:
        """Python makes an empty module, which `exec_module` then replaces."""

    def exec_module(self, module: ModuleType) -> None:
        # All at once, because the libraries also look each other's modules up in `sys.modules`.
        sys.modules.update(self.modules)


def keep_libraries_between_renders() -> None:
    """Does nothing outside CQ-editor."""
    # Each Render defines the class anew, so an earlier one's finder is known by its module's name.
    installed = any(type(finder).__module__ == __name__ for finder in sys.meta_path)
    if "cq_editor" in sys.modules and not installed:
        sys.meta_path.insert(0, _Keeper())
