"""Runs of sheets that are alike, which the pages show only once."""

from collections.abc import Callable, Sequence
from itertools import groupby

from ....cutting.sheets import Sheet


def runs_of_sheets(
    sheets: Sequence[Sheet], names: Sequence[str], key: Callable[[Sheet], object]
) -> list[tuple[str, Sheet]]:
    """Return a title and the first sheet for each run that has one material and one ``key``.

    A title is a sheet's name, or a range such as "fat-03 to 07 (5 alike)".
    """
    runs = []
    named = zip(names, sheets, strict=True)
    for _, group in groupby(named, key=lambda pair: (pair[1].material, key(pair[1]))):
        run = list(group)
        title, first = run[0]
        if len(run) > 1:
            last_name, _ = run[-1]
            title += f" to {last_name.rpartition('-')[2]} ({len(run)} alike)"
        runs.append((title, first))
    return runs
