"""Which column gives which field: as the user chose, by a known header, or by its words and its cells."""

import re

from deap_tsp.errors import InputError
from deap_tsp.formats.day.headers.chosen import ADDRESS_FIELDS, STOP_FIELDS, find_chosen
from deap_tsp.formats.day.headers.known import FLEET_RULES, STOPS, find_columns, parse_header
from deap_tsp.formats.day.headers.words import POSITION_WORDS, has_word
from deap_tsp.formats.day.records import Settings
from deap_tsp.formats.day.stops.by_words import TIMING, assign_by_words
from deap_tsp.formats.day.stops.sheet import Sheet
from deap_tsp.messages import option, within

# These may as well head a date, a town or "yes"; they bound a window only if they hold times.
VAGUE = set(
    "ready open opening early start from von desde deadline due duedate close end to slot hours".split()
)
_MAY_BE_A_TIME = re.compile(r"[0-9] ?(?::[0-9]|h|[ap]\.?m)|^[0-9.,]+$")
_ALSO_SIZES = {"lat": "breedte", "lon": "lengte"}  # which may as well be those of a parcel
_OF_A_PLAN = {"vehicle", "arrival", "wait", "departure", "late", "plan_notes"}
_BREAK_OF_A_PLAN = re.compile("break(_[0-9])?_(begin|end)")
_PLACE_FORMS = ("lat", "lon"), ("position",), ("x", "y")


def assign_fields(sheet: Sheet, settings: Settings) -> None:
    # The parts of an address are only looked up, and so stay free to name the stops.
    for choice in (each for each in settings.choices if each.field in {*STOP_FIELDS} - {*ADDRESS_FIELDS}):
        column = find_chosen(sheet.header, choice)
        sheet.settled.add(column)
        sheet.units[column] = choice.unit
        if choice.field != "carry":
            sheet.fields[choice.field + choice.number] = column
    if {"order", "arrival", "departure", "row"} <= set(sheet.header):  # a plan, whose times are results
        results = (text in _OF_A_PLAN or _BREAK_OF_A_PLAN.fullmatch(text) for text in sheet.header)
        sheet.settled |= {column for column, is_result in enumerate(results) if is_result}
    _by_known_headers(sheet)
    _fleet_rules(sheet, settings)
    assign_by_words(sheet, settings.start.day if settings.start else None)
    _positions(sheet)


def _by_known_headers(sheet: Sheet) -> None:
    headers = [""] * len(sheet.header)
    for column in sheet.free():
        if not _belies_its_header(sheet, column):
            headers[column] = sheet.header[column]
    for number in sheet.repeats():
        roles = (*TIMING, "after") if number else STOPS
        vocabulary = {role: STOPS[role] for role in roles if role + number not in sheet.fields}
        with within(f"row {sheet.header_row}"):
            found = find_columns(headers, vocabulary, number)
        sheet.fields |= {role + number: column for role, column in found.items()}


def _fleet_rules(sheet: Sheet, settings: Settings) -> None:
    """A column that cannot act is carried along, and gets a hint."""

    def acts(field: str, column: int) -> bool:
        looks = sheet.looks(column)
        if parse_header(sheet.header[column]).key not in FLEET_RULES[field] or not looks.sample:
            return False
        if field == "setup":  # which may as well be a kind of job
            return bool(sheet.parsed(column).unit) or (looks.durations and not looks.of_the_clock)
        if field == "vehicle" and not settings.lists_vehicles:  # so many alike go by their numbers
            return settings.has_vehicles and not any(map(str.isalpha, "".join(looks.sample)))
        return field == "fetch_at" or settings.lists_vehicles

    for field, can_act in {"skills": settings.lists_vehicles, "vehicle": settings.has_vehicles}.items():
        if field in sheet.fields and not can_act:
            chosen = sheet.option(field, sheet.fields[field])
            raise InputError(f"{chosen} needs a table in {option('vehicles')}")
    for field in (field for field in FLEET_RULES if field not in sheet.fields):
        fitting = {column for column in sheet.free() if acts(field, column)}
        headers = [text if column in fitting else "" for column, text in enumerate(sheet.header)]
        with within(f"row {sheet.header_row}"):
            sheet.fields |= find_columns(headers, FLEET_RULES)


def _belies_its_header(sheet: Sheet, column: int) -> bool:
    header, looks = parse_header(sheet.header[column]), sheet.looks(column)
    if header.key in VAGUE:
        if header.words in ("hours", "hrs") and looks.numbers:
            return True
        return not looks.times and (looks.dates or not any(map(_MAY_BE_A_TIME.search, looks.sample)))
    if header.key in STOPS["service"]:  # a kind of service, or the time of an appointment
        is_worded = (
            looks.is_limited and not looks.durations and not re.search("[0-9=#]", "".join(looks.sample))
        )
        return is_worded or (header.key == "visittime" and looks.of_the_clock and not header.unit)
    if header.key == "stop" or (header.key in STOPS["window"] and "min" in header.measures):
        return looks.data and looks.of_the_clock and not looks.ranges
    return False


def _names_axis(sheet: Sheet, column: int, axis: str) -> bool:
    if parse_header(sheet.header[column]).key == _ALSO_SIZES[axis]:
        return any(re.search("[.,][0-9]{4}", text) for text in sheet.looks(column).sample)
    return has_word(sheet.header[column], STOPS[axis])


def _positions(sheet: Sheet) -> None:
    """Of several ways to give a place, one is used and the others are carried along."""
    fields, axes = sheet.fields, {}
    for axis in ("lat", "lon"):  # as in "Customer Latitude"
        named = [each for each in sheet.free() if _names_axis(sheet, each, axis)]
        if len(found := [each for each in named if sheet.looks(each).numbers]) == 1 and axis not in fields:
            axes[axis] = found[0]
    if {"lat", "lon"} <= axes.keys() | fields.keys():
        fields |= axes
    if not sheet.has_places and "lon" not in fields:
        columns = [*sheet.free(), *([fields["name"]] if "name" in fields else [])]
        found = [each for each in columns if sheet.looks(each).positions]
        named = [each for each in found if has_word(sheet.header[each], POSITION_WORDS + STOPS["lat"])]
        # With four decimals, two numbers in a cell are nothing else.
        exact = [each for each in found if re.search("[0-9]{4}", sheet.looks(each).sample[0])]
        if len(found := named or exact) == 1:
            fields["position"] = found[0]
    chosen = {field for field, column in fields.items() if column in sheet.settled}
    forms = [form for form in _PLACE_FORMS if fields.keys() >= set(form)]
    taken = max(forms, key=lambda form: bool(chosen.intersection(form)), default=_PLACE_FORMS[0])
    for field in {field for form in _PLACE_FORMS for field in form}.difference(taken):
        fields.pop(field, None)
