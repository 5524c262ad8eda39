"""The tests in as1121/family/, on the AS1112 and its variants."""

from tests.regression.as1121.family import on_chip

globals().update(on_chip("as1112"))
