"""Measure, and rewrite those sections of docs/benchmarks.rst. A part, as in fleets.large, is only printed."""

import argparse
from importlib import import_module
from pathlib import Path

from benchmarks.page import write_section

SECTIONS = """start compilers traffic cities static boards constraints workdays fleets later fixed days
    parallel scale mishaps delays limits interrupts thesis own readers roads trips addresses""".split()

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument(
    "sections", nargs="*", metavar="SECTION[.PART]", help=f"of {', '.join(SECTIONS)}; by default all"
)
parser.add_argument("--anew", action="store_true", help="repeat the long runs whose results are stored")
arguments = parser.parse_args()
for name, _, part in (each.partition(".") for each in arguments.sections or SECTIONS):
    if name not in SECTIONS:
        parser.error(f"there is no section {name!r}")
    module = import_module(f"benchmarks.{name}")
    parts = {each.__name__: each for each in getattr(module, "PARTS", [])}
    if part and part not in parts:
        parser.error(f"{name} has no part {part!r}; it has {', '.join(parts) or 'none'}")
    if arguments.anew:
        Path(__file__).with_name(f"{name}.json").unlink(missing_ok=True)
    print(text := parts.get(part, module.measure)(), flush=True)
    if not part:
        write_section(name, text, SECTIONS)
