"""Compiled kernels on disk, a file for each version. It only saves time, so no fault here may end a run."""

import hashlib
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba

from deap_tsp.compiler.cache import cache_root, folder_of, readable_roots, remove_old_releases, write_whole

_DIGEST_BYTES = 32


def _layout(kind: Any) -> Any:
    """Numba's name for a NamedTuple leaves out its module and the names of its fields."""
    if isinstance(kind, numba.types.BaseTuple):
        named = getattr(kind, "instance_class", tuple)
        return named.__module__, named.__name__, getattr(named, "_fields", ()), [*map(_layout, kind)]
    return str(kind)


def file_for(back_end: str, function: Callable[..., Any], arguments: tuple[Any, ...], context: Any) -> Path:
    """Within any root of the cache. The context is Numba's, for the processor that it compiles for."""
    machine = context.codegen().magic_tuple(), sys.implementation.cache_tag
    version = [*map(_layout, arguments)], machine, numba.__version__, bool(numba.config.BOUNDSCHECK)
    folder = folder_of(function, getattr(arguments[0], "instance_class", None))
    return folder / f"{back_end}-{hashlib.sha256(repr(version).encode()).hexdigest()[:24]}"


def load(file: Path) -> bytes | None:
    """None unless it is there, and whole."""
    for root in readable_roots():
        with suppress(OSError):
            stored = (root / file).read_bytes()
            if hashlib.sha256(content := stored[_DIGEST_BYTES:]).digest() == stored[:_DIGEST_BYTES]:
                return content
    return None


def save(file: Path, content: bytes) -> None:
    if root := cache_root():
        with suppress(OSError):
            write_whole(root / file, hashlib.sha256(content).digest() + content)
            remove_old_releases(root / file.parents[1])
