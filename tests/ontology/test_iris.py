from hypothesis import given
from hypothesis import strategies as st
from pyoxigraph import Literal, NamedNode

from fondsgraph.model import terms
from fondsgraph.ontology import iris


@given(st.text() | st.sampled_from(["", ".", "..", "a/b", "1@2", "~41", "#", "%2F"]))
def test_any_identifier_makes_one_safe_segment_and_comes_back(identifier):
    iri = iris.Minter().mint("hkb", "unit", identifier)
    assert iris.above(iri) == "<http://localhost:8000/id/hkb/unit>"
    assert not {"%", "#", "@", "?"} & set(NamedNode(iri[1:-1]).value)
    assert not iri.endswith(("/.>", "/..>", "/>"))
    assert iris.identifier_in(iris.namesake(iri, 2)) == identifier


@given(st.text() | st.text(st.characters(max_codepoint=0xA0)))
def test_literals_are_written_as_oxigraph_writes_them(text):
    assert terms.literal(text) == str(Literal(text))
    assert terms.plain(terms.literal(text)) == text
