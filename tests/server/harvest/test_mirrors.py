"""Random changes at one server, which mirrors by Turtle changes and by OAI-PMH must follow."""

import pytest

from tests.support.holdings import WRITERS
from tests.support.mirrors import run_mirrored


@pytest.mark.thorough(after=1)
@pytest.mark.parametrize(("seed", "format_name"), [*enumerate(WRITERS)])
def test_every_mirror_equals_the_dump_after_each_change(seed, format_name, tmp_path, monkeypatch):
    assert run_mirrored(format_name, seed, tmp_path, monkeypatch)["checks"] > 16
