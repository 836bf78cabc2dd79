import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

import fondsgraph
from benchmarks.hkb_corpus import write_corpus
from fondsgraph.ingest.reader import ReadOptions, read
from fondsgraph.model.document import Source
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas.hkb import FORMAT
from fondsgraph.schemas.mapping import Group
from tests.support import hkb, hkb_fields
from tests.support.round_trip import EXAMPLES, OWN_XSDS, essence, through_oxigraph, xsd

EXAMPLE_FILES = sorted((EXAMPLES / "data").glob("hkb-*.xml"))
TEXTS = st.text(" \t\n\r<>&\"'\\/#%~@.aČđ😀", max_size=6)


@st.composite
def occurrences(draw, field):
    """Repeats and empty texts included, and identifiers that need not be unique or known."""
    element = hkb_fields.new_element(field.name)
    if isinstance(field.type, Group):
        for inner in field.type.fields:
            times = draw(st.integers(int(inner.required), 3 if inner.repeats else 1))
            element.extend(draw(occurrences(inner)) for _ in range(times))
    elif field.type.kind == "text":
        element.text = draw(TEXTS)
    elif field.type.kind in ("term", "reference"):
        element.text = draw(TEXTS).strip() or "x"
    else:
        element.text = hkb_fields.valid_text(field, draw(st.integers(0, 1)))
    return element


def check_round_trips(xml, store):
    assert essence(through_oxigraph(xml, "hkb")) == essence(xml)
    (imported,) = store.import_(xml).imported
    written = store.export(imported.document.name)
    assert not written.not_carried
    assert essence(written.data) == essence(xml)


def test_every_field_comes_back(store):
    check_round_trips(hkb_fields.every_field(), store)


@pytest.mark.parametrize("file", EXAMPLE_FILES, ids=lambda file: file.name)
def test_the_examples_come_back(file, store):
    check_round_trips(file.read_bytes(), store)
    xsd(OWN_XSDS / "hkb/hkb.xsd").assertValid(etree.parse(str(file)))


def test_an_empty_document_comes_back(store):
    check_round_trips(f'<HKB xmlns="{hkb.NAMESPACE}"/>'.encode(), store)


@settings(max_examples=20)
@given(st.lists(st.sampled_from(hkb_fields.ROOT.fields).flatmap(occurrences), max_size=4))
def test_generated_documents_come_back(tmp_path_factory, entities):
    root = hkb_fields.new_element("HKB")
    root.extend(entities)
    store = fondsgraph.Store(tmp_path_factory.mktemp("store"))
    check_round_trips(etree.tostring(root, encoding="utf-8"), store)


def test_the_benchmark_corpus_is_valid_and_comes_back(tmp_path, store):
    write_corpus(tmp_path / "corpus", 130, per_file=50)
    files = sorted((tmp_path / "corpus").iterdir())
    assert sum(len(etree.parse(str(file)).getroot()) for file in files) == 130
    assert fondsgraph.validate(*files).findings == ()
    check_round_trips(files[-1].read_bytes(), store)


def test_rdf_imports_as_its_xml_does(store):
    xml = hkb_fields.every_field()
    turtle = fondsgraph.convert(xml, "turtle", base_iri="https://other.example/").data
    (imported,) = store.import_(turtle).imported
    assert (imported.findings, imported.not_carried) == ((), {})
    assert essence(store.export(imported.document.name).data) == essence(xml)


def test_a_title_changed_in_the_turtle_changes_the_xml():
    turtle = fondsgraph.convert(hkb.document(hkb.unit("U")), "turtle").data
    changed = fondsgraph.convert(turtle.replace(b'"Naziv U"', b'"Novi"'), "hkb").data
    assert etree.fromstring(changed).findtext("*/{*}Naziv") == "Novi"


def test_deriving_again_changes_nothing():
    (document,) = read(Source("all.xml", hkb_fields.every_field()), ReadOptions())
    before = list(document.graph)
    FORMAT.derive(document.graph, Minter())
    FORMAT.mark_for_rules(document.graph)
    assert list(document.graph) == before
