"""The command's options. Nothing heavy is imported until there is work to do, so that help is instant."""

import gc
import logging
import sys
from itertools import dropwhile
from typing import Any

import click

import deap_tsp
from deap_tsp.cli.exits import (
    BAD_INPUT,
    INTERRUPTED,
    open_closed_streams,
    recording_status,
    reporting_faults,
    say,
)
from deap_tsp.cli.guard import USUAL_EVERY, find_clashes
from deap_tsp.errors import InputError
from deap_tsp.messages import naming_options
from deap_tsp.runtime.signals import TERMINATED, exit_now

_HELP = ["-h", "--help"]
_EXAMPLES = """\b
Examples:
  deap-tsp solve stops.csv --roads town.osm.pbf --start 08:00 --out day.html
  deap-tsp solve stops.csv --roads town.osm.pbf --start "2027-03-02 07:00" --traffic trips.csv
  deap-tsp solve addresses.csv --roads town.osm.pbf --save-stops stops.csv
  deap-tsp solve stops.csv --travel travel.csv --start 07:00 --out route.xlsx
  deap-tsp solve stops.xlsx --travel osrm.json --traffic traffic.csv --start 06:00..10:00
  deap-tsp solve stops.csv --travel 07:30=peak.csv --travel 09:15=calm.csv --start 07:00 --open
  deap-tsp solve stops.csv --travel minutes.csv --distances km.csv --objective distance
  deap-tsp solve stops.csv --travel travel.csv --start 08:00 --until 17:00 --drop
  deap-tsp solve stops.csv --travel travel.csv --capacity 40 --reload 10min
  deap-tsp solve stops.csv --travel travel.csv --vehicles vans.csv --flexible-start
  deap-tsp solve stops.csv --travel travel.csv --start 08:00 --vehicles 3 --objective makespan
  deap-tsp solve stops.csv --travel travel.csv --vehicles vans.csv --objective expense
  deap-tsp solve stops.csv --speed 25 --vehicles vans.csv --out day.html --out "van-{vehicle}.html"
  deap-tsp solve stops.csv --speed 25 --vehicles vans.csv --plan day.xlsx --now 11:10 --done Clinic
  deap-tsp solve request.json --vroom
  deap-tsp solve stops.csv --speed 25 --plot route.png
  deap-tsp solve berlin52.tsp --time-limit 1 --json
  deap-tsp evaluate stops.csv --travel travel.csv --start 07:00

\b
Exit status: 0 done, 2 bad input, 3 no feasible tour found, 130 or 143 interrupted."""


def _option(name: str, metavar: str, text: str, **more: Any) -> click.Option:
    return click.Option([name], metavar=metavar, help=text, **more)


_DAY_OPTIONS = [
    click.Argument(["problem"]),
    _option(
        "--roads",
        "FILE|URL",
        "Take times, distances and shapes from real roads: an OpenStreetMap extract (.osm.pbf), or an OSRM, "
        "Valhalla or openrouteservice server. Its key goes in OSRM_API_KEY, VALHALLA_API_KEY or ORS_API_KEY.",
    ),
    click.Option(
        ["--profile"],
        type=click.Choice(["car", "bicycle", "foot"], case_sensitive=False),
        help="How the roads are travelled. By default by car.",
    ),
    _option("--bands", "HH:MM,...", "The times of day to ask Valhalla for. By default hourly from --start."),
    _option("--save-travel", "FILE", "Keep the roads' table as .csv, to use later as --travel."),
    _option(
        "--travel",
        "[HH:MM=]FILE",
        "Travel times: a long or square table, .npy, a Lyon matrix, or JSON from OSRM, openrouteservice, "
        "Valhalla, GraphHopper, Google or HERE. Repeat it, each with the time from which it holds, for "
        "one file a band.",
        multiple=True,
    ),
    _option(
        "--traffic",
        "FILE",
        "Factors or congestion levels by time of day. Or your own trips to learn from: a log with "
        "'from', 'to', 'left' and 'arrived', GPX tracks, a folder of those, or what --save-traffic wrote.",
    ),
    _option("--save-traffic", "FILE", "Keep what was learned as .json, to use later as --traffic."),
    _option(
        "--geocoder",
        "URL",
        "Send addresses to this Nominatim or Photon server, unless a map file in --roads has them.",
    ),
    _option("--save-stops", "FILE", "Write the stops with the places found, as .csv, .tsv or .xlsx."),
    _option("--distances", "FILE", "A table of km, miles or metres, if the travel times come without."),
    click.Option(
        ["--objective"],
        type=click.Choice(["duration", "driving", "distance", "makespan", "expense"], case_sensitive=False),
        help="What to make least: the length of the day (by default), the time on the road, the distance, "
        "the time until the last vehicle is done, or the vehicles' costs.",
    ),
    _option(
        "--vehicles",
        "N|FILE",
        "So many vehicles that are alike, or a table with such columns as name, count, start, end, depot, "
        "shift, capacity, break, reload, skills, max_stops, max_hours, max_km, fixed_cost, cost_per_hour, "
        "cost_per_km, speed_factor and profile. The other options give the value of an empty cell.",
    ),
    _option(
        "--start",
        "[DATE] HH:MM [ZONE]",
        "When the day begins: 08:00, or '2027-03-02 08:00 Europe/Paris'. "
        "To solve, also a range: 06:00..10:00.",
    ),
    click.Option(
        ["--flexible-start"],
        is_flag=True,
        help="Leave later if that makes the day shorter; with a range in --start, within it.",
    ),
    _option("--depot", "NAME", "Where the day begins. By default the first row."),
    _option("--end", "NAME", "Where the day ends. By default back at the depot."),
    click.Option(["--open", "is_open"], is_flag=True, help="End the day at whichever stop suits best."),
    click.Option(["--open-start"], is_flag=True, help="No depot: begin at whichever stop suits best."),
    _option("--until", "HH:MM", "The day is over by then."),
    click.Option(["--finish-in-window"], is_flag=True, help="A service must also end within its window."),
    click.Option(["--drop"], is_flag=True, help="Stops may be left out, those of least 'priority' first."),
    click.Option(
        ["--break", "break_"],
        metavar="FROM..TO=LENGTH",
        help="A break, and when it may begin: 12:00..13:00=30min. Repeat it for several.",
        multiple=True,
    ),
    _option(
        "--capacity",
        "[KIND=]AMOUNT",
        "The most on board, in the unit of the columns 'deliver' and 'collect'. Repeat it for each kind of "
        "load: kg=1200 goes with 'deliver kg'.",
        multiple=True,
    ),
    _option("--reload", "DURATION", "The vehicle may go back to the depot for more, which takes this long."),
    _option("--margin", "DURATION", "Promise to be at each stop this long before it closes."),
    _option("--plan", "FILE", "Go on from a plan that --out wrote, and say what changes."),
    _option("--now", "HH:MM", "Plan the rest of the day, from where --plan has the vehicles at this time."),
    _option(
        "--done",
        "NAME",
        "The last stop that a vehicle has finished, if it is not on time. Repeat it for each such vehicle.",
        multiple=True,
    ),
    _option(
        "--keep",
        "DURATION|order",
        "Promise each stop its time in --plan, give or take this much; or keep its vehicle and its turn.",
        multiple=True,
    ),
    _option("--skip", "NAME", "Leave out a stop, such as one that is cancelled.", multiple=True),
    _option(
        "--speed", "KM/H", "Estimate travel times from the coordinates, or from --distances.", type=float
    ),
    _option(
        "--column",
        "FIELD=HEADER",
        "Which column gives a field, if it is not found by itself: 'earliest=Opens at'.",
        multiple=True,
    ),
    _option("--unit", "s|min|h", "The unit of times that do not name one."),
    click.Option(
        ["--rule"],
        type=click.Choice(["blend", "wait", "step"], case_sensitive=False),
        help="What happens between bands. By default blend, and wait for Lyon files.",
    ),
    _option("--encoding", "NAME", "The code page of tables that are not Unicode."),
    _option("--sheet", "NAME", "The sheet of a workbook that holds the stops."),
    click.Option(["--json", "as_json"], is_flag=True, help="Print one JSON object and nothing else."),
    click.Option(
        ["--vroom"], is_flag=True, help="Print VROOM's answer to a VROOM request, and nothing else."
    ),
    _option(
        "--out",
        "FILE",
        "Write .html (a page with a map), .csv, .tsv, .xlsx, .json, .geojson, .gpx, .tour, VRPLIB's .sol or "
        "MAMUT's .sol.json. A name with {vehicle} writes a file for each: van-{vehicle}.html.",
        multiple=True,
    ),
    _option("--tiles", "URL", "Let the .html map fetch its background: https://HOST/{z}/{x}/{y}.png."),
    _option("--plot", "FILE", "Draw the day as .png, .svg or .pdf."),
]
_SEARCH_OPTIONS = [
    _option(
        "--every", "DURATION", f"Between the start times of a range: {USUAL_EVERY}.", default=USUAL_EVERY
    ),
    _option("--time-limit", "SECONDS", "By default it stops by itself.", type=click.FloatRange(min=0)),
    _option("--generations", "N", "Rounds: with a seed, repeatable.", type=click.IntRange(min=1)),
    _option("--seed", "N", "By default a fresh one, which is printed.", type=click.IntRange(min=0)),
    _option("--workers", "N", "Threads: 1.", type=click.IntRange(min=1), default=1),
    _option("--islands", "N", "One a worker, or 4 with --generations.", type=click.IntRange(min=1)),
    _option("--algorithm", "NAME", "auto, exact, memetic, eax, sga or mga.", default="auto"),
    _option("--checkpoint", "FILE", "Keep the run here; the same command resumes it."),
    _option("--status", "FILE", "Write the exit status here, which SCOOP would hide."),
]
_ORDER = _option(
    "--order",
    "FILE",
    "Names, row numbers, a .tour or .sol, an --out or --json file, or a table of 'vehicle' and 'name'.",
)


@click.group(epilog=_EXAMPLES, context_settings={"help_option_names": _HELP, "max_content_width": 100})
@click.version_option(deap_tsp.__version__, message="deap-tsp %(version)s")
def commands() -> None:
    """Route one vehicle or a fleet through many stops, with travel times that change over the day."""


@commands.command(epilog=_EXAMPLES, params=[*_DAY_OPTIONS, *_SEARCH_OPTIONS])
def solve(**options: Any) -> int:
    """Find the best order of the stops, and time it.

    PROBLEM is a file of stops (CSV, TSV, xlsx, GPX, KML, GeoJSON), a square table of travel times, a VROOM
    request, a TSPLIB, OPLib or CVRPLIB file, a Lyon instance (.dzn, or text with its matrix in --travel), or
    a fleet's benchmark: Solomon's or Li and Lim's text, VRPLIB's VRPTW, MDVRPTW, SDVRPTW or HFVRP,
    Lera-Romero's JSON or MAMUT's .vrp.json.
    """
    from deap_tsp.cli.solving import run_solve

    return run_solve(options)


@commands.command(epilog=_EXAMPLES, params=[*_DAY_OPTIONS, _ORDER])
def evaluate(**options: Any) -> int:
    """Time a given order of the stops: by default, that of --plan or of the rows. A fleet needs a file.

    PROBLEM is as for solve.
    """
    from deap_tsp.cli.solving import run_evaluate

    return run_evaluate(options)


@commands.command()
@click.argument("data_set", type=click.Choice(["lyon", "tsplib"], case_sensitive=False))
def fetch(data_set: str) -> None:
    """Download a data set, and print its folder. Only this, --roads URL and --geocoder use the network."""
    logging.basicConfig(level=logging.INFO, format="%(message)s")
    click.echo(deap_tsp.fetch(data_set))


@commands.command("compile")
def compile_kernels() -> None:
    """Compile for every kind of problem now, on all cores, and print the cache's folder."""
    from deap_tsp.cli.compiling import fill_cache

    click.echo(fill_cache())


def _look_ahead(arguments: list[str]) -> tuple[dict[str, Any], list[str], list[str]]:
    """The options as far as they can be read, the other words, and a warning for each value that is dropped.

    A mistyped option must reach the status file too.
    """
    known = [
        option
        for option in (*_DAY_OPTIONS, *_SEARCH_OPTIONS, _ORDER)
        if isinstance(option, click.Option) and not option.is_flag
    ]
    repeatable: list[click.Parameter] = [click.Option(option.opts, multiple=True) for option in known]
    context = click.Command(None, params=repeatable, add_help_option=False).make_context(
        None, arguments, ignore_unknown_options=True, allow_extra_args=True, resilient_parsing=True
    )
    options: dict[str, Any] = {}
    dropped = []
    for option, twin in zip(known, repeatable, strict=True):
        name, flag = str(twin.name), option.opts[0]
        values: tuple[str, ...] = context.params[name] or ()
        options[name] = values
        if not option.multiple:
            options[name] = values[-1] if values else None
            dropped += [
                f"{flag} takes one value, so {flag} {value} is dropped for the last, {flag} {values[-1]}"
                for value in dict.fromkeys(values)
                if value != values[-1]
            ]
    options["flexible_start"] = "--flexible-start" in context.args
    return options, context.args, dropped


def _run_guarded() -> int:
    # A -- before the subcommand does not end that one's options.
    options, words, dropped = _look_ahead(list(dropwhile(lambda word: word == "--", sys.argv[1:])))
    clashes = find_clashes(options, problems=[] if words[:1] == ["fetch"] else words[1:])

    def run() -> int | None:
        if "standard error" in clashes:
            return BAD_INPUT  # in silence, since the message would land in the input
        if clashes and not any(word in _HELP for word in words):
            raise InputError(next(iter(clashes.values())))
        for warning in dropped:
            say("warning", warning)
        return commands.main(prog_name="deap-tsp", standalone_mode=False)

    return recording_status(None if "status" in clashes else options["status"], run)


def main() -> None:
    open_closed_streams()
    with naming_options():
        status = reporting_faults(_run_guarded)
    # SCOOP would print a traceback on standard output, even for 0. And after a signal, an orderly exit
    # takes a quarter of a second, or crashes if a thread is still compiling.
    under_scoop = getattr(sys.modules.get("scoop"), "IS_RUNNING", False)
    if under_scoop or status in (INTERRUPTED, TERMINATED):
        exit_now(status)
    gc.freeze()  # or Python would go through all of Numba's objects on its way out
    sys.exit(status)
