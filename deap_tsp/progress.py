"""Progress bars, on standard error."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

# Takes the share done, or None if the end cannot be foreseen, and a note to show beside the bar.
Advance = Callable[[float | None, str], None]


def is_watched() -> bool:
    return bool(sys.stderr and sys.stderr.isatty())


@contextmanager
def progress_bar(title: str, shown: bool) -> Iterator[Advance]:
    if not shown:
        yield lambda share, note: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    console, note = Console(stderr=True), TextColumn("{task.description}", markup=False)
    columns = TextColumn(title), BarColumn(), TimeElapsedColumn(), note
    # A terminal is left clean; a log keeps the bar's last state.
    with Progress(*columns, console=console, transient=console.is_terminal, redirect_stdout=False) as bar:
        task = bar.add_task("", total=None)
        yield lambda share, text: bar.update(
            task, total=None if share is None else 1, completed=share, description=text
        )
