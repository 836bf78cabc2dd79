"""Generated corrections of a tenth of the units. `benchmarks.corrections` runs many more."""

import pytest

from benchmarks.corrections import ROWS, measure
from benchmarks.finding_aids import HABITS


@pytest.mark.parametrize(("name", "kind"), ROWS)
@pytest.mark.thorough(after=2)
def test_units_keep_their_iris_and_none_gets_that_of_another(name, kind):
    tally = measure(name, kind, seeds=range(len(HABITS)), units=60)
    failures = "\n".join(tally.failures)
    assert (tally.refused, tally.wrong, tally.reused) == (0, 0, 0), failures
    assert tally.kept >= 0.98 * tally.survivors > 0, failures


@pytest.mark.parametrize(
    ("name", "kind", "seed"), [("hkb", "mixed", 17), ("aes", "retitle", 13), ("aes", "insert", 10)]
)
def test_a_unit_does_not_get_the_iri_of_one_in_the_same_words(name, kind, seed):
    tally = measure(name, kind, seeds=[seed], units=300)
    assert (tally.wrong, tally.reused) == (0, 0), "\n".join(tally.failures)
