"""Time zones in `plain` text, by the zone database."""

import re
from collections import defaultdict
from datetime import date, datetime, time, timedelta, timezone, tzinfo
from functools import cache

from deap_tsp.errors import InputError
from deap_tsp.formats.day.cells.phrases import MIDNIGHT, NOON
from deap_tsp.messages import listed, option, shown, warn

OFFSET = "[-+][01][0-9](?::?[0-5][0-9])?(?![0-9:])"
_UTC = "z|(?:utc|gmt)(?:[-+][0-9]{1,2}(?::?[0-5][0-9])?)?"
# Only a word of an abbreviation's shape, after a time, is looked up: the database is slow to read.
AFTER_A_TIME = re.compile(
    rf"(?P<time>(?:[0-9]|{NOON}|{MIDNIGHT})(?: ?[a-z.']{{1,7}})??) ?(?P<bracket>\()?(?<![a-z])"
    rf"(?P<zone>{_UTC}|(?!tot|nlt|net)[a-z]{{2,3}}t|msk|wib|wita|mes?z)(?![a-z0-9])(?(bracket)\))"
)
_IN_THE_DATABASE = {"mez": "cet", "mesz": "cest", "brt": "-03"}
_YEARS = range(1970, 2031, 10)


def give_the_zone() -> str:
    return f"give the day's zone in {option('start')}, as in '2027-03-02 08:00 Europe/Paris'"


def region(name: str) -> tzinfo:
    from zoneinfo import ZoneInfo

    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise InputError(f"{shown(name)} is not a known time zone, such as Europe/Paris") from None


def fixed(offset: str) -> tzinfo | None:
    """From ``+01:00``, ``-0330`` or ``+1``; "" is UTC. Not by dateutil, which reads UTC+1 as -01:00."""
    padded = re.sub("^(.)(?=[0-9](?::?[0-9]{2})?$)", r"\g<1>0", offset or "Z")
    if abs(int(padded[1:3] or 0)) > 14:
        raise InputError(f"{shown(offset)} is not a time zone, such as +01:00")
    return time.fromisoformat(f"00:00{padded}").tzinfo


def named(word: str, own: tzinfo | None, today: date | None) -> tzinfo | None:
    """What a word means on a day in the zone `own`; None if it is no zone."""
    if re.fullmatch(_UTC, word):
        return fixed(word[3:])
    name = _IN_THE_DATABASE.get(word, word)
    owned = _abbreviations(own, (today or date.today()).year) if own else {}
    if name in owned:
        return own
    zones = [fixed(name)] if name[0] == "-" else list(map(timezone, sorted(_meanings().get(name, ()))))
    if len(zones) > 1:
        meanings = listed(map(str, zones), last="or")
        advice = f"write the offset, as in {zones[-1]}, or if the day is in that zone, {give_the_zone()}"
        raise InputError(f"{word.upper()!r} may be {meanings}; {advice}")
    # The database has no letters for many zones, whose people may mean their own: AST in Arabia.
    if zones and zones[0] and owned and not any(map(str.isalpha, owned)):
        if zones[0].utcoffset(None) not in owned.values():
            warn(f"{word.upper()!r} is read as {zones[0]}; if it means the zone of the start, leave it out")
    return zones[0] if zones else None


def _abbreviations(zone: tzinfo, year: int) -> dict[str, timedelta]:
    seasons = (datetime(year, month, 15, tzinfo=zone) for month in (1, 7))
    return {f"{each:%Z}".lower(): each.utcoffset() or timedelta() for each in seasons}


@cache
def _meanings() -> dict[str, set[timedelta]]:
    """Each abbreviation that is still in use, with the offsets that it has stood for."""
    from zoneinfo import available_timezones

    offsets, current = defaultdict(set), set[str]()
    for zone in map(region, available_timezones()):
        current.update(_abbreviations(zone, _YEARS[-1]))
        for year in _YEARS:
            for name, offset in _abbreviations(zone, year).items():
                offsets[name].add(offset)
    return {name: offsets[name] for name in current}
