"""After any step of a random history: nothing withheld is public, no unit went unreported, no IRI
names another unit than before, and the store equals its rebuild."""

import pytest

from tests.support.histories import run_history
from tests.support.holdings import WRITERS

SEEDS = [1, *(pytest.param(seed, marks=pytest.mark.thorough) for seed in (0, 2, 3, 4))]


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("format_name", WRITERS)
def test_a_random_history(format_name, seed, tmp_path):
    outcomes = run_history(format_name, seed, tmp_path)
    assert outcomes["added"]


@pytest.mark.parametrize(
    ("format_name", "seed"),
    [
        pytest.param("aes", 2768, id="one-equal-fact-among-few"),
        pytest.param("aes", 3884, id="a-retitled-record-takes-a-deleted-one's-file-name"),
        pytest.param("hkb", 433, id="a-namesake-of-another-year-elsewhere"),
        pytest.param("nsesss", 2907, id="saved-over-a-private-list"),
        pytest.param("nsesss", 2265, id="saved-over-a-private-list-with-its-entries"),
        pytest.param("ead", 809, id="a-private-series-becomes-a-fonds"),
        pytest.param("ead", 863, id="a-unit-returns-from-a-private-file"),
        pytest.param("arhinet", 1992, id="a-private-unit-is-moved-and-mended"),
        pytest.param("hkb", 3841, id="a-private-unit-is-copied-and-mended"),
        pytest.param("hkb", 4249, id="an-old-file-has-a-restricted-unit-by-its-old-title"),
        pytest.param("hkb", 493, id="a-copy-in-another-format-has-dates-that-are-not-read"),
        pytest.param("aes", 1880, id="a-private-case-within-a-finding-aid"),
    ],
)
@pytest.mark.thorough(after=2)
def test_a_rare_history(format_name, seed, tmp_path):
    assert run_history(format_name, seed, tmp_path, with_copies=False)["added"]
