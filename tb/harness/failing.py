"""For tests of the bench itself: simulations that must fail."""

from functools import wraps

import pytest


def fails_with(pattern):
    """Above `sim_test` or `board_test`: pass only if the simulation fails with this message."""

    def decorate(test):
        @wraps(test)
        def inverted(simulate, sim_case):
            with pytest.raises(pytest.fail.Exception, match=pattern):
                test(simulate, sim_case)

        return inverted

    return decorate
