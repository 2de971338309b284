"""A seeded set of runs that has every pair of option values which a command accepts together.

The values come from the declarations. A run is a dict of the options that are given. Many values
exclude each other, and a refused run tests nothing else. So each refusal is narrowed down to the
values that cause it, and later runs avoid that combination.
"""

import random
from itertools import combinations
from typing import NamedTuple

from quasitile.core.basics.options import Choice, Count, Number, Pair, Switch
from quasitile.exporters.inputs.flags import off_flag


def values_of(option):
    """The values to try, or nothing if the declaration alone does not suggest any."""
    if isinstance(option, Switch):
        return [True, False] if off_flag(option) else [True]
    if isinstance(option, Choice):
        return list(option.choices)
    if option.default is None:
        return []
    if isinstance(option, Pair):
        return [tuple(1.3 * side for side in option.default)]
    if isinstance(option, Count):
        return [option.default + 2]
    if isinstance(option, Number):
        return [1.5 * option.default or 3.0]
    return []


class Refusal(NamedTuple):
    place: object
    """Tells one cause of refusal from another."""
    names: frozenset
    """The options that the message speaks of."""


class Covering:
    """``values`` has a list for each option. The first is its usual one, often None for absent.

    ``decisive`` names the options, such as the family, that may matter to a refusal whose message
    does not speak of them.
    """

    def __init__(self, values, decisive, seed=0):
        self.values, self.decisive, self.random = values, decisive, random.Random(seed)
        self.usual = {name: own[0] for name, own in values.items()}
        settings = [(name, value) for name in values for value in values[name]]
        pairs = [pair for pair in combinations(settings, 2) if pair[0][0] != pair[1][0]]
        self.random.shuffle(pairs)
        self.pairs = len(pairs)
        self.open = {frozenset(pair): dict(pair) for pair in pairs}
        self.excluded = []
        """The pairs that are refused, even with any one option more."""
        self.causes = []
        """Each is some values that are refused together."""

    def _causes_in(self, run):
        whole = (self.usual | run).items()
        return [cause for cause in self.causes if cause.items() <= whole]

    def _start(self, pair):
        """A run with this pair, and with one more option if the pair needs another."""
        causes = self._causes_in(pair)
        if not causes:
            return pair
        for name in causes[0]:
            for value in [] if name in pair else self.values[name]:
                if not self._causes_in(pair | {name: value}):
                    return pair | {name: value}
        return None

    def _new_pairs(self, run, name, value):
        return sum(frozenset([(name, value), other]) in self.open for other in run.items())

    def _filled(self, run):
        """Add the value of each other option that makes the most new pairs."""
        names = [name for name in self.values if name not in run]
        self.random.shuffle(names)
        names.sort(key=lambda name: name not in self.decisive)
        for name in names:
            values = self.random.sample(self.values[name], len(self.values[name]))
            values.sort(key=lambda value: -self._new_pairs(run, name, value))
            run = run | {name: next(v for v in values if not self._causes_in(run | {name: v}))}
        return self.usual | run

    def _learn(self, run, refusal, refusal_of):
        """Find the values that cause this refusal."""

        def is_refused(other):
            found = refusal_of(other)
            return found is not None and found.place == refusal.place

        suspects = {name: run[name] for name in run if name in (*refusal.names, *self.decisive)}
        least = self.usual | suspects if is_refused(self.usual | suspects) else dict(run)
        for name, usual in self.usual.items():
            if least[name] != usual and is_refused(least | {name: usual}):
                least[name] = usual
        needed = [name for name in least if least[name] != self.usual[name]]
        # To leave an option as it usually is can be part of the cause too.
        variants = [run]
        for name in suspects:
            if name not in needed:
                others = [least | {name: value} for value in self.values[name][1:]]
                refused = [other for other in others if is_refused(other)]
                if len(refused) < len(others):
                    needed.append(name)
                    variants += refused
        for each in (least, *variants):
            if (cause := {name: each[name] for name in needed}) not in self.causes:
                self.causes.append(cause)

    def explore(self, attempt, refusal_of, most=None):
        """Try runs until no pair is left, or ``most`` were accepted. Returns those accepted.

        Both functions take a run and return its ``Refusal``, or None. ``attempt`` also checks what
        the run makes, whereas ``refusal_of`` may stop as soon as it knows.
        """
        accepted = []
        while self.open and len(accepted) != most:
            key, pair = next(iter(self.open.items()))
            if (start := self._start(pair)) is None:
                self.excluded.append(self.open.pop(key))
            elif refusal := attempt(run := self._filled(start)):
                self._learn(run, refusal, refusal_of)
            else:
                accepted.append(run)
                for covered in combinations(run.items(), 2):
                    self.open.pop(frozenset(covered), None)
        return accepted
