"""Where compiled kernels are kept: a folder for each, named by a hash of all the source that it may use."""

import hashlib
import os
import re
import shutil
import stat
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from deap_tsp.user_cache import user_cache

_PACKAGE = Path(__file__).parents[1]
_IMPORT = re.compile(rb"^from deap_tsp\.([\w.]+) import", re.MULTILINE)
_COMPILER = "compiler.native.kernels"
_UNUSED_SECONDS = 30 * 86400


def _source_path(module: str) -> Path:
    return _PACKAGE.joinpath(*module.split(".")).with_suffix(".py")


@cache
def _source_hash(module: str) -> bytes:
    """A digest of a module, named without the package, and of its imports however indirect."""
    digest = hashlib.sha256(source := _source_path(module).read_bytes())
    for imported in _IMPORT.findall(source):
        digest.update(_source_hash(imported.decode()))
    return digest.digest()


def _is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


def _private_temporary_folder() -> Path | None:
    """Cached code gets run, so a folder that another user could have filled will not do."""
    with suppress(OSError, AttributeError):
        folder = Path(tempfile.gettempdir(), f"deap-tsp-{os.getuid()}")
        folder.mkdir(mode=0o700, exist_ok=True)
        found = folder.lstat()
        if stat.S_ISDIR(found.st_mode) and found.st_uid == os.getuid() and not found.st_mode & 0o077:
            return folder
    return None


@cache
def cache_root() -> Path | None:
    """The first place that can be written to. The installation itself never is."""
    for folder in (os.environ.get("NUMBA_CACHE_DIR"), user_cache()):
        if folder and _is_writable(Path(folder) / "kernels"):
            return Path(folder)
    return _private_temporary_folder()


@cache
def folder_of(kernel: Callable[..., Any], kind: type | None) -> Path | None:
    """By the class of its first argument. None if there is nowhere to write, and then every run compiles."""
    root, module = cache_root(), kernel.__module__.removeprefix("deap_tsp.")
    release = hashlib.sha256(_source_hash(module) + _source_hash(_COMPILER)).hexdigest()[:16]
    name = f"{kernel.__name__}-{kind.__name__}" if kind and issubclass(kind, tuple) else kernel.__name__
    return root and root / "kernels" / f"{module}-{release}" / name


def is_stored(kernel: Callable[..., Any], kind: type | None) -> bool:
    folder = folder_of(kernel, kind)
    return folder is not None and folder.exists()


def remove_old_releases(current: Path) -> None:
    """Those of this module, and of any that has moved. Recent ones stay: another environment may run them."""
    for other in current.parent.glob("*-*"):
        module = other.name.partition("-")[0]
        is_outdated = current.name.startswith(f"{module}-") or not _source_path(module).exists()
        if is_outdated and other != current and other.stat().st_mtime < time.time() - _UNUSED_SECONDS:
            shutil.rmtree(other, ignore_errors=True)
