"""luma.led_matrix, a driver that is known to work on real MAX7219s, toggles the model's pins."""

import numpy as np
import pytest
from luma.core.interface.serial import bitbang
from luma.core.legacy import text
from luma.core.legacy.font import CP437_FONT
from luma.core.render import canvas
from luma.core.virtual import sevensegment
from luma.led_matrix.device import max7219
from PIL import Image

from ledmodels import MAX7219, MAX7221, MS, US, Waveform

pytestmark = [
    pytest.mark.parametrize("chip", [MAX7219, MAX7221]),
    pytest.mark.filterwarnings("ignore:.*getdata:DeprecationWarning"),  # luma's use of Pillow
]
DUTY_AT_7 = {MAX7219: 15 / 32, MAX7221: 8 / 16}


class Gpio:
    """What luma needs of RPi.GPIO. Each write takes a microsecond."""

    LOW, HIGH, OUT = 0, 1, "out"

    def __init__(self, model):
        self._model, self._wave = model, Waveform()
        self.port = bitbang(self, SCLK="clk", SDA="din", CE=model.latch_pin)

    def setup(self, pin, direction):
        self.output(pin, self.LOW)

    def output(self, pin, level):
        self._wave.set(pin, int(bool(level))).wait(US)

    def hold(self):
        """Let the picture stand, and return each LED's share of 20 scans."""
        model = self._model
        model.play(self._wave.wait(26 * MS))
        self._wave = Waveform()
        return model.brightness(model.now - 25 * MS, model.now)


def picture(leds):
    """luma's wiring: the nearest device is leftmost, a digit is a column, and bit 0 is on top."""
    return leds.reshape(-1, 8).T


def assert_shows(image, gpio, chip):
    lit = np.array(image, dtype=bool)
    assert lit.any()
    assert picture(gpio.hold()) == pytest.approx(lit * DUTY_AT_7[chip] / 8, abs=1e-5)


def test_text_on_four_modules(chip):
    model = chip(4)
    gpio = Gpio(model)
    drawing = canvas(max7219(gpio.port, cascaded=4))
    with drawing as draw:
        text(draw, (0, 0), "Fig7", fill="white", font=CP437_FONT)
    assert_shows(drawing.image, gpio, chip)
    model.finish()
    assert model.findings == []


@pytest.mark.parametrize("chain", [1, 3])
def test_random_pixels(chip, chain):
    model, rng = chip(chain), np.random.default_rng(chain)
    gpio = Gpio(model)
    device = max7219(gpio.port, cascaded=chain)
    for _ in range(5):
        image = Image.fromarray(rng.random((8, 8 * chain)) < 0.5)
        device.display(image)
        assert_shows(image, gpio, chip)
    model.finish()
    assert model.findings == []


def test_seven_segment_text(chip):
    model = chip(2)
    gpio = Gpio(model)
    display = sevensegment(max7219(gpio.port, cascaded=2))
    display.text = "HELP 3.14-5678290"
    gpio.hold()
    model.finish()
    assert (model.text(), model.findings) == ("HELP 3.14-5678290", [])
