"""Both embedded engines give one answer, and DuckDB gives it wherever it can."""

from collections import Counter

from tests.support.differential import verdicts


def test_seeded_queries_over_untidy_graphs_get_the_same_answers(tmp_path):
    found = list(verdicts(range(150, 350), tmp_path))
    assert [(seed, query) for seed, verdict, query in found if verdict == "different"] == []
    tally = Counter(verdict for _, verdict, _ in found)
    assert tally["same"] > 70
    assert tally["same"] + tally["same, and empty"] > 170
