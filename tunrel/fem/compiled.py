"""How kernels are compiled, and cached on disk."""

import re
from collections.abc import Callable
from functools import cache, cached_property
from typing import Any, TypeVar, cast

from tunrel.fingerprint import SOURCES, digest

Function = TypeVar("Function", bound=Callable[..., object])

# Sums may be reordered so that they vectorise, but a NaN must stay a NaN.
_FAST_MATH = {"reassoc", "contract", "nsz", "arcp"}
_IMPORT = re.compile(rb"(?:from|import) tunrel\b\.?([\w.]*)")


class _Kernel:
    """Stands for a numba function until first use, so that checking a study does not load numba."""

    def __init__(self, function: Callable[..., object], inline: str) -> None:
        self.py_func, self._inline = function, inline

    @cached_property
    def _jitted(self) -> Any:
        from numba import njit

        # Numba watches only the kernel's own file, yet builds in these options and all that the file imports.
        # It names the cache after the function, so this gives each state of those files a cache of its own.
        self.py_func.__qualname__ += f"_{_imported_digest(self.py_func.__module__)[:12]}"
        options: Any = {"fastmath": _FAST_MATH, "error_model": "numpy", "nogil": True, "inline": self._inline}
        try:
            return njit(cache=True, **options)(self.py_func)
        except RuntimeError:
            return njit(**options)(self.py_func)

    def __call__(self, *arguments: Any) -> Any:
        return self._jitted(*arguments)

    def __getattr__(self, name: str) -> Any:
        """Numba asks for these when one kernel calls another."""
        if name not in ("_numba_type_", "targetoptions", "stats"):
            raise AttributeError(name)
        return getattr(self._jitted, name)


def compiled(function: Function) -> Function:
    """Compile on first use, and cache on disk where any cache folder is writable."""
    return cast(Function, _Kernel(function, "never"))


def inlined(function: Function) -> Function:
    """For a kernel that takes other kernels as arguments, which could not be cached otherwise."""
    return cast(Function, _Kernel(function, "always"))


@cache
def _imported_digest(module: str) -> str:
    """Of the module, of those of tunrel that it imports, of theirs, and so on."""
    waiting, reached = set(_files(module.removeprefix("tunrel."))), set[str]()
    while waiting:
        reached.add(path := waiting.pop())
        for name in _IMPORT.findall(SOURCES[path]):
            waiting |= _files(name.decode()) - reached
    return digest(*(SOURCES[path] for path in sorted(reached)))


@cache
def _files(module: str) -> frozenset[str]:
    """A module's file, or all those of a package."""
    stem = module.replace(".", "/")
    return frozenset(path for path in SOURCES if stem in (path.removesuffix(".py"), path.rpartition("/")[0]))
