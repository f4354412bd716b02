"""Numba's cache of one kernel, made safe against other processes, damaged files and full disks."""

import shutil
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from numba.core.caching import FunctionCache

_LOCK_SECONDS = 30
_UNUSED_SECONDS = 30 * 86400


def source_path(module: str) -> Path:
    return Path(__file__).parents[1].joinpath(*module.split(".")).with_suffix(".py")


class KernelStore(FunctionCache):
    """The cache only saves time, so no fault of its own may end a run."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:
            # Unpickling a damaged file may raise anything. An empty index lets the kernel be saved anew.
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        from filelock import FileLock

        # Numba numbers a kernel's versions as it saves them. Unlocked, two processes can give one number
        # to different versions, and a later run then calls the wrong code.
        folder = Path(self.cache_path).parent
        with suppress(OSError, NotImplementedError), FileLock(folder / "lock", timeout=_LOCK_SECONDS):
            super().save_overload(signature, compiled)
            _remove_old_releases(folder)


def _remove_old_releases(folder: Path) -> None:
    """Those of this module, and of any that has moved. Recent ones stay: another environment may run them."""
    for other in folder.parent.glob("*-*") if folder.parent.name == "kernels" else ():
        module = other.name.partition("-")[0]
        is_outdated = folder.name.startswith(f"{module}-") or not source_path(module).exists()
        if is_outdated and other != folder and other.stat().st_mtime < time.time() - _UNUSED_SECONDS:
            shutil.rmtree(other, ignore_errors=True)
