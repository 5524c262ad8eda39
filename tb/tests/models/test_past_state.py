"""A model's registers at an earlier time, which the web page shows."""

import pytest

from harness import waveforms
from ledmodels import CHIPS, US, Waveform


@pytest.mark.parametrize("chip", CHIPS)
def test_a_model_remembers_its_state_at_any_time(chip):
    model, states = CHIPS[chip](2), []
    model.play(waveforms.start(chip))
    for wave in (Waveform(), *[waveforms.frame(chip, waveforms.good_bits(chip, 2))] * 2):
        model.play(waveforms.joined(wave).wait(10 * US))
        states.append((model.now, model.state()))
    assert states[0][1] != states[1][1]
    assert [model.state_at(time) for time, _ in states] == [state for _, state in states]
