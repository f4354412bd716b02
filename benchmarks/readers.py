"""Time each reader at its usual size and at ten times that, and the making of instances.

The files are random, and are written to a temporary folder.
"""

import gzip
import json
import tempfile
import timeit
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from itertools import permutations
from pathlib import Path

import numpy as np
import openpyxl

from benchmarks.page import heading, paragraph, table
from deap_tsp import TSP, draw_instance, generate_city, read_lyon, read_tour, read_tsplib, write_tour
from deap_tsp.formats.day.orders.reader import read_order
from deap_tsp.formats.day.reader import read_day

PLACES, STEPS, STEP_SECONDS = 255, 130, 360

Task = Callable[[], object]
Case = tuple[str, Task]


def write_matrix(path: Path) -> None:
    times = np.random.default_rng(0).integers(60, 3000, (PLACES * PLACES, STEPS))
    np.savetxt(path, times, fmt="%d", header=f"{PLACES} {STEPS} {STEP_SECONDS}", comments="")


def timed(label: str, task: Task, repeat: int = 5) -> list[str]:
    seconds = np.median(timeit.repeat(task, number=1, repeat=repeat))
    # In a run of its own, because tracing slows allocation.
    tracemalloc.start()
    task()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return [label, f"{seconds:.3f}", f"{peak / 1e6:.1f}"]


def random_times(*shape: int) -> np.ndarray:
    return np.random.default_rng(0).integers(600, 30_000, shape) / 10


def joined(rows: np.ndarray, separator: str = " ") -> list[str]:
    return [separator.join(f"{value:g}" for value in row) for row in rows.tolist()]


def write_lines(path: Path, *lines: str) -> Path:
    path.write_text("\n".join(lines) + "\n")
    return path


def write_sheet(path: Path, lines: list[str]) -> Path:
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for line in lines:
        sheet.append([float(cell) if cell[0].isdigit() else cell for cell in line.split(",")])
    book.save(path)
    return path


def stop_lines(size: int) -> list[str]:
    points = joined(random_times(size, 2) / 100, ",")
    return ["name,lat,lon,service_min", *(f"Stop {stop},{point},5" for stop, point in enumerate(points))]


def day_task(travel: Path, size: int) -> Task:
    stops = write_lines(travel.with_name("stops.csv"), *stop_lines(size))
    return partial(read_day, stops, travel, start="08:00", unit="s")


def benchmark_files(path: Path, scale: int) -> Iterator[Case]:
    size, side, steps = 5000 * scale, round(200 * scale**0.5), 12 * scale
    points = joined(np.column_stack([np.arange(1, size + 1), random_times(size, 2)]))
    write_lines(path, f"DIMENSION: {size}", "EDGE_WEIGHT_TYPE: EUC_2D", "NODE_COORD_SECTION", *points)
    yield f"TSPLIB, {size:,} points", partial(read_tsplib, path)
    fields = [
        "TYPE: ATSP",
        f"DIMENSION: {side}",
        "EDGE_WEIGHT_TYPE: EXPLICIT",
        "EDGE_WEIGHT_FORMAT: FULL_MATRIX",
    ]
    write_lines(path, *fields, "EDGE_WEIGHT_SECTION", *joined(random_times(side, side)))
    yield f"TSPLIB, a matrix of {side} stops", partial(read_tsplib, path)
    write_tour(path, list(range(size)))
    yield f"TSPLIB tour, {size:,} stops", partial(read_tour, path)
    write_lines(path, *map(str, range(size)))
    yield f"Order, {size:,} stops", partial(read_order, path, TSP.from_coordinates(random_times(size, 2)))
    times = random_times(50 * 50, steps).round()
    write_lines(path, f"50 {steps} 360", *joined(times))
    visits = write_lines(path.with_name("visits"), "50 0", *(f"{place} 120 0" for place in range(50)))
    yield f"Lyon text, 50 stops × {steps} steps", partial(read_lyon, visits, path)
    # The .dzn form lists the depot again as its last visit.
    visited = [*range(50), 0]
    values = joined(times.reshape(50, 50, steps)[np.ix_(visited, visited)].reshape(1, -1), ",")[0]
    write_lines(
        path,
        f"n = 50; D = {[120] * 50}; q = 0; prec = array2d(1..0,1..2,[]);",
        f"steps = {steps - 1}; l = 360; r = 0; which = []; interval = array2d(1..0,1..2,[]);",
        f"T = array3d(1..51,1..51,0..{steps - 1},[{values}]);",
    )
    yield f"Lyon .dzn, 50 stops × {steps} steps", partial(read_lyon, path)


def long_table(path: Path, size: int, bands: int) -> Case:
    trips = [
        f"Stop {a},Stop {b},{hour:02}:00" for hour in range(bands) for a, b in permutations(range(size), 2)
    ]
    times = random_times(len(trips)).tolist()
    write_lines(path, "from,to,depart,seconds", *map("{},{}".format, trips, times))
    return f"Long table, {size} stops × {bands} bands", day_task(path, size)


def day_files(path: Path, scale: int) -> Iterator[Case]:
    size = round(100 * scale**0.5)
    times = random_times(size, size)
    stops = stop_lines(50 * scale)
    yield f"Stops, CSV, {50 * scale} with an estimate", partial(read_day, write_lines(path, *stops), speed=30)
    yield f"Stops, xlsx, {50 * scale} with an estimate", partial(read_day, write_sheet(path, stops), speed=30)
    yield long_table(path, 20 if scale == 1 else 63, 24)
    square = [",".join(["seconds", *(f"Stop {stop}" for stop in range(size))])]
    square += [f"Stop {stop},{row}" for stop, row in enumerate(joined(times, ","))]
    yield f"Square table, CSV, {size} stops", day_task(write_lines(path, *square), size)
    yield f"Square table, xlsx, {size} stops", day_task(write_sheet(path, square), size)
    path.write_text(json.dumps({"code": "Ok", "durations": times.tolist()}))
    yield f"OSRM or openrouteservice, {size} stops", day_task(path, size)
    entries = [
        [{"from_index": origin, "to_index": target, "time": time} for target, time in enumerate(row)]
        for origin, row in enumerate(times.tolist())
    ]
    path.write_text(json.dumps({"sources_to_targets": entries}))
    yield f"Valhalla, verbose, {size} stops", day_task(path, size)
    with path.open("wb") as file:
        np.save(file, times)
    yield f".npy, {size} stops", day_task(path, size)


def scaling(path: Path) -> list[list[str]]:
    """Each case overwrites `path`, so it is timed before the next is made."""

    def row(case: Case, repeat: int = 3) -> list[str]:
        label, *figures = timed(*case, repeat)
        return [label, f"{path.stat().st_size / 1e6:.3f}", *figures]

    usual, tenfold = (
        [row(case) for files in (benchmark_files, day_files) for case in files(path, scale)]
        for scale in (1, 10)
    )
    return [
        *(line for pair in zip(usual, tenfold, strict=True) for line in pair),
        row(long_table(path, 200, 24), 1),
    ]


def measure() -> str:
    with tempfile.TemporaryDirectory() as folder:
        instance, matrix, packed = (Path(folder, name) for name in ("inst.txt", "matrix.txt", "matrix.gz"))
        instance.write_text("100 0\n" + "".join(f"{place} 120 0\n" for place in range(100)))
        write_matrix(matrix)
        packed.write_bytes(gzip.compress(matrix.read_bytes(), compresslevel=1))
        tasks = {
            f"Read 100 stops from a {PLACES} × {PLACES} × {STEPS} matrix": lambda: read_lyon(
                instance, matrix
            ),
            "The same, gzipped": lambda: read_lyon(instance, packed),
            "Draw 200 instances of 50 stops": lambda: [
                draw_instance(matrix, 50, seed=n).size for n in range(200)
            ],
            "Generate 1,000 stops, 24 steps": lambda: generate_city(1000),
        }
        rows = [timed(label, task) for label, task in tasks.items()]
        sizes = scaling(Path(folder, "input"))
    return (
        heading("Readers and data sets")
        + paragraph(
            """These tables show the time and memory that it takes to load a problem. In the first, the matrix
            is random, and as large as the Lyon archive's. Times are medians of 5 runs."""
        )
        + table(["Task", "Seconds", "Peak allocated, MB"], rows)
        + paragraph(
            """The second shows how each reader grows, from a file of the usual size to one of ten times that.
            Times are medians of 3 runs, but the last line is one run. An estimate from coordinates fills a
            matrix, which grows with the square of the stops."""
        )
        + table(["File", "Size, MB", "Seconds", "Peak allocated, MB"], sizes)
    )
