import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

import fondsgraph
from benchmarks.nsesss_corpus import write_corpus
from tests.support import nsesss as n
from tests.support.round_trip import (
    EXAMPLES,
    OWN_XSDS,
    essence,
    findings_of,
    rows,
    through_oxigraph,
    xsd,
)

TEXT = st.text(
    st.characters(exclude_categories=["Cs", "Cc", "Cn"], include_characters="\t\n\r"), max_size=5
)
DECISIONS = st.sampled_from([n.SELECT, n.DESTROY, n.SUBMIT, n.EXCLUDE])
ENTRIES = st.builds(n.decided, TEXT, DECISIONS, TEXT) | st.builds(
    n.transferred, TEXT, TEXT, TEXT, TEXT
)


def full_list(version):
    entries = n.decided("007", n.SELECT), n.transferred("007", "0042"), n.decided("1/a", n.DESTROY)
    return n.seznam(*entries, entries[0], version=version)


def both_ways(xml, store):
    assert not store.import_(xml).errors
    return through_oxigraph(xml, "nsesss"), store.export(store.documents()[0].name).data


def ask(store, name):
    found = rows(store, (EXAMPLES / "queries" / f"nsesss-{name}.rq").read_text(encoding="utf-8"))
    return [(entity.partition("/entity/nsesss/")[2], *rest) for entity, *rest in found]


@pytest.mark.parametrize("version", n.VERSIONS)
def test_a_list_with_every_field_comes_back_in_its_version(store, version):
    xml = full_list(version)
    assert findings_of(xml) == []
    for written in both_ways(xml, store):
        assert essence(written) == essence(xml)
        xsd(OWN_XSDS / f"nsesss/nsesss-v{version}.xsd").assertValid(etree.fromstring(written))


def test_what_is_written_passes_the_official_xsds(reference, tmp_path):
    for version, schema in n.official_xsds(reference).items():
        for written in both_ways(full_list(version), fondsgraph.Store(tmp_path / str(version))):
            schema.assertValid(etree.fromstring(written))


@given(
    st.lists(ENTRIES, min_size=1, max_size=6), st.sampled_from(n.VERSIONS), TEXT, st.none() | TEXT
)
def test_generated_lists_come_back(tmp_path_factory, entries, version, originator, transfer):
    xml = n.seznam(
        *entries, version=version, identifikatorPuvodce=originator, identifikatorPrejimky=transfer
    )
    for written in both_ways(xml, fondsgraph.Store(tmp_path_factory.mktemp("store"))):
        assert essence(written) == essence(xml)


def test_the_examples_and_the_corpus_have_no_findings(tmp_path):
    files = [*EXAMPLES.glob("data/nsesss-*.xml"), *write_corpus(tmp_path, 50, per_list=20)]
    assert findings_of(*files) == []
    assert sum(file.read_bytes().count(b"<EntitaSeznamu>") for file in files) == 6 + 50


def test_a_new_entry_changes_no_other_entrys_iri():
    old, new = n.decided("1", n.SELECT), n.decided("1", n.DESTROY, source="other")
    before, after = (fondsgraph.read(n.seznam(*entries)) for entries in ([old], [new, old]))
    assert [p.rpartition("#")[2] for _, p, _ in before - after] == ["position"]


def test_the_present_state_goes_by_time_across_zones_and_versions(store):
    store.import_(
        n.seznam(n.transferred("1", "DA 1"), ID="c", datumVytvoreni="2024-06-01T00:00:00"),
        n.seznam(
            n.decided("1", n.SELECT),
            n.decided("2", n.SUBMIT),
            n.decided("3", n.SELECT),
            ID="b",
            datumVytvoreni="2024-03-12T09:00:00.5Z",
        ),
        n.seznam(
            n.decided("1", n.EXCLUDE),
            n.decided(" 2 ", n.DESTROY),
            n.decided("1", n.DESTROY, source="other"),
            version=2,
            ID="a",
            datumVytvoreni="2024-03-12T11:00:00+02:00",
        ),
        n.seznam(n.decided("1", n.DESTROY), ID="d", identifikatorPuvodce="2"),
    )
    assert ask(store, "present-state") == [
        ("00000019/ERMS/1", n.SELECT, "DA 1"),
        ("00000019/ERMS/2", n.SUBMIT, ""),
        ("00000019/ERMS/3", n.SELECT, ""),
        ("00000019/other/1", n.DESTROY, ""),
        ("2/ERMS/1", n.DESTROY, ""),
    ]
    assert [entity for entity, _ in ask(store, "awaiting-transfer")] == ["00000019/ERMS/3"]


def test_an_entity_answers_the_common_pattern_while_any_list_names_it(store):
    store.import_(n.seznam(n.decided("1", n.SELECT)), n.seznam(n.transferred("1", "9"), ID="b"))
    query = """SELECT ?title ?holder {
        ?unit a rico:RecordResource ; rico:title ?title ;
            rico:hasOrHadHolder/rico:identifier ?holder
    }"""
    for document in store.documents():
        assert rows(store, query) == [("ERMS 1", "00000019")]
        store.remove(document.name)
    assert rows(store, query) == []
