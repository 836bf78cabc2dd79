"""What is written passes the official 2010 schema, and says what the record said."""

import random
import re

import pytest
from lxml import etree

import fondsgraph
from fondsgraph.examples import DATA
from tests.support.eac import found, name, of_agent, official_schema, record, record_2, written
from tests.support.ead import RICO
from tests.support.round_trip import through_oxigraph

XS = "{http://www.w3.org/2001/XMLSchema}"
VALUES = [
    "x",
    "1900",
    "195X",
    "en",
    "two words",
    "%zz[",
    "http://a.example/1",
    "true",
    "authorized",
]


def test_other_institutions_records_are_written_validly_with_all_their_words(reference):
    samples = sorted((reference / "samples" / "eac").glob("*.xml"))
    assert samples
    for sample in samples:
        root = written(sample)
        official_schema(reference).assertValid(root)
        source = etree.parse(str(sample), etree.XMLParser(remove_comments=True)).getroot()
        before, after = (set(re.findall(r"\w+", " ".join(r.itertext()))) for r in (source, root))
        assert before - after == set(), sample.name
        data = fondsgraph.convert(sample, "eac").data
        assert fondsgraph.convert(data, "eac").data == data
        assert through_oxigraph(data, "eac") == data


def test_the_example_is_valid_as_it_comes_and_as_it_goes(reference):
    example = DATA / "eac-ferry-company.xml"
    official_schema(reference, "eac-2.0.xsd").assertValid(etree.parse(str(example)))
    official_schema(reference).assertValid(written(example))


class Inventor:
    """Makes up records from the content models of the official 2.0 schema, with careless values."""

    def __init__(self, reference):
        schema = etree.parse(str(reference / "official/eac-cpf/eac-2.0.xsd")).getroot()
        self.namespace = schema.get("targetNamespace")
        self.types = {each.get("name"): each for each in schema.iterchildren(f"{XS}complexType")}
        self.root = schema.find(f"{XS}element")

    def element(self, declared, chance, depth=0):
        kind = self.types.get(declared.get("type", "").rpartition(":")[2], declared)
        element = etree.Element(f"{{{self.namespace}}}{declared.get('name')}")
        for attribute in kind.iter(f"{XS}attribute"):
            wanted = attribute.get("use") == "required" or chance.random() < 0.25
            if wanted and attribute.get("name") not in (None, "audience"):
                listed = [each.get("value") for each in attribute.iter(f"{XS}enumeration")]
                element.set(attribute.get("name"), chance.choice(listed or VALUES))
        self.fill(element, kind, chance, depth)
        element.text = None if len(element) else chance.choice(VALUES)
        return element

    def fill(self, element, model, chance, depth):
        particles = [
            p
            for p in model
            if p.tag in {XS + n for n in ("element", "sequence", "choice", "complexType")}
        ]
        for particle in [chance.choice(particles)] if model.tag == f"{XS}choice" else particles:
            least = int(particle.get("minOccurs", 1))
            most = 2 if particle.get("maxOccurs") == "unbounded" else 1
            for _ in range(least if depth > 6 else chance.randint(least, max(least, most))):
                if particle.tag == f"{XS}element":
                    element.append(self.element(particle, chance, depth + 1))
                else:
                    self.fill(element, particle, chance, depth)


def test_any_record_of_version_2_is_written_validly(reference):
    inventor = Inventor(reference)
    for seed in range(60):
        root = written(etree.tostring(inventor.element(inventor.root, random.Random(seed))))
        schema = official_schema(reference)
        assert schema.validate(root), (seed, schema.error_log)


def test_identifiers_that_2010_forbids_come_back_as_they_were(reference):
    agency = "<agencyCode>Town archive 7</agencyCode>"
    xml = record_2(number="https://ark.example/ark:/1/é 2", agency=agency)
    official_schema(reference).assertValid(written(xml))
    again = fondsgraph.convert(xml, "eac").data
    assert of_agent(again, RICO.identifier) == ["https://ark.example/ark:/1/é 2"]
    assert set(fondsgraph.read(again).subjects(RICO.name)) == set(
        fondsgraph.read(xml).subjects(RICO.name)
    )


def test_several_identities_are_one_agent_and_are_written_apart():
    second = f"<identity><entityType>person</entityType>{name('Pen Name')}</identity>"
    xml = record().replace(b"<cpfDescription>", b"<multipleIdentities><cpfDescription>")
    xml = xml.replace(
        b"</eac-cpf>",
        f"<cpfDescription>{second}</cpfDescription></multipleIdentities></eac-cpf>".encode(),
    )
    assert of_agent(xml, RICO.name) == ["Miller, Ann", "Pen Name"]
    assert found(written(xml), "//e:cpfDescription[2]//e:part") == ["Pen Name"]


def test_a_value_that_2010_forbids_is_counted():
    dates = '<existDates><date standardDate="195X">the fifties</date></existDates>'
    assert fondsgraph.convert(record_2(description=dates), "eac").not_carried == {
        "date/@standardDate": 1
    }


def test_no_type_of_entity_is_made_up():
    with pytest.raises(fondsgraph.FondsgraphError, match="requires an entityType"):
        fondsgraph.convert(record(kind=""), "eac")
