"""The diagram of the model says what the public graph of the examples does."""

from collections import Counter

import pytest
from lxml import etree

import fondsgraph
from fondsgraph.examples import DATA
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.files import FOLDER, ontology
from fondsgraph.ontology.properties import lineage
from fondsgraph.ontology.turtle import prefixed_name
from fondsgraph.store.catalogue.compression import graph_of
from tests.support import aes, ead, hkb_fields
from tests.support.pages import client_of, page, texts
from tests.support.stores import dump_of

SVG = etree.parse(FOLDER / "model.svg").getroot()


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("examples")
    fondsgraph.Store(folder).import_(DATA)
    return folder


@pytest.fixture(scope="module")
def public(folder):
    return graph_of(dump_of(fondsgraph.Store(folder)))


def is_ours(term):
    return term.startswith(f"<{v.HOME}")


def classes_of(graph, subject):
    """RiC-O's classes must be stated outright. Of ours, a narrower one will do."""
    stated = graph.values(subject, v.TYPE)
    above = (up for each in stated for up in ontology().values(each, v.term("rdfs:subClassOf")))
    return {*map(prefixed_name, (*stated, *filter(is_ours, above)))}


def rico_terms_in(graph):
    terms = (o if p == v.TYPE else p for s, p, o in graph if "/id/" in s)
    return {name for name in map(prefixed_name, terms) if name.startswith("rico:")}


def drawn(kind):
    return [
        (each.get("data-from"), each.get("data-to"), [t.text for t in each.iter("{*}text")])
        for each in SVG.iterfind(f"*[@class='{kind}']")
    ]


def test_each_box_and_arrow_is_in_the_public_graph(public):
    stated = {
        (lower, prefixed_name(each), upper)
        for subject, predicate, value in public
        for each in (predicate, *filter(is_ours, lineage(predicate)))
        for lower in classes_of(public, subject)
        for upper in (*classes_of(public, value), None)
    }
    boxes = [names for _, _, names in drawn("class")]
    shown = {(name, p, None) for name, *properties in boxes for p in ("rdf:type", *properties)}
    arrows = {(lower, name, upper) for lower, upper, (name,) in drawn("link")}
    assert len(shown) > 30 and len(arrows) > 15
    assert (shown | arrows) - stated == set()
    assert {end for arrow in arrows for end in arrow[::2]} <= {names[0] for names in boxes}
    for lower, upper, _ in drawn("kind"):
        instances = public.subjects(v.TYPE, v.term(lower))
        assert instances
        assert all(upper in classes_of(public, each) for each in instances)


def test_each_rico_term_of_three_formats_is_drawn():
    by_format = {}
    for file in DATA.iterdir():
        graph = graph_of(fondsgraph.convert(file, "turtle").data)
        by_format.setdefault(file.name.partition("-")[0], set()).update(rico_terms_in(graph))
    counted = Counter(name for names in by_format.values() for name in names)
    common = {name for name, formats in counted.items() if formats >= 3}
    assert len(common) > 15
    assert common - {text.text for text in SVG.iter("{*}text")} == set()


def test_the_page_has_the_diagram_the_rico_terms_and_the_domains(folder, public):
    tree = page(client_of(folder), "/ontology")
    assert texts(tree, "//figure//svg//text") == [text.text for text in SVG.iter("{*}text")]
    names = "".join(f"<{name}>N</{name}>" for name in ("famname", "function", "occupation"))
    every_field = (
        hkb_fields.every_field(),
        aes.as_bytes(aes.cover()),
        ead.finding_aid("<unitid type='x'>1</unitid>", f"<controlaccess>{names}</controlaccess>"),
    )
    graphs = [public, *(graph_of(fondsgraph.convert(xml, "turtle").data) for xml in every_field)]
    stated = set().union(*map(rico_terms_in, graphs))
    assert stated - set(texts(tree, "//*[@id='rico-terms']//code")) == set()
    assert "Said of: fg:AesCase" in texts(tree, "//tr[@id='caseNumber']//small")
