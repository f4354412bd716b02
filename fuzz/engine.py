"""One process of Atheris: ``python -m fuzz.engine TARGET FOLDER [libFuzzer's options]``."""

import gc
import sys
import traceback
from pathlib import Path
from random import Random
from types import FunctionType

import atheris

from deap_tsp.compiler.tiers import always_compile
from fuzz.mutations import mutate
from fuzz.targets import TARGETS, check

# Only the readers guide the search: Numba cannot compile instrumented code.
_GUIDING = ("deap_tsp.formats.", "deap_tsp.runtime.checkpoint", "deap_tsp.analysis.trials")
_GUIDING += ("deap_tsp.evolution.stored_statistics", "deap_tsp.roads.gazetteers")


def main() -> None:
    name, folder, *options = sys.argv[1:]
    target, home = TARGETS[name], Path(folder)

    def run(data: bytes) -> None:
        try:
            check(target, data, home)
        except Exception as error:
            _keep(error, data, home / "faults")

    always_compile()
    # Compile and import now, or that would count as a hang.
    for seed in target.seeds:
        run(seed)
    for each in gc.get_objects():
        if type(each) is FunctionType and each.__globals__.get("__name__", "").startswith(_GUIDING):
            if "<" not in each.__code__.co_qualname and each.__code__.co_filename.endswith(".py"):
                atheris.instrument_func(each)
    atheris.Setup([sys.argv[0], *options], run, custom_mutator=_mutate)
    atheris.Fuzz()


def _mutate(data: bytes, most: int, seed: int) -> bytes:
    rng = Random(seed)
    return mutate(data, rng)[:most] if rng.random() < 0.6 else atheris.Mutate(data, most)


def _keep(error: Exception, data: bytes, faults: Path) -> None:
    """The shortest input for each place that fails. Going on finds what lies behind a shallow fault."""
    place = traceback.extract_tb(error.__traceback__)[-1]
    file = faults / f"{type(error).__name__}-{Path(place.filename).stem}-{place.lineno}"
    if not file.exists() or len(data) < file.stat().st_size:
        file.write_bytes(data)
        file.with_suffix(".txt").write_text("".join(traceback.format_exception(error)), errors="replace")


if __name__ == "__main__":
    main()
