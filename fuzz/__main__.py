"""Fuzz one reader for a time, going on after each crash. Exits with 1 if there were faults."""

import argparse
import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from fuzz.mutations import WORDS
from fuzz.seeds import ROOT
from fuzz.targets import TARGETS

_LIMITS = ["-rss_limit_mb=1500", "-malloc_limit_mb=500", "-timeout=30", "-max_len=4096", "-len_control=0"]


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m fuzz", description=__doc__)
    parser.add_argument("target", choices=TARGETS)
    parser.add_argument("seconds", type=int, help="of processor time")
    parser.add_argument("--folder", type=Path, help="for the corpus and the faults; give it again to go on")
    arguments = parser.parse_args()
    folder = (arguments.folder or Path(tempfile.mkdtemp(prefix=f"fuzz-{arguments.target}-"))).resolve()
    _prepare(folder, TARGETS[arguments.target].seeds)

    began, executions = time.monotonic(), 0
    while (left := round(arguments.seconds - _processor_seconds())) > 0:
        executions += _fuzz(arguments.target, folder, left)
    faults = sorted(file for file in (folder / "faults").iterdir() if not file.suffix)
    seconds = time.monotonic() - began
    effort = f"{seconds:.0f} s ({_processor_seconds():.0f} s of processor time)"
    print(f"{arguments.target}: {effort}, {executions} executions, {len(faults)} faults, in {folder}")
    for file in faults:
        print(file)
    return 1 if faults else 0


def _processor_seconds() -> float:
    return os.times().children_user + os.times().children_system


def _prepare(folder: Path, seeds: list[bytes]) -> None:
    for name in ("corpus", "faults"):
        (folder / name).mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(seeds):
        (folder / "corpus" / f"seed-{number}").write_bytes(seed)
    escaped = ("".join(f"\\x{byte:02x}" for byte in word) for word in WORDS if len(word) <= 64)
    (folder / "words").write_text("".join(f'"{word}"\n' for word in escaped))


def _fuzz(target: str, folder: Path, seconds: int) -> int:
    """Run until the time is up or the process dies, and return the number of executions."""
    options = [f"-max_total_time={seconds}", f"-dict={folder}/words", f"-artifact_prefix={folder}/faults/"]
    command = [sys.executable, "-m", "fuzz.engine", target, str(folder), str(folder / "corpus")]
    with (folder / "log").open("wb") as log:
        subprocess.run(
            [*command, *options, *_LIMITS, "-print_final_stats=1"], cwd=ROOT, stdout=log, stderr=log
        )
    output = (folder / "log").read_text(errors="replace")
    counts = re.findall(r"^(?:#|stat::number_of_executed_units: )([0-9]+)", output, re.MULTILINE)
    if not counts:
        sys.exit(f"the fuzzer did not start:\n{output}")
    return int(counts[-1])


if __name__ == "__main__":
    sys.exit(main())
