"""The engine agrees with the oracle on random queries."""

from collections import Counter

from tests.support.differential import agree, verdicts
from tests.support.engines import Engines
from tests.support.random_queries import QueryWriter, untidy_graph
from tests.support.standard import Standard


def test_seeded_queries_over_untidy_graphs_get_the_same_answers(tmp_path):
    found = list(verdicts(range(150, 350), tmp_path))
    assert [(seed, query) for seed, verdict, query in found if verdict[:4] != "same"] == []
    tally = Counter(verdict for _, verdict, _ in found)
    assert tally["same"] > 70
    assert tally["same"] + tally["same, and empty"] > 150


def test_the_standard_evaluator_agrees_with_oxigraph_where_no_fault_is_met(tmp_path):
    engines, compared = Engines(untidy_graph(1), tmp_path), 0
    for seed in range(100, 200):
        writer, standard = QueryWriter(seed), Standard(engines.oracle)
        query = writer.query()
        answer = standard.answer(query)
        if not standard.met:
            compared += bool(answer)
            assert agree(answer, engines.expected(query), writer.is_ordered), query
    assert compared > 30
