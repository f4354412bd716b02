"""An extract's gazetteer, from an index that is built once and kept in the cache."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager

from deap_tsp.files import FilePath
from deap_tsp.roads.building import ADDRESSES
from deap_tsp.roads.gazetteers.gazetteer import Entry, Gazetteer
from deap_tsp.roads.networks import addresses_for


@contextmanager
def gazetteer_of(extract: FilePath) -> Iterator[Gazetteer]:
    folder = addresses_for(extract)
    try:
        with closing(sqlite3.connect(f"{(folder / ADDRESSES).as_uri()}?immutable=1", uri=True)) as index:

            def entries(name: str) -> list[Entry]:
                rows = index.execute("select * from entries where name = ?", [name])
                return [
                    Entry._make([*row[:5], tuple(filter(None, row[5].split("\n"))), *row[6:], ()])
                    for row in rows
                ]

            yield Gazetteer(
                index.execute("select spelling, name from spellings").fetchall(),
                index.execute("select spelling, name from spellings where is_town").fetchall(),
                [postcode for (postcode,) in index.execute("select * from postcodes")],
                entries,
                is_whole=True,
            )
    except sqlite3.Error as error:
        raise OSError(f"the addresses in {folder} are damaged; delete that folder: {error}") from None
