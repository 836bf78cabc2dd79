"""Random changes at one server, which mirrors of each kind and a second fondsgraph must follow."""

import pytest

from tests.support.holdings import WRITERS
from tests.support.mirrors import run_mirrored
from tests.support.relay import RelayedHistory


@pytest.mark.thorough(after=1)
@pytest.mark.parametrize(("seed", "format_name"), [*enumerate(WRITERS)])
def test_every_mirror_equals_the_dump_after_each_change(seed, format_name, tmp_path, monkeypatch):
    tally = run_mirrored(format_name, seed, tmp_path, monkeypatch, RelayedHistory)
    assert tally["checks"] > 16
    assert tally["relayed"] > 8
