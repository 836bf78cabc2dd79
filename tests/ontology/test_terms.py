import gzip
import re

import pytest
import rdflib
from lxml import etree
from rdflib.namespace import OWL, RDF, RDFS, SKOS

import fondsgraph
from fondsgraph.model.terms import local_name
from fondsgraph.ontology.code_lists import code_list, code_list_names
from fondsgraph.ontology.files import code_files, ontology_files
from fondsgraph.ontology.rico import STATED
from fondsgraph.ontology.vocabulary import PREFIXES
from tests.support.arhinet import generated
from tests.support.round_trip import EXAMPLES
from tests.support.source import PACKAGE_FOLDERS, ROOT

FG, RICO = PREFIXES["fg"], PREFIXES["rico"]


@pytest.fixture(scope="module")
def ontology():
    graph = rdflib.Graph()
    for file in ontology_files():
        graph.parse(file)
    return graph


@pytest.fixture(scope="module")
def data():
    graph = fondsgraph.read(etree.tostring(generated(1, everything=True)))
    for file in (EXAMPLES / "data").iterdir():
        graph += fondsgraph.read(file)
    return graph


def names_in_data(graph, namespace):
    return {t[len(namespace) :] for triple in graph for t in triple if t.startswith(namespace)}


def names_in_files(prefix):
    files = [
        f
        for folder in PACKAGE_FOLDERS.values()
        for f in (ROOT / folder).glob("**/*")
        if f.suffix in (".py", ".ttl", ".rq")
    ]
    texts = (file.read_text(encoding="utf-8") for file in set(files))
    return {
        name for text in texts for name in re.findall(rf"\b{prefix}:([A-Za-z]\w*)(?![\w{{])", text)
    }


@pytest.mark.thorough
def test_every_rico_term_that_we_use_exists(reference, data):
    rico = rdflib.Graph().parse(
        data=gzip.decompress((reference / "official/RiC-O_1-1.rdf.gz").read_bytes()), format="xml"
    )
    used = names_in_files("rico") | names_in_data(data, RICO)
    assert len(used) > 30
    assert {
        name for name in used if (rdflib.URIRef(RICO + name), RDF.type, None) not in rico
    } == set()


def test_the_stated_terms_of_rico_are_those_that_the_formats_name(data):
    """A query for any other is rewritten."""
    files = [f for name in ("schemas", "ingest", "store") for f in (ROOT / name).glob("**/*.py")]
    texts = "".join(file.read_text(encoding="utf-8") for file in (*files, *code_files()))
    named = {*re.findall(r"\brico:([A-Za-z]+)\b", texts)} | names_in_data(data, RICO)
    only_read = {"Thing", "physicalCharacteristicsNote"}
    assert named - only_read == {local_name(each) for each in STATED}


def test_every_term_of_ours_is_declared(ontology, data):
    used = names_in_files("fg") | names_in_data(data, FG)
    assert len(used) > 50
    assert {
        name for name in used if (rdflib.URIRef(FG + name), RDF.type, None) not in ontology
    } == set()


def test_each_term_is_declared_once_with_a_label_and_a_definition(ontology):
    for term in set(ontology.subjects(RDF.type)):
        if isinstance(term, rdflib.URIRef) and term.startswith(FG):
            for needed in (RDFS.label, SKOS.definition):
                assert [text.language for text in ontology.objects(term, needed)].count(
                    "en"
                ) == 1, term


def test_properties_are_used_as_they_are_declared(ontology, data):
    for _, predicate, value in data:
        wrong = OWL.ObjectProperty if isinstance(value, rdflib.Literal) else OWL.DatatypeProperty
        assert (predicate, RDF.type, wrong) not in ontology, predicate


def test_data_has_no_blank_nodes(data):
    assert not [term for term in data.all_nodes() if isinstance(term, rdflib.BNode)]


@pytest.mark.parametrize("name", code_list_names())
def test_each_code_has_an_english_and_a_native_label(name):
    codes = code_list(name)
    assert codes.concepts
    for concept in codes.codes:
        labels = codes.graph.values(concept, f"<{SKOS.prefLabel}>")
        languages = {label.rpartition("@")[2] for label in labels}
        assert languages > {"en"}, concept
