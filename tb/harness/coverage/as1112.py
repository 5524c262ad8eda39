"""The AS1112's bins: the AS1121's, with its further flags and its TEST pin."""

from typing import ClassVar

from harness.coverage import as1121
from harness.coverage.collector import cross
from ledmodels import AS1112


class Coverage(as1121.Coverage):
    watched = (*as1121.Coverage.watched, "test")
    status_flags: ClassVar = tuple(AS1112.fault_inputs)
    groups: ClassVar = {
        **as1121.family_groups(AS1112, status_flags),
        "GSCLK with TEST wrong": cross([AS1112.name + variant for variant in AS1112.variants]),
    }

    def __init__(self, model, board):
        super().__init__(model, board)
        self._wrong_level = 1 - model._part.test_level

    def sample(self, frames):
        super().sample(frames)
        test = self.trace("test")
        if self._wrong_level in test.levels and self._wrong_level in test.at(self.rises("gsclk")):
            self.hit("GSCLK with TEST wrong", self.model.name + self.model.variant)

    def masked(self, start, end):
        wrong = self._wrong_level in self.trace("test").window(start, end).levels
        return wrong or super().masked(start, end)
