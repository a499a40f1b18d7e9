from contextlib import ExitStack

import pytest

from support.market import Market


@pytest.fixture
def market():
    with ExitStack() as stack:
        yield lambda **settings: stack.enter_context(Market(**settings))
