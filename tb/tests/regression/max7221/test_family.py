"""The tests in as1105/maxim.py, on the MAX7221."""

from tests.regression.as1105 import maxim
from tests.regression.shared import on_boards

globals().update(on_boards(maxim.boards("max7221"), maxim))
