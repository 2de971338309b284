"""Quasitile with a short search for the best nesting, which otherwise fills most of a test's time.

Every try of the search is a valid sheet, so a shorter one changes only how full the sheets are.
Tests of that are marked ``full_effort``. Run as a script, this file is the ``quasitile`` command.
"""

import sys

from quasitile.cli import main
from quasitile.exporters.cutting.nester import dropping

FULL_EFFORT = dropping._EFFORT


def shorten_the_search():
    dropping._EFFORT = FULL_EFFORT / 16


if __name__ == "__main__":
    shorten_the_search()
    sys.exit(main())
