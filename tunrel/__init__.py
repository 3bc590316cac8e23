"""Reliability of tunnel support, from rock data to a probability of failure.

Only the names in `__init__.pyi` are public. Each is imported on first use, so that `import tunrel` is quick.
"""

import ast
from importlib import import_module
from pathlib import Path

from tunrel.version import VERSION

__version__ = VERSION

_MODULES = {
    alias.name: line.module
    for line in ast.parse(Path(__file__).with_suffix(".pyi").read_bytes()).body
    if isinstance(line, ast.ImportFrom) and line.module
    for alias in line.names
}

__all__ = sorted(_MODULES)


def __getattr__(name: str) -> object:
    if name not in _MODULES:
        raise AttributeError(f"module 'tunrel' has no attribute {name!r}")
    return getattr(import_module(_MODULES[name]), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
