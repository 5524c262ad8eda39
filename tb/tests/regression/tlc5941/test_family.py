"""The tests in as1121/ti/, on the TLC5941."""

from tests.regression.as1121.ti import on_chip

globals().update(on_chip("tlc5941"))
