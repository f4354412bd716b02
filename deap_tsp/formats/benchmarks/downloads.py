"""Public instances: downloading them on request, and finding those already on this machine."""

import glob
import hashlib
import logging
import os
from pathlib import Path, PurePosixPath

from deap_tsp.errors import InputError
from deap_tsp.files import FilePath, write_bytes
from deap_tsp.formats.benchmarks.checksums import LYON, TSPLIB
from deap_tsp.roads.http import retrying_session
from deap_tsp.user_cache import user_cache

_TIMEOUT_SECONDS, _RETRIES = 30, 5
_PASSING_FAULTS = (408, 425, 429, 500, 502, 503, 504)
_GITHUB = "https://raw.githubusercontent.com"
_SOURCES = {
    "lyon": (f"{_GITHUB}/MiniZinc/minizinc-benchmarks/26bcd0a78433025f7b6896a6fa8caf128795760b/tdtsp", LYON),
    "tsplib": (f"{_GITHUB}/pdrozdowski/TSPLib.Net/5cb1449963fa56176c062ff806eb831dcbc07c54/TSPLIB95", TSPLIB),
}


def fetch(dataset: str, folder: FilePath | None = None, *, mirror: str | None = None) -> Path:
    """Download ``"lyon"`` or ``"tsplib"`` into `folder`, by default in the user's cache.

    Files that are there with the right checksum are kept. A busy server is asked again, up to five times.

    :param mirror: The address of a copy of the published folder.
    :returns: The folder.
    :raises InputError: If there is no such data set.
    :raises OSError: If a file cannot be downloaded or saved, or is not the published one.
    """
    if dataset not in _SOURCES:
        raise InputError(f"there is no data set {dataset!r}; choose from {', '.join(_SOURCES)}")
    published, files = _SOURCES[dataset]
    target = user_cache() / dataset if folder is None else Path(folder).expanduser()
    for remote, checksum in files.items():
        url, path = f"{(mirror or published).rstrip('/')}/{remote}", target / PurePosixPath(remote).name
        if path.is_file() and hashlib.sha256(path.read_bytes()).hexdigest() == checksum:
            continue
        try:
            target.mkdir(parents=True, exist_ok=True)
            content = _download(url)
            if hashlib.sha256(content).hexdigest() != checksum:
                raise OSError("it is not the published file: its checksum differs")
            write_bytes(path, content)
        except (OSError, InputError) as error:
            raise OSError(f"could not download {url} to {target}: {error}") from error
    return target


def _download(url: str) -> bytes:
    logging.getLogger(__name__).info("Downloading %s", url)
    with retrying_session(_RETRIES, _PASSING_FAULTS) as session:
        response = session.get(url, timeout=_TIMEOUT_SECONDS)
    response.raise_for_status()
    return response.content


def find_data(name: str) -> Path | None:
    """Find the file called `name` under ``$DEAP_TSP_DATA`` or else in the download cache; never downloads.

    :returns: Its path, or None if it is in neither.
    :raises InputError: If `name` is empty or an absolute path.
    """
    if not Path(name).name or Path(name).anchor:
        raise InputError(f"expected a file name such as 'berlin52.tsp', not {name!r}")
    own = os.environ.get("DEAP_TSP_DATA")
    roots = [Path(own).expanduser(), user_cache()] if own else [user_cache()]
    # Two levels and no more, in case the variable points at a whole home folder.
    patterns = [levels + glob.escape(name) for levels in ("", "*/", "*/*/")]
    paths = (path for root in roots for pattern in patterns for path in sorted(root.glob(pattern)))
    return next(filter(Path.is_file, paths), None)
