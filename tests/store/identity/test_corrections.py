"""Generated corrections of a tenth of the units. `benchmarks.corrections` runs many more."""

import pytest

from benchmarks.corrections import ROWS, measure
from benchmarks.finding_aids import HABITS


@pytest.mark.parametrize(("name", "kind"), ROWS)
def test_units_keep_their_iris_and_none_gets_that_of_another(name, kind):
    tally = measure(name, kind, seeds=range(len(HABITS)), units=60)
    failures = "\n".join(tally.failures)
    # Twins are units that the file describes in the very same words.
    assert (tally.refused, tally.wrong + tally.reused - tally.twins) == (0, 0), failures
    assert tally.kept >= 0.98 * tally.survivors > 0, failures
