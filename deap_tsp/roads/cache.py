"""The folder in which networks and servers' answers are kept."""

import hashlib
import json
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from deap_tsp.compiler.cache import cache_root
from deap_tsp.errors import InputError
from deap_tsp.files import write_text
from deap_tsp.user_cache import user_cache

# Long enough to plan a day and plan it again, and short enough to follow a server's map and traffic.
KEPT_SECONDS = 12 * 3600
ROUTED, GEOCODED = ".json", ".place"  # the extension of each kind of answer
_KEPT = {ROUTED: KEPT_SECONDS, GEOCODED: 30 * 86_400}  # houses do not move


def roads_folder() -> Path:
    """In the user's cache; for a user who has none, beside the kernels."""
    folder = user_cache() / "roads"
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError:
        if (spare := cache_root()) is None:
            raise
        (folder := spare / "roads").mkdir(mode=0o700, exist_ok=True)
    return folder


def digest_of(*parts: Any) -> str:
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()[:32]


def remembered(question: str, answer: Callable[[], Any], kind: str = ROUTED) -> Any:
    """The answer to the question with this digest, as JSON holds it. A cache that fails only costs time."""
    path = None
    with suppress(OSError, ValueError):
        path = roads_folder() / f"{question}{kind}"
        if not is_older(path, _KEPT[kind]):
            return json.loads(path.read_bytes())
    found = answer()
    if path:
        with suppress(InputError, OSError):
            write_text(path, json.dumps(found, separators=(",", ":")))
    return found


def forget_old_answers() -> None:
    with suppress(OSError):
        for path in roads_folder().iterdir():
            if path.suffix in _KEPT and is_older(path, _KEPT[path.suffix]):
                path.unlink()


def is_older(path: Path, seconds: float) -> bool:
    return abs(time.time() - path.stat().st_mtime) > seconds
