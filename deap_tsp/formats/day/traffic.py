"""What ``traffic`` names: a table of factors, logs of trips to learn from, or what was learned before."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, Self

from deap_tsp.errors import InputError
from deap_tsp.files import FilePath, blaming, files_in
from deap_tsp.formats.day.headers.chosen import LOG_FIELDS
from deap_tsp.formats.day.logs.applying import apply_lesson
from deap_tsp.formats.day.logs.columns import Knows, find_fields, is_chosen
from deap_tsp.formats.day.logs.lessons import Lesson, lesson_from
from deap_tsp.formats.day.logs.log import Log, joined
from deap_tsp.formats.day.logs.places import StopNames, todays_places
from deap_tsp.formats.day.logs.saved import check_lesson_path, is_saved, parse_lesson, save_lesson
from deap_tsp.formats.day.logs.table import parse_log
from deap_tsp.formats.day.logs.tracks import parse_tracks
from deap_tsp.formats.day.records import Settings, Stops, Travel
from deap_tsp.formats.day.sources.source import opened
from deap_tsp.formats.day.sources.table import Table
from deap_tsp.formats.day.travel.traffic import apply_factors, is_factors
from deap_tsp.limits import check_limit
from deap_tsp.messages import option

_MOST_FILES = 10_000


class TrafficOptions(NamedTuple):
    path: FilePath | None
    save_traffic: FilePath | None
    rule: str

    def checked(self) -> Self:
        if self.save_traffic is not None:
            if self.path is None:
                raise InputError(_nothing_to_save())
            check_lesson_path(self.save_traffic)
        return self


def apply_traffic(
    travel: Travel, options: TrafficOptions, stops: Stops, kept: list[int], settings: Settings
) -> None:
    if (path := options.path) is None:
        return
    with blaming(path):
        if travel.times.shape[2] > 1:
            raise InputError(
                f"{option('traffic')} is for a single matrix, but these travel times already vary by time"
            )
        check_limit(len(files := files_in(path)), _MOST_FILES, "files")
        if os.path.isdir(path) and not files:
            raise InputError("this folder has no files")
    knows = StopNames(stops, travel.basis).knows
    found: Log | Lesson
    if files:
        found = joined([_log_in(file, knows, settings) for file in files])
    else:
        with _opened(path, knows, settings) as content:
            if isinstance(content, Table):
                apply_factors(travel, content, settings, str(path))
                if options.save_traffic is not None:
                    raise InputError(f"these are factors, but {_nothing_to_save()}")
                return
            found = content if isinstance(content, Log) else parse_lesson(content)
    if travel.no_unit:
        raise InputError(travel.no_unit)
    with blaming(path):
        if options.rule == "step":
            raise InputError(f"under {option('rule', 'step')}, leaving later may arrive sooner; leave it out")
        if isinstance(found, Log):
            found, account = lesson_from(found, stops, kept, travel.basis, str(path))
            travel.lessons += (account,)
        apply_lesson(found, travel, todays_places(stops, kept), settings.start, str(path))
    if options.save_traffic is not None:
        save_lesson(options.save_traffic, found)


@contextmanager
def _opened(path: FilePath, knows: Knows, settings: Settings) -> Iterator[Log | Table | dict[str, Any]]:
    """A table is one of factors, and an object is learned traffic."""
    choices = [choice for choice in settings.choices if choice.field in LOG_FIELDS]

    def fields_in(table: Table) -> tuple[int, dict[str, int]] | None:
        """Factors may go 'from' 7 'to' 9 too, beside stops that have numbers for names."""
        found = find_fields(table, choices, knows)
        return found if found and ("depart" in found[1] or not is_factors(table, settings)) else None

    wanted = (lambda table: fields_in(table) is not None), partial(is_factors, settings=settings)
    with opened(
        path, settings.encoding, *wanted, from_xml=partial(parse_tracks, start=settings.start)
    ) as content:
        if isinstance(content, Table) and (header := fields_in(content)):
            settings.found.update(
                choice for choice in choices if is_chosen(choice, content.head[header[0]][1])
            )
            yield parse_log(content, *header, settings)
        elif isinstance(content, Log | Table) or (isinstance(content, dict) and is_saved(content)):
            yield content
        else:
            raise InputError(
                "traffic must be a table with the columns 'time' and 'factor' or 'congestion', "
                f"a log of trips, GPX tracks, or what {option('save_traffic')} wrote"
            )


def _log_in(path: FilePath, knows: Knows, settings: Settings) -> Log:
    with _opened(path, knows, settings) as content:
        if not isinstance(content, Log):
            raise InputError("this is no log of trips and no GPX track; take it out of the folder")
        return replace(content, fault=content.fault and f"{Path(path).name}, {content.fault}")


def _nothing_to_save() -> str:
    return f"{option('save_traffic')} keeps what is learned from trips; give {option('traffic')} a log"
