"""Opening hours that differ by weekday, such as ``Mo-Fr 09:00-17:00; Sa 09:00-12:00``."""

import re

from deap_tsp.errors import InputError
from deap_tsp.formats.day.cells.calendar_names import weekday_readings
from deap_tsp.formats.day.cells.phrases import ALWAYS, AND, CLOCK_WORDS, CLOSED, TO
from deap_tsp.formats.day.cells.words import any_of
from deap_tsp.limits import check_limit

Week = list[list[str]]  # from Monday on, the texts that give each day's hours

_GROUPS = {
    "1111111": "daily, every day, everyday, täglich, tgl, tous les jours, 7j/7, todos los días, "
    "todos os dias, diariamente, tutti i giorni, dagelijks, alla dagar, dagligen",
    "1111100": "weekdays, weekday, m-f, wochentags, en semaine, laborables, dias úteis, werkdagen, vardagar",
    "0000011": "weekends, weekend, week-end, wochenende, fin de semana, fim de semana, helger",
    "0000000": "ph, holidays, public holidays, feiertage, jours fériés, festivos, feriados, festivi",
}
_GROUP_PATTERNS = {days: re.compile(rf"\b{any_of(phrases)}\b") for days, phrases in _GROUPS.items()}
_NO_DAY = re.compile(rf"(?<![^\W\d_])(?:{ALWAYS}|{CLOSED}|{CLOCK_WORDS})(?![^\W\d_])")
_WORD = re.compile(r"[^\W\d_]{2,}")
_BEFORE_A_DAY = re.compile(r"\b(?:on|du|dal|every) (?=[^\W\d_])")
_DAYS = "<([01]{7})>"
_SPAN = re.compile(rf"{_DAYS}\.?(?: ?[-~] ?| (?:{TO}|au|through|thru|t/m) ){_DAYS}")
_LIST = re.compile(rf"{_DAYS}\.?(?: ?[,&/+] ?| {AND} | )(?=<)")
_LONGEST = 1_000
_EDGES = " ,;:.|/()"


def weekly_hours(text: str) -> Week | None:
    """None if the `plain` text names no weekday."""
    if not _WORD.search(text) and "m-f" not in text:
        return None
    text = _BEFORE_A_DAY.sub("", text.replace("-feira", ""))
    for days, pattern in _GROUP_PATTERNS.items():
        text = pattern.sub(f"<{days}>", text)
    words = set(_WORD.findall(_NO_DAY.sub(" ", text))) - {"au", "through", "thru"}
    readings = weekday_readings(words) if words else [{}]
    if any(readings) or re.search(_DAYS, text):
        check_limit(len(text), _LONGEST, "characters in hours by weekday")
    weeks = [week for reading in readings if (week := _week(text, reading))]
    if any(week != weeks[0] for week in weeks):
        raise InputError("its weekdays differ from one language to another; write them in full")
    return weeks[0] if weeks else None


def _bits(days: set[int]) -> str:
    return "<" + "".join("01"[day in days] for day in range(7)) + ">"


def _span(found: re.Match[str]) -> str:
    first, last = found[1].find("1"), found[2].rfind("1")
    return _bits({(first + step) % 7 for step in range((last - first) % 7 + 1)})


def _week(text: str, reading: dict[str, int]) -> Week | None:
    text = _WORD.sub(lambda word: _bits({reading[word[0]]}) if word[0] in reading else word[0], text)
    pieces = re.split("((?:<[01]{7}>)+)", _LIST.sub(r"<\1>", _SPAN.sub(_span, text)))
    if len(pieces) == 1:
        return None
    groups = [
        {day for bits in re.findall(_DAYS, piece) for day in range(7) if bits[day] == "1"}
        for piece in pieces[1::2]
    ]
    between = pieces[::2]
    hours = [
        re.sub(rf"^{AND} | {AND}$|(?:^|[ ;,])(?:de|von|van)$", "", piece.strip(_EDGES)) for piece in between
    ]
    week: Week = [[] for _ in range(7)]
    if hours[0] and not hours[-1]:  # as in "9-5 Mon-Fri"
        hours, between = ["", *hours[:-1]], [""] * len(between)
    elif hours[0]:
        week = [[hours[0]] for _ in range(7)]
    if all(re.fullmatch(CLOSED, each) for each in filter(None, hours)) and any(hours):
        week = [[""] for _ in range(7)]  # "closed on Mondays" leaves the other days open
    for index, (days, own) in enumerate(zip(groups, hours[1:], strict=True)):
        # As on OpenStreetMap, a later rule replaces an earlier one, unless a comma joins them.
        adds = index and (days == groups[index - 1] or between[index].rstrip().endswith(","))
        for day in days:
            week[day] = [*week[day], own] if adds and not re.fullmatch(CLOSED, own) else [own]
    return week
