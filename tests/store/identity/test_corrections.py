"""Generated corrections of a tenth of the units. `benchmarks.corrections` runs many more."""

import pytest

from benchmarks.corrections import measure
from benchmarks.finding_aids import HABITS

KINDS = {
    "arhinet": ["insert", "mixed"],
    "ead-ids": ["insert", "retitle", "mixed"],
    "ead-unitids": ["insert", "retitle", "mixed"],
    "ead-bare": ["insert", "mixed"],
    "hkb": ["insert", "retitle"],
    "aes": ["retitle"],
    "nsesss": ["insert", "move", "mixed"],
    "aris": ["insert", "renumber", "mixed"],
}


@pytest.mark.parametrize(("name", "kind"), [(n, kind) for n in KINDS for kind in KINDS[n]])
def test_units_keep_their_iris_and_none_gets_that_of_another(name, kind):
    tally = measure(name, kind, seeds=range(len(HABITS)), units=100)
    failures = "\n".join(tally.failures)
    assert (tally.refused, tally.wrong, tally.reused) == (0, 0, 0), failures
    assert tally.kept >= 0.99 * tally.survivors > 0, failures
