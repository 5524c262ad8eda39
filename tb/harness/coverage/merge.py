"""The coverage of a whole run: the union of what its tests hit."""

from collections import Counter, defaultdict

from harness.coverage import collector_for

RECORD = "coverage"
"""The name under which a simulation records `[chip, names of bins]`."""


class MergedCoverage:
    """Counts, for each bin, the tests that hit it."""

    def __init__(self):
        self._counts = defaultdict(Counter)

    @property
    def chips(self):
        """The chips of which anything has been added."""
        return sorted(self._counts)

    def add(self, chip, hits):
        self._counts[chip].update(hits)

    def counts(self, chip):
        """Every bin of a chip, with the number of tests that hit it."""
        return {name: self._counts[chip][name] for name in collector_for(chip).bins()}

    def problems(self, chip):
        """A line for each bin that was missed, and for each hit that is no bin."""
        counts = self.counts(chip)
        missed = [f"missed {name}" for name, count in counts.items() if not count]
        return missed + [
            f"no such bin: {name}" for name in self._counts[chip] if name not in counts
        ]
