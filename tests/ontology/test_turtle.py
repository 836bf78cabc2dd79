from hypothesis import given
from hypothesis import strategies as st

from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import XSD, literal, typed
from fondsgraph.ontology.turtle import BlockWriter, read_blocks, resource_blocks, turtle_body
from fondsgraph.ontology.vocabulary import term
from fondsgraph.store.catalogue.compression import graph_of

TEXTS = st.text() | st.lists(st.sampled_from([*'",\\;.\n <>a', " .\n", '"^^xsd:', ", "])).map(
    "".join
)
IRIS = st.sampled_from(
    [term("rdf:type"), term("fg:level"), term("fg:a-b"), "<http://a.example/x,y#z>"]
)
VALUES = (
    IRIS
    | TEXTS.map(literal)
    | TEXTS.map(lambda text: f"{literal(text)}@hr")
    | TEXTS.map(lambda text: f"{literal(text)}^^<{XSD}date>")
    | st.integers().map(lambda number: typed(f"{number:03}", "integer"))
)


@given(st.lists(st.tuples(IRIS, IRIS, VALUES), max_size=30))
def test_blocks_are_read_as_a_parser_reads_them(triples):
    turtle = turtle_body(Graph(triples))
    assert read_blocks(turtle).nodes == graph_of(turtle).nodes


def test_a_writer_that_has_seen_a_graph_writes_what_has_changed_since():
    title = term("rico:title")
    graph = Graph((f"<e:{name}>", title, literal(name)) for name in ("kept", "changed", "gone"))
    writer = BlockWriter()
    writer.blocks(graph)
    graph.nodes["<e:changed>"][title] = [literal("one"), literal("two"), literal("three")]
    del graph.nodes["<e:gone>"]
    assert writer.blocks(graph) == resource_blocks(graph)
    assert writer.triples == len(graph) == 4
