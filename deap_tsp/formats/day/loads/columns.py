"""The columns ``deliver`` and ``collect``, each with its kind of load."""

from typing import NamedTuple

from deap_tsp.errors import InputError
from deap_tsp.formats.day.headers.kinds import kind_after, nearest_kind, same_kind
from deap_tsp.formats.day.headers.known import parse_header
from deap_tsp.formats.day.headers.words import kind_of
from deap_tsp.formats.day.records import Stops
from deap_tsp.formats.day.stops.rule_columns import HEADERS, holds_numbers, only_one, usual_columns
from deap_tsp.messages import column_option, listed, option, shown
from deap_tsp.problems.rules.goods import UNNAMED

ROLES = ("deliver", "collect")
_NO_KINDS = "id no nr number ref code zip floor order day".split()
NO_UNITS = "qty quantity amount units weight".split()  # which say nothing against any one capacity


class LoadColumn(NamedTuple):
    role: str
    kind: str
    header: str

    @property
    def field(self) -> str:
        return f"{self.role} {self.kind}".strip()


def find_load_columns(stops: Stops, limited: list[str]) -> list[LoadColumn]:
    """With the kinds as the headers spell them. `limited` are the named kinds that have a capacity."""
    return [column for role in ROLES for column in _of_role(stops, role, limited)]


def _of_role(stops: Stops, role: str, limited: list[str]) -> list[LoadColumn]:
    fields = [field for field in stops.fields if field.split()[0] == role]
    if fields == [role]:
        return [_column(role, stops.fields.pop(role))]
    chosen = [LoadColumn(role, field.partition(" ")[2], stops.fields.pop(field)) for field in fields]
    found = [_column(role, header) for header in usual_columns(stops, role)]
    found += further_kinds(stops, role) if limited or not found else []
    found += [each for each in _free_columns(stops, role) if each.kind and same_kind(each.kind, limited)]
    taken = [each.kind for each in chosen]
    return chosen + [each for each in dict.fromkeys(found) if same_kind(each.kind, taken) is None]


def _column(role: str, header: str) -> LoadColumn:
    return LoadColumn(role, kind_after(header, HEADERS[role]) or UNNAMED, header)


def _free_columns(stops: Stops, role: str) -> list[LoadColumn]:
    taken = stops.settled.union(stops.fields.values())
    return [_column(role, header) for header in stops.columns if header not in taken]


def further_kinds(stops: Stops, role: str) -> list[LoadColumn]:
    """Columns with any word for their kind, as in "deliver bottles"; not "deliver to" or "deliver no"."""
    return [
        each
        for each in _free_columns(stops, role)
        if each.kind
        and parse_header(each.header).terms[:1] == (role,)
        and not any(kind_of(word) or word in _NO_KINDS for word in each.kind.split())
        and holds_numbers(stops.columns[each.header])
    ]


def matched(columns: list[LoadColumn], limited: list[str], has_unnamed_limit: bool) -> list[LoadColumn]:
    """With the kinds as the capacities spell them. What names no kind is of the only one that there is."""
    kinds, named = list(limited), []
    for column in columns:
        kind = column.kind and nearest_kind(column.kind, kinds)
        if kind is None and len(limited) == 1 and {each.kind for each in columns} <= {column.kind, UNNAMED}:
            kind = limited[0] if column.kind in NO_UNITS else None
        if kind is None:
            kinds.append(kind := column.kind)
        named.append(column._replace(kind=kind))
    used = list(dict.fromkeys(each.kind for each in named if each.kind))
    _check_capacities(named, used, limited, has_unnamed_limit)
    if len(kinds) > 1 and (bare := next((each for each in named if not each.kind), None)):
        advice = f"head it as in '{bare.role} {kinds[0]}'"
        raise InputError(
            f"the column {shown(bare.header)} may be in {listed(map(shown, kinds), last='or')}; {advice}"
        )
    named = [each._replace(kind=each.kind or (kinds or [UNNAMED])[0]) for each in named]
    for column in named:
        only_one([each.header for each in named if each.field == column.field], column.field)
    return named


def _check_capacities(
    columns: list[LoadColumn], used: list[str], limited: list[str], has_unnamed_limit: bool
) -> None:
    for kind in (kind for kind in used if limited and kind not in limited):
        header = next(each.header for each in columns if each.kind == kind)
        fault = f"the column {shown(header)} has loads in {shown(kind)}, for which there is no capacity"
        where = f"{option('capacity', f'{kind}=AMOUNT')} or a vehicles' column 'capacity {kind}'"
        raise InputError(
            f"{fault}, only for {listed(map(shown, limited))}; give one with {where}, "
            f"or else give {column_option(carry=header)}"
        )
    if has_unnamed_limit and len(used) > 1:
        headers = listed(shown(each.header) for each in columns)
        cure = f"{option('capacity', f'{used[0]}=AMOUNT')} or a column 'capacity {used[0]}'"
        raise InputError(
            f"a capacity names no kind of load, so columns {headers} must count in the same unit; "
            f"or else give one for each kind, as in {cure}"
        )
