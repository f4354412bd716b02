"""The command's options. Nothing heavy is imported until there is work to do, so that help is instant."""

import logging
import sys
from collections.abc import Callable
from typing import Any

import click

import deap_tsp
from deap_tsp.algorithms.signals import TERMINATED
from deap_tsp.cli.exits import INTERRUPTED, open_closed_streams, reporting_faults
from deap_tsp.cli.guard import find_clashes
from deap_tsp.cli.status_file import recording_status
from deap_tsp.errors import InputError
from deap_tsp.leaving import leave

_EXAMPLES = """\b
Examples:
  deap-tsp solve stops.csv --travel travel.csv --start 07:00 --out route.xlsx
  deap-tsp solve stops.xlsx --travel osrm.json --traffic traffic.csv --start 06:00..10:00
  deap-tsp solve stops.csv --travel 07:30=peak.csv --travel 09:15=calm.csv --start 07:00 --open
  deap-tsp solve stops.csv --speed 25 --plot route.png
  deap-tsp solve berlin52.tsp --time-limit 1 --json
  deap-tsp evaluate stops.csv --travel travel.csv --start 07:00

\b
Exit status: 0 done, 2 bad input, 3 no feasible tour found, 130 or 143 interrupted."""

_SHARED_OPTIONS = [
    click.argument("problem"),
    click.option(
        "--travel",
        multiple=True,
        metavar="[HH:MM=]FILE",
        help="Travel times: a long or square table, JSON from OSRM, openrouteservice or Valhalla, .npy, "
        "or a Lyon matrix. Repeat it, each with the time from which it holds, for one file a band.",
    ),
    click.option("--traffic", metavar="FILE", help="Factors by time of day, for a single matrix."),
    click.option(
        "--start", metavar="HH:MM", help="When the day begins. To solve, also a range: 06:00..10:00."
    ),
    click.option("--depot", metavar="NAME", help="Where the day begins. By default the first row."),
    click.option("--end", metavar="NAME", help="Where the day ends. By default back at the depot."),
    click.option("--open", "is_open", is_flag=True, help="End the day at whichever stop suits best."),
    click.option(
        "--skip", multiple=True, metavar="NAME", help="Leave out a stop, such as one already served."
    ),
    click.option("--speed", type=float, metavar="KM/H", help="Estimate travel times from the coordinates."),
    click.option("--unit", metavar="s|min|h", help="The unit of times that do not name one."),
    click.option(
        "--rule",
        type=click.Choice(["blend", "wait", "step"], case_sensitive=False),
        help="What happens between bands. By default blend, and wait for Lyon files.",
    ),
    click.option("--encoding", metavar="NAME", help="The code page of tables that are not Unicode."),
    click.option("--sheet", metavar="NAME", help="The sheet of a workbook that holds the stops."),
    click.option("--json", "as_json", is_flag=True, help="Print one JSON object and nothing else."),
    click.option(
        "--out",
        multiple=True,
        metavar="FILE",
        help="Write .csv, .tsv, .xlsx, .json, .geojson, .gpx or .tour.",
    ),
    click.option("--plot", metavar="FILE", help="Draw the day as .png, .svg or .pdf."),
]


def _shared_options(command: Callable[..., int]) -> Callable[..., int]:
    for option in reversed(_SHARED_OPTIONS):
        command = option(command)
    return command


@click.group(
    epilog=_EXAMPLES, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100}
)
@click.version_option(deap_tsp.__version__, message="deap-tsp %(version)s")
def commands() -> None:
    """Route one vehicle through many stops, with travel times that change over the day."""


@commands.command(epilog=_EXAMPLES)
@_shared_options
@click.option(
    "--every", metavar="DURATION", default="15 min", help="Between the start times of a range: 15 min."
)
@click.option(
    "--time-limit", type=click.FloatRange(min=0), metavar="SECONDS", help="By default it stops by itself."
)
@click.option(
    "--generations", type=click.IntRange(min=1), metavar="N", help="Rounds: with a seed, repeatable."
)
@click.option(
    "--seed", type=click.IntRange(min=0), metavar="N", help="By default a fresh one, which is printed."
)
@click.option("--workers", type=click.IntRange(min=1), metavar="N", default=1, help="Threads: 1.")
@click.option(
    "--islands", type=click.IntRange(min=1), metavar="N", help="One a worker, or 4 with --generations."
)
@click.option("--algorithm", metavar="NAME", default="auto", help="auto, exact, memetic, eax, sga or mga.")
@click.option("--checkpoint", metavar="FILE", help="Keep the run here; the same command resumes it.")
@click.option(
    "--status", metavar="FILE", expose_value=False, help="Write the exit status here, which SCOOP would hide."
)
def solve(**options: Any) -> int:
    """Find the best order of the stops, and time it.

    PROBLEM is a table of stops (CSV, TSV, xlsx), a square table of travel times, a TSPLIB file, or a Lyon
    instance (.dzn, or text with its matrix in --travel).
    """
    from deap_tsp.cli.solving import run_solve

    return run_solve(options)


@commands.command(epilog=_EXAMPLES)
@_shared_options
@click.option("--order", metavar="FILE", help="Names, row numbers, a .tour, or an --out or --json file.")
def evaluate(**options: Any) -> int:
    """Time a given order of the stops: by default, that of the rows.

    PROBLEM is as for solve.
    """
    from deap_tsp.cli.solving import run_evaluate

    return run_evaluate(options)


@commands.command()
@click.argument("data_set", type=click.Choice(["lyon", "tsplib"], case_sensitive=False))
def fetch(data_set: str) -> int:
    """Download a data set, and print its folder. No other command uses the network."""
    logging.basicConfig(level=logging.INFO, format="%(message)s")
    click.echo(deap_tsp.fetch(data_set))
    return 0


def _look_ahead(arguments: list[str]) -> click.Context:
    """The options as far as they can be read: a mistyped one must reach the status file too."""
    options = {
        option.name: click.Option(option.opts, multiple=option.multiple, default=option.default)
        for option in (*solve.params, *evaluate.params)
        if isinstance(option, click.Option) and not option.is_flag
    }
    lenient = click.Command(None, params=[*options.values()], add_help_option=False)
    return lenient.make_context(
        None, arguments, ignore_unknown_options=True, allow_extra_args=True, resilient_parsing=True
    )


def _run_guarded() -> int:
    ahead = _look_ahead(sys.argv[1:])
    clashes = find_clashes(ahead.params, problems=ahead.args[1:])

    def run() -> int | None:
        if clashes:
            raise InputError(next(iter(clashes.values())))
        return commands.main(prog_name="deap-tsp", standalone_mode=False)

    return recording_status(None if "status" in clashes else ahead.params["status"], run)


def main() -> None:
    open_closed_streams()
    status = reporting_faults(_run_guarded)
    # SCOOP would print a traceback on standard output, even for 0. And after a signal, an orderly exit
    # takes a quarter of a second, or crashes if a thread is still compiling.
    under_scoop = getattr(sys.modules.get("scoop"), "IS_RUNNING", False)
    if under_scoop or status in (INTERRUPTED, TERMINATED):
        leave(status)
    sys.exit(status)
