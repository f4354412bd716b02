"""From an extract to a network or an index, in child processes: a damaged file can abort one."""

import errno
import logging
import os
import re
import shutil
import signal
import sys
from collections import deque
from collections.abc import Sequence
from importlib import resources
from pathlib import Path
from subprocess import DEVNULL, PIPE, STDOUT, Popen

from deap_tsp.errors import InputError
from deap_tsp.files import FilePath
from deap_tsp.messages import option, shown
from deap_tsp.progress import Advance, is_watched, progress_bar

NETWORK, STREETS, ADDRESSES = "network.osrm", "streets.sqlite", "addresses.sqlite"
_FORMATS = {
    ".osm.pbf": rb"\0\0..\n\tOSMHeader",
    ".osm.bz2": rb"BZh",
    ".osm.gz": rb"\x1f\x8b",
    ".osm": rb"[^<]{0,8}(?:<[?!][^>]*>\s*)*<osm[\s>]",
}
# OSRM's own, but with no further networks that avoid tolls, motorways or ferries: they double the wait.
_PROFILE = """
local profile = require("stock")
local setup = profile.setup
profile.setup = function()
    local settings = setup()
    settings.excludable = nil
    return settings
end
return profile
"""
_COLOUR_OR_TIME = re.compile(r"\x1b\[[0-9;]*m|\[[-0-9T:]+\]")
_FULL_BYTES = 2**20
_KEPT_LINES, _LAST_LINES = 1000, 8
_NO_ROOM = re.compile(
    "no space left|disk is full|quota exceeded|file too large|disk i/o error", re.IGNORECASE
)
_NO_MEMORY = re.compile("bad_alloc|MemoryError")
_NO_ROADS = re.compile("no edges remaining|no snappable edges", re.IGNORECASE)

logger = logging.getLogger("deap_tsp")


def format_of(extract: Path) -> str:
    """The extension that its content calls for, by which the tools go. Call it within `blaming`."""
    if extract.exists() and not extract.is_file():
        raise InputError("an extract must be a file, not a folder or a pipe")
    with extract.open("rb") as file:
        head = file.read(4096)
    for suffix, pattern in _FORMATS.items():
        if re.match(pattern, head, re.DOTALL):
            return suffix
    what = "this is no OpenStreetMap extract" if head else "the file is empty"
    raise InputError(f"{what}; give a .osm.pbf file, or the URL of a routing server")


def build_addresses(extract: FilePath, suffix: str, folder: Path) -> None:
    script = Path(__file__).parent / "gazetteers/index_script.py"
    (source := folder / f"extract{suffix}").symlink_to(os.path.abspath(extract))
    logger.warning("deap_tsp is indexing the addresses of %s; later runs reuse that.", extract)
    with progress_bar("Indexing", is_watched()) as advance:
        status, said = _run([sys.executable, "-P", script, source, ADDRESSES], folder, advance, "addresses")
    _check_step(status, said[-_LAST_LINES:], extract, "", folder)
    source.unlink()


def build_network(extract: FilePath, suffix: str, folder: Path, profile: str) -> None:
    engine, script = Path(str(resources.files("osrm"))), Path(__file__).with_name("streets_script.py")
    (inputs := folder / "inputs").mkdir()
    (source := inputs / f"extract{suffix}").symlink_to(os.path.abspath(extract))
    (inputs / "lib").symlink_to(engine / "share/profiles/lib")
    (inputs / "stock.lua").symlink_to(engine / f"share/profiles/{profile}.lua")
    (rules := inputs / "profile.lua").write_text(_PROFILE)
    logger.warning("deap_tsp is building the road network of %s; later runs reuse it.", extract)
    with progress_bar("Building", is_watched()) as advance:

        def run(title: str, *command: str | Path) -> list[str]:
            if not is_watched():
                logger.warning("  %s", title)
            status, said = _run(command, folder, advance, title)
            _check_step(status, said[-_LAST_LINES:], extract, profile, folder)
            return said

        run("step 1 of 3: reading the streets", sys.executable, "-P", script, source, STREETS)
        finding = (engine / "bin/osrm-extract", source, "-p", rules, "-o", NETWORK)
        said = run(f"step 2 of 3: finding the {profile} roads", *finding)
        if size := _lesser_scrap_size("\n".join(said)):
            run("step 2 again, for a small map", *finding, f"--small-component-size={size}")
        run("step 3 of 3: preparing quick routes", engine / "bin/osrm-contract", NETWORK)
    shutil.rmtree(inputs)


def _lesser_scrap_size(log: str) -> int:
    """OSRM keeps stops off the scraps of road that join no other, which to it are those under 1,000 nodes.

    If that is all of a map, stops would land on car parks and on one-way streets that leave it.
    """
    nodes = re.search(r"Generated ([0-9]+) nodes.*SCC \(0 large", log, re.DOTALL)
    return min(int(nodes[1]), 1000) // 3 if nodes else 0


def _run(command: Sequence[str | Path], folder: Path, advance: Advance, title: str) -> tuple[int, list[str]]:
    """The exit status, and the last lines that were printed."""
    said: deque[str] = deque(maxlen=_KEPT_LINES)
    advance(None, title)
    with Popen(command, cwd=folder, stdin=DEVNULL, stdout=PIPE, stderr=STDOUT, errors="replace") as child:
        try:
            for line in child.stdout or ():
                if done := re.match(r" ([0-9]+)%", line):
                    advance(int(done[1]) / 100, title)
                elif text := _COLOUR_OR_TIME.sub("", line).strip(" .\n"):
                    said.append(text)
            return child.wait(), list(said)
        finally:
            child.kill()


def _check_step(status: int, said: list[str], extract: FilePath, profile: str, folder: Path) -> None:
    text, last = "\n".join(said), shown(said[-1] if said else f"exit status {status}", 200)
    # Whatever the status, since OSRM does not check every write.
    if (
        shutil.disk_usage(folder).free < _FULL_BYTES
        or status == -signal.SIGXFSZ
        or (status and _NO_ROOM.search(text))
    ):
        raise OSError(errno.ENOSPC, "the disk is full")
    if not status:
        return
    if status == -signal.SIGKILL or _NO_MEMORY.search(text):
        raise OSError("it probably ran out of memory, so try a smaller extract")
    if _NO_ROADS.search(text):
        raise InputError(f"{extract}: it has no roads for {option('profile', profile)}; it may be cut short")
    if status == os.EX_DATAERR:
        raise InputError(f"{extract}: the extract is damaged or cut short ({last}); download it again")
    raise OSError(f"it was ended by {signal.Signals(-status).name}, after {last}" if status < 0 else last)
