"""Route one vehicle through many stops, with travel times that change over the day.

The names in ``__init__.pyi`` are the public interface; the modules that hold them are not.
"""

import sys

import lazy_loader

from deap_tsp.legacy import MovedModules

__version__ = "0.3.0"

# Names load on first use, so that a script pays only for the parts that it needs.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
sys.meta_path.append(MovedModules())

if getattr(sys.modules.get("scoop"), "IS_RUNNING", False):
    from deap_tsp.runtime.scoop.watchdog import attach

    attach()
    if not sys.modules["scoop"].IS_ORIGIN:
        from deap_tsp.runtime.scoop.worker import prepare_worker

        prepare_worker()
