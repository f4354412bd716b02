"""What was understood of the files, in a line or two."""

from deap_tsp.formats.day.records import Stops, Travel, VehicleList
from deap_tsp.formats.plan.clock_text import counted
from deap_tsp.messages import listed, shown

_MOST_COLUMNS, _MOST_REMARKS = 12, 6


def account_of(
    label: str, stops: Stops, kept: list[int], trips: Travel, starts: list[int]
) -> tuple[str, ...]:
    """:param starts: The stops at which vehicles start."""
    count = counted(len(kept), "stop") + (
        f" of {len(stops.names):,} rows" if len(kept) < len(stops.names) else ""
    )
    depot = f", from {listed(shown(stops.names.names[kept[stop]], 40) for stop in starts)}" if starts else ""
    day = f", {'' if stops.day.startswith('in ') else 'on '}{stops.day}" if stops.day else ""
    sentences = [f"{label}: {count}{depot}{day}"]
    sentences += [columns_taken(stops.fields)] if stops.fields else []
    if carried := [shown(title, 40) for title in stops.columns if title not in stops.fields.values()]:
        sentences.append(f"Only carried along: {listed(carried, _MOST_COLUMNS)}")
    again = [shown(stops.names.names[row], 40) for row in kept if stops.names.names[row] != stops.places[row]]
    remarks = stops.remarks[:_MOST_REMARKS]
    if more := len(stops.remarks) - len(remarks):
        remarks.append(f"{counted(more, 'more row')} passed over")
    remarks += [f"visited again: {listed(again)}"] if again else []
    sentences += [text[0].upper() + text[1:] for text in ["; ".join(remarks)] if text]
    travel = ". ".join(trips.accounts) + "." * bool(trips.accounts)
    return tuple(filter(None, [". ".join(sentences) + ".", stops.lookups, travel, *trips.lessons]))


def account_of_vehicles(fleet: VehicleList) -> str:
    count = counted(sum(vehicle.count for vehicle in fleet.rows.values()), "vehicle")
    remarks = [text[0].upper() + text[1:] for text in ["; ".join(fleet.remarks[:_MOST_REMARKS])] if text]
    return ". ".join([f"{fleet.label}: {count}", columns_taken(fleet.fields), *remarks]) + "."


def columns_taken(fields: dict[str, str]) -> str:
    taken = [
        field if field == title else f"{field} from {shown(title, 40)}" for field, title in fields.items()
    ]
    return f"Columns: {listed(taken, 2 * _MOST_COLUMNS)}"
