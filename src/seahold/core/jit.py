"""Compiled kernels, cached on disk where the user can write.

numba drops a cached kernel when its own file changes, but not when a kernel that it calls does.
So each module's cache folder is named by a digest of its source and of the kernels it imports.
"""

from __future__ import annotations

import contextlib
import functools
import hashlib
import os
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

_Function = TypeVar("_Function", bound=Callable[..., Any])
_digests: dict[str, str] = {}


def kernel(function: _Function) -> _Function:
    """Compile `function` on its first call. Division by zero gives inf or NaN, as in numpy."""
    previous = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(_cache_root(previous) / _digest(function.__module__))
    try:
        compiled = numba.njit(cache=True, error_model="numpy")(function)
    finally:
        numba.config.CACHE_DIR = previous
    return cast(_Function, compiled)


def _digest(module_name: str) -> str:
    if module_name not in _digests:
        module = sys.modules[module_name]
        digest = hashlib.sha256(Path(str(module.__file__)).read_bytes())
        for name, value in sorted(vars(module).items()):
            if isinstance(value, int | float) and name.isupper():
                digest.update(repr(value).encode())
            elif (source := getattr(value, "py_func", None)) is not None:
                digest.update(_digests.get(source.__module__, "").encode())
        _digests[module_name] = digest.hexdigest()[:16]
    return _digests[module_name]


def _cache_root(chosen: str) -> Path:
    if chosen:
        return Path(chosen) / "seahold"
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    root = Path(home) / "seahold"
    with contextlib.suppress(OSError):
        root.mkdir(parents=True, exist_ok=True)
    return root if os.access(root, os.W_OK) else Path(_scratch().name)


@functools.cache
def _scratch() -> tempfile.TemporaryDirectory[str]:
    """A private folder for this process, where the user has no writable cache."""
    return tempfile.TemporaryDirectory(prefix="seahold-")
