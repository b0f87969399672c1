"""Lets the command use a few modules of a large package without waiting for the rest.

Importing Mesa loads its spaces, and with them NetworkX and much of SciPy, which no model of ours uses. Numba loads all
of SciPy's linear algebra to see whether one module of it exists. Both cost more than a small study does.
"""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType
from typing import Any

_NEEDED_AT_ONCE = {
    "mesa": ("agent", "model"),
    "mesa.experimental": ("mesa_signals", "data_collection", "scenarios"),  # what the model of Mesa 3.5 imports
    "scipy.linalg": ("cython_blas",),
}


def defer_unused_imports() -> None:
    """From now on, each of these packages runs its `__init__` only once something else of it is asked for.

    That first use is not safe from two threads at once. So only the command calls this, and no user's code meets it.
    """
    if not is_deferring():
        sys.meta_path.insert(sys.meta_path.index(PathFinder), _Finder())


def is_deferring() -> bool:
    """Whether this process defers imports, so that its workers may too."""
    return any(isinstance(finder, _Finder) for finder in sys.meta_path)


def import_in_full() -> None:
    """Undo `defer_unused_imports`, before a plugin runs."""
    sys.meta_path[:] = [finder for finder in sys.meta_path if not isinstance(finder, _Finder)]
    for name in _NEEDED_AT_ONCE:
        getattr(sys.modules.get(name), "__path__", None)


class _Finder:
    def find_spec(self, name: str, path: Sequence[str] | None, _target: ModuleType | None = None) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path) if name in _NEEDED_AT_ONCE else None
        if spec and spec.origin and spec.submodule_search_locations and type(spec.loader) is SourceFileLoader:
            spec.loader = _DeferringLoader(name, spec.origin)
        return spec


class _DeferringLoader(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        run_init, contents = super().exec_module, vars(module)
        try:
            for part in _NEEDED_AT_ONCE[self.name]:
                import_module(f"{self.name}.{part}")
        except (ImportError, AttributeError):
            # This version lacks a part, or its parts need the package whole.
            run_init(module)
            return
        # Python reads __path__ to import any other submodule, so without it that too completes the package first.
        path = contents.pop("__path__")

        def complete(attribute: str) -> Any:
            del contents["__getattr__"]
            contents["__path__"] = path
            run_init(module)
            return getattr(module, attribute)

        contents["__getattr__"] = complete
