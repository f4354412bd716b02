"""Where compiled kernels are kept: a folder for each, named by a hash of all the source that it may use."""

import hashlib
import os
import re
import shutil
import stat
import tempfile
import time
import uuid
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from deap_tsp.user_cache import user_cache

_PACKAGE = Path(__file__).parents[1]
_IMPORT = re.compile(rb"^from deap_tsp\.([\w.]+) import", re.MULTILINE)
_BACK_ENDS = "compiler.plain", "compiler.native.kernels"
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


def write_whole(file: Path, content: bytes) -> None:
    """Other processes see all of it or nothing. Other users may read it, as in a container, but not write."""
    for folder in reversed(file.parents):
        if not folder.is_dir():
            folder.mkdir(mode=0o755, exist_ok=True)
    # On Windows, `tempfile` tries name after name without end in a folder that refuses it.
    scratch = file.with_name(uuid.uuid4().hex[:16])
    try:
        scratch.touch(mode=0o644, exist_ok=False)
        scratch.write_bytes(content)
        scratch.replace(file)
    finally:
        scratch.unlink(missing_ok=True)


def _is_writable(folder: Path) -> bool:
    try:
        write_whole(trial := folder / uuid.uuid4().hex[:16], b"")
        trial.unlink()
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
def _roots() -> tuple[list[Path], Path | None]:
    """The places that are read-only, and the first after them that is not. The installation is never one."""
    read_only: list[Path] = []
    named = os.environ.get("NUMBA_CACHE_DIR")
    for root in [Path(named), user_cache()] if named else [user_cache()]:
        if _is_writable(root / "kernels"):
            return read_only, root
        read_only.append(root)
    return read_only, _private_temporary_folder()


def cache_root() -> Path | None:
    """Where new kernels go. None if there is nowhere to write, and then every run compiles them."""
    return _roots()[1]


def readable_roots() -> list[Path]:
    read_only, writable = _roots()
    return [*read_only, writable] if writable else read_only


@cache
def folder_of(kernel: Callable[..., Any], kind: type | None) -> Path:
    """Within any root, by the class of its first argument."""
    module = kernel.__module__.removeprefix("deap_tsp.")
    release = hashlib.sha256(b"".join(map(_source_hash, (module, *_BACK_ENDS)))).hexdigest()[:16]
    name = f"{kernel.__name__}-{kind.__name__}" if kind and issubclass(kind, tuple) else kernel.__name__
    return Path("kernels", f"{module}-{release}", name)


def is_stored(kernel: Callable[..., Any], kind: type | None) -> bool:
    return any(os.path.isdir(root / folder_of(kernel, kind)) for root in readable_roots())


def remove_old_releases(current: Path) -> None:
    """Those of this module, and of any that has moved. Recent ones stay: another environment may run them."""
    for other in current.parent.glob("*-*"):
        module = other.name.partition("-")[0]
        is_outdated = current.name.startswith(f"{module}-") or not _source_path(module).exists()
        if is_outdated and other != current and other.stat().st_mtime < time.time() - _UNUSED_SECONDS:
            shutil.rmtree(other, ignore_errors=True)
