"""A bar with the time left, on standard error."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def bar(title: str, shown: bool = True, lasting: bool = False) -> Iterator[Callable[[float, float], None]]:
    """Yields a function that takes how much of how much is done. A `lasting` bar stays, also in a log."""
    from rich import progress
    from rich.console import Console

    console = Console(stderr=True, soft_wrap=True)
    columns = (*progress.Progress.get_default_columns()[:-1], progress.TimeRemainingColumn(compact=True))
    with progress.Progress(
        *columns,
        console=console,
        transient=not lasting,
        disable=not (shown and (lasting or console.is_terminal)),
        redirect_stdout=sys.stdout.isatty(),  # results that go to a file must stay there
        speed_estimate_period=120,
    ) as display:
        task = display.add_task(title, total=None)
        yield lambda done, total: display.update(task, completed=done, total=total)
