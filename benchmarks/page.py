"""Writing the benchmarks page."""

import os
import platform
import re
import textwrap
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PAGE = ROOT / "docs" / "benchmarks.rst"
FIGURES = ROOT / "docs" / "figures"


def paragraph(text: str) -> str:
    return textwrap.fill(" ".join(text.split()), 110, break_on_hyphens=False) + "\n\n"


def heading(title: str) -> str:
    return f"{title}\n{'-' * len(title)}\n\n"


def table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    lines = [[str(cell) for cell in row] for row in [header, *rows]]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    rule = ["=" * width for width in widths]
    return (
        "\n".join(
            "  ".join(cell.ljust(width) for cell, width in zip(line, widths, strict=True)).rstrip()
            for line in [rule, lines[0], rule, *lines[1:], rule]
        )
        + "\n\n"
    )


def _processor() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", cpuinfo.read_text()) if cpuinfo.exists() else None
    return named[1] if named else platform.machine()


def _introduction() -> str:
    return (
        "Benchmarks\n==========\n\n"
        + paragraph(
            """This page shows how good the package's :term:`tours <tour>` are and how fast it finds them,
            beside other solvers. Quality is given as a :term:`gap`: how far a cost lies above a reference, in
            per cent. To measure it all again, and rewrite the page:"""
        )
        + '.. code-block:: shell\n\n   pip install ".[bench,test-roads]"\n   python -m benchmarks\n\n'
        + paragraph(
            f"""That reads the instances under ``$DEAP_TSP_DATA``; the section on roads needs Python 3.12
            and Chromium. The machines are shared ones with {os.cpu_count()} cores and Numba
            {version("numba")}, and each section names its processor. Timings vary from run to run, so
            trust the ratios within a table. Times leave out compiling unless a line says otherwise."""
        )
    )


def write_section(name: str, text: str, order: Sequence[str]) -> None:
    parts = re.split(r"^\.\. _benchmark-(\w+):\n\n", PAGE.read_text() if PAGE.exists() else "", flags=re.M)
    sections = dict(zip(parts[1::2], parts[2::2], strict=True))
    sections[name] = f"{text.rstrip()}\n\nProcessor: {_processor()}."
    body = "".join(
        f".. _benchmark-{key}:\n\n{sections[key].rstrip()}\n\n" for key in order if key in sections
    )
    PAGE.write_text((_introduction() + body).rstrip() + "\n")
