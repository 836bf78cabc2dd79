"""After any step of a random history: nothing withheld is public, no unit went unreported, no IRI
names another unit than before, and the store equals its rebuild."""

import pytest

from tests.support.histories import run_history
from tests.support.holdings import WRITERS


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("format_name", WRITERS)
def test_a_random_history(format_name, seed, tmp_path):
    outcomes = run_history(format_name, seed, tmp_path, with_index=seed == 0)
    assert outcomes["added"]
