"""The limits that readers share."""

from deap_tsp.errors import InputError

MAX_STOPS, MAX_DAY_STOPS = 100_000, 5_000
MAX_TRAVEL_TIMES = 2**27
MAX_TERMS = 100_000  # of each kind: precedences, and closed periods
MAX_STOP_COLUMNS = 1_000
MAX_BANDS = 1_440
MAX_VEHICLES = 1_000
MAX_BREAKS, MAX_LOAD_KINDS = 8, 32  # of one vehicle
MAX_PIECEWISE_STOPS, MAX_CORNERS = 1_500, 2**25
MAX_SECONDS = 1e9


def check_limit(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise InputError(f"more {what} than the limit of {limit:,}")


def check_table_size(stops: int, steps: int) -> None:
    """Refuse a table of travel times that is too large, before it is allocated."""
    if stops * stops * steps > MAX_TRAVEL_TIMES:
        shape = f"{stops} x {stops} x {steps}"
        raise InputError(f"{shape} travel times are above the limit of {MAX_TRAVEL_TIMES}")
