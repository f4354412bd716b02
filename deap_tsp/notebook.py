"""Short tables, which a notebook shows in place of long values."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from html import escape
from operator import itemgetter
from typing import Any, TypeVar

Row = TypeVar("Row")
_AT_EACH_END, _LONGEST_CELL = 8, 200
# With these classes, Jupyter leaves dollar signs alone.
_TABLE = '<table class="tex2jax_ignore mathjax_ignore">'


def shortened(rows: Sequence[Row]) -> list[Row | None]:
    """Of many rows only the first and the last, with None between them."""
    is_short = len(rows) <= 2 * _AT_EACH_END + 1
    return list(rows) if is_short else [*rows[:_AT_EACH_END], None, *rows[-_AT_EACH_END:]]


def short_list(values: Sequence[Any]) -> str:
    return ", ".join("…" if each is None else str(each) for each in shortened(values))


def html_table(caption: str, rows: Sequence[Row], columns: dict[str, Callable[[Row], Any]]) -> str:
    lines = [
        _cells("td", ("…" if row is None else column(row) for column in columns.values()))
        for row in shortened(rows)
    ]
    head = f"<caption>{escape(caption)}</caption><thead><tr>{_cells('th', columns)}</tr></thead>"
    return f"{_TABLE}{head}<tbody>{''.join(f'<tr>{line}</tr>' for line in lines)}</tbody></table>"


def html_facts(facts: dict[str, Any]) -> str:
    lines = (f"<tr>{_cells('th', [name])}{_cells('td', [value])}</tr>" for name, value in facts.items())
    return f"{_TABLE}{''.join(lines)}</table>"


def schedule_line(schedule: Any) -> str:
    left_out = f", {len(schedule.left_out):,} left out" if schedule.left_out else ""
    expense = f" and expense {schedule.expense:.10g}" if schedule.expense else ""
    fault = "" if schedule.feasible else ", not feasible"
    return f"Schedule of cost {schedule.cost:.10g}{expense}{fault}{left_out}"


def html_schedule(
    schedule: Any,
    names: Sequence[str] | None = None,
    time: Callable[[float], str] = "{:.7g}".format,
    amount: Callable[[float], str] = "{:.7g}".format,
    *,
    tasks: Mapping[int, str] | None = None,
) -> str:
    """A `Schedule`, without the columns that would hold nothing. A fleet's has a table for each route.

    :param tasks: By stop, the parcels to fetch or deliver there.
    """
    remarks = list(_remarks(schedule, names.__getitem__ if names else "stop {}".format))
    below = (
        html_table("Remarks", remarks, {"about": itemgetter(0), "remark": itemgetter(1)}) if remarks else ""
    )
    if routes := getattr(schedule, "routes", ()):
        driven = shortened([route for route in routes if len(route.visits) > 1 or route.cost])
        tables = (
            "<p>…</p>"
            if each is None
            else _html_visits(each, f"{each.vehicle}: ", names, time, amount, tasks)
            for each in driven
        )
        columns: dict[str, Callable[[Any], Any]] = {"vehicle": lambda route: route.vehicle}
        columns["duration"] = lambda route: amount(route.cost) if route.cost else "not used"
        if schedule.expense:
            columns["expense"] = lambda route: route.expense
        return html_table(schedule_line(schedule), routes, columns) + "".join(tables) + below
    return _html_visits(schedule, "", names, time, amount, tasks) + below


def _remarks(schedule: Any, name: Callable[[int], str]) -> Iterator[tuple[str, str]]:
    """What the times do not show."""
    for route in getattr(schedule, "routes", [schedule]):
        vehicle = f"vehicle {getattr(route, 'vehicle', 1)}"
        for each in route.excesses:
            yield vehicle, f"passes its {each.limit} by {each.amount:.7g} {each.kind}".rstrip()
        yield from ((name(stop), f"may not be served by {vehicle}") for stop in route.misassigned)
    for before, after in schedule.broken_precedences:
        yield name(after), f"must follow {name(before)}, on one vehicle"
    yield from ((name(each.stop), f"left out: {each.reason}") for each in schedule.left_out if each.reason)


def _html_visits(
    schedule: Any,
    title: str,
    names: Sequence[str] | None,
    time: Callable[[float], str],
    amount: Callable[[float], str],
    tasks: Mapping[int, str] | None,
) -> str:
    def column(field: str, text: Callable[[Any], str]) -> Callable[[Any], str]:
        return lambda visit: text(getattr(visit, field))

    visits = schedule.visits
    columns = {"stop": column("stop", str)} | ({"name": column("stop", names.__getitem__)} if names else {})
    columns["arrival"] = column("arrival", time)
    amounts = dict.fromkeys(["wait", "setup", "service", "rest", "late"], amount)
    kinds = list(visits[0].loads or ()) if visits else []
    if len(kinds) < 2:
        amounts["load"] = "{:.7g}".format
    for field, text in amounts.items():
        if any(getattr(visit, field) for visit in visits):
            columns[field] = column(field, text)
    for kind in kinds if len(kinds) > 1 else ():
        columns[f"load {kind}"] = column("loads", partial(_load_of, kind))
    if any(visit.departure != visit.arrival for visit in visits):
        columns["departure"] = column("departure", time)
    if tasks or any(visit.reload for visit in visits):
        columns["task"] = lambda visit: "reload" if visit.reload else (tasks or {}).get(visit.stop, "")
    return html_table(title + schedule_line(schedule), visits, columns)


def _load_of(kind: str, loads: Mapping[str, float]) -> str:
    return f"{loads[kind]:.7g}"


def _cells(tag: str, values: Iterable[Any]) -> str:
    return "".join(f"<{tag}>{escape(_text(value))}</{tag}>" for value in values)


def _text(value: Any) -> str:
    text = "" if value is None else f"{value:.10g}" if isinstance(value, float) else str(value)
    return text if len(text) <= _LONGEST_CELL else f"{text[:_LONGEST_CELL]}…"
