"""Seeded random options and damaged input, under a cap on memory and on each case's time.

    python scripts/fuzz.py ROUNDS [FIRST]

Every case must end in valid geometry or in a ``QuasitileError``. Unix only.
"""

import random
import resource
import signal
import sys
import tempfile
import traceback
import warnings
from collections import Counter
from collections.abc import Callable
from pathlib import Path

from fuzzing import calls, commands, jobs, readers

from quasitile.core import QuasitileError

MEMORY, SECONDS = 3 << 30, 90
CASES: dict[Callable[[random.Random, Path], None], int] = {
    jobs.puzzle: 1,
    jobs.floor: 1,
    readers.lengths: 50,
    readers.rules: 20,
    readers.rooms: 40,
    readers.patches: 40,
    readers.substitutions: 30,
    readers.sides: 10,
    commands.tiling_command: 25,
    commands.chain_command: 5,
    commands.job_command: 4,
    calls.odd_argument: 60,
    calls.round_trip: 10,
}


def run(case: Callable[[random.Random, Path], None], seed: int) -> str:
    with tempfile.TemporaryDirectory() as folder:
        signal.alarm(SECONDS)
        try:
            case(random.Random(seed), Path(folder))
        except QuasitileError as error:
            if "\n" not in str(error):
                return "refused"
            print(f"{case.__name__}, seed {seed}: a message of several lines")
        except Exception:
            print(f"{case.__name__}, seed {seed}:", traceback.format_exc(-4), flush=True)
        else:
            return "valid"
        finally:
            signal.alarm(0)
    return "failed"


def main(rounds: int, first: int = 0) -> int:
    def too_slow(*_: object) -> None:
        raise TimeoutError

    resource.setrlimit(resource.RLIMIT_DATA, (MEMORY, MEMORY))
    signal.signal(signal.SIGALRM, too_slow)
    warnings.simplefilter("error", RuntimeWarning)
    outcomes = Counter(
        (case.__name__, run(case, number * repeats + repeat))
        for number in range(first, first + rounds)
        for case, repeats in CASES.items()
        for repeat in range(repeats)
    )
    print(
        *(f"{name} {outcome}: {count}" for (name, outcome), count in sorted(outcomes.items())),
        sep="\n",
    )
    return any(outcome == "failed" for _, outcome in outcomes)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:] or ["20"])))
