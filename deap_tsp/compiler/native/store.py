"""Compiled kernels on disk, a file for each version. It only saves time, so no fault here may end a run."""

import hashlib
import os
import pickle
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from numba.core.compiler import CompileResult
from numba.core.registry import cpu_target

from deap_tsp.compiler.cache import folder_of, remove_old_releases

_DIGEST_BYTES = 32


def file_for(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Path | None:
    machine = cpu_target.target_context.codegen().magic_tuple(), sys.implementation.cache_tag
    version = arguments, machine, numba.__version__, bool(numba.config.BOUNDSCHECK)
    folder = folder_of(function, getattr(arguments[0], "instance_class", None))
    return folder and folder / hashlib.sha256(repr(version).encode()).hexdigest()[:24]


def load(file: Path) -> Any:
    """None unless it is there, and whole."""
    with suppress(OSError):
        stored = file.read_bytes()
        if hashlib.sha256(content := stored[_DIGEST_BYTES:]).digest() == stored[:_DIGEST_BYTES]:
            compiled, called = pickle.loads(content)
            for function, arguments in called:
                function.kernel.compiled.result_for(arguments)
            return CompileResult._rebuild(cpu_target.target_context, *compiled)
    return None


def save(file: Path, compiled: Any, called: list[Any]) -> None:
    content = pickle.dumps((compiled._reduce(), called))
    with suppress(OSError):
        file.parent.mkdir(parents=True, exist_ok=True)
        # Other processes see all of it or nothing.
        with tempfile.TemporaryDirectory(dir=file.parent) as scratch:
            Path(scratch, file.name).write_bytes(hashlib.sha256(content).digest() + content)
            os.replace(Path(scratch, file.name), file)
        remove_old_releases(file.parents[1])
