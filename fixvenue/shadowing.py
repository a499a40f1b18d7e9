"""Keeps a user's own `gateway`, `marketdata` or `matching` package from being imported in place of ours."""

import sys
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path

_INTERNAL_PACKAGES = ("gateway", "marketdata", "matching")


class _InternalPackageFinder:
    @staticmethod
    def find_spec(name: str, path: object = None, target: object = None, /) -> ModuleSpec | None:
        return PathFinder.find_spec(name, [str(Path(__file__).parents[1])]) if name in _INTERNAL_PACKAGES else None


def pin_internal_packages() -> None:
    """Find the internal packages beside this one, ahead of sys.path. For our own processes, never a user's."""
    sys.meta_path.insert(0, _InternalPackageFinder())
