from xml.sax.saxutils import quoteattr

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fondsgraph.examples import DATA
from fondsgraph.ingest.reader import ReadOptions, read
from fondsgraph.model.document import Source
from fondsgraph.model.graph import Graph
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter
from fondsgraph.ontology.labels import label_of
from fondsgraph.store.difference import changed_records, records_in


def unit(number, title, inner=""):
    attributes = f'RazinaId="2" Signatura="{number}" Naziv={quoteattr(title)}'
    return f"<RegistraturnaJedinica {attributes}>{inner}</RegistraturnaJedinica>"


def fonds(*units):
    xml = (
        '<ARHiNET xmlns="http://arhinet.arhiv.hr/ARHiNET.xsd">'
        '<RegistraturnaJedinica ImateljId="90001" RazinaId="0" Signatura="1" Naziv="Fond">'
        f"{''.join(units)}</RegistraturnaJedinica></ARHiNET>"
    )
    return read(Source("fonds.xml", xml.encode()), ReadOptions())[0].graph


def told(old, new):
    return [
        (change.kind, label_of(new if change.new else old, change.new or change.old))
        for change in changed_records(old, new, Minter())
    ]


A, B, C = unit(1, "A"), unit(2, "B"), unit(3, "C")


def test_a_new_first_sibling_changes_no_other():
    assert told(fonds(B, C), fonds(A, B, C)) == [("added", "A")]


def test_a_change_in_a_part_belongs_to_its_record():
    extent = '<KolicinaTehnickihJedinica VrstaTehnickeJediniceId="43" Kolicina="{}"/>'
    old, new = (fonds(A, unit(2, "B", extent.format(number))) for number in (1, 2))
    assert told(old, new) == [("changed", "B")]


def test_a_moved_record_is_one_change():
    (change,) = changed_records(fonds(A, B), fonds(unit(1, "A", B)), Minter())
    assert (change.old[-5:], change.new[-7:]) == ("/1/2>", "/1/1/2>")


def test_of_a_new_order_only_the_record_that_jumped_is_named():
    assert told(fonds(A, B, C), fonds(C, A, B)) == [("changed", "C")]


@given(*[st.dictionaries(st.integers(1, 9), st.sampled_from("xy"))] * 2)
def test_just_what_differs_is_told(before, after):
    old, new = (fonds(*(unit(n, f"{n}{t[n]}") for n in sorted(t))) for t in (before, after))
    expected = [("gone", f"{n}{before[n]}") for n in before.keys() - after.keys()]
    expected += [
        ("changed" if n in before else "added", f"{n}{title}")
        for n, title in after.items()
        if before.get(n) != title
    ]
    assert sorted(told(old, new)) == sorted(expected)


@pytest.mark.parametrize("file", sorted(DATA.glob("*.*")), ids=lambda file: file.name)
def test_every_unit_of_every_format_is_a_record(file):
    for document in read(Source(file.name, file.read_bytes()), ReadOptions()):
        graph = document.graph
        records = records_in(graph, Minter())
        assert records and set(graph.subjects(v.TYPE, v.RECORD_RESOURCE)) <= set(records)
        assert told(graph, graph) == []
        assert [kind for kind, _ in told(graph, Graph())] == ["gone"] * len(records)
