"""What the graph says of the agent that an authority record describes."""

import pytest
from rdflib import OWL, RDF, RDFS, SKOS, URIRef

import fondsgraph
from tests.support.eac import AGENT, name, of_agent, record, record_2
from tests.support.ead import FG, RICO

AUTHORISED = "<authorizedForm>local</authorizedForm>"


@pytest.mark.parametrize(
    "xml",
    [
        record(name("Right") + name("Other")),
        record(name("Other") + name("Right", more=AUTHORISED)),
        record(name("Other", 'localType="non autorisée"') + name("Right", 'localType="autorisée"')),
        record(name("Other", more="<alternativeForm>x</alternativeForm>") + name("Right")),
        record(
            f"{name('First')}<nameEntryParallel>{name('Other')}"
            f"{name('Right', more='<preferredForm>x</preferredForm>')}{AUTHORISED}"
            "</nameEntryParallel>"
        ),
        record_2(name("Other", 'status="alternative"') + name("Right", 'status="authorized"')),
        record_2(name("Other") + name("Right", 'preferredForm="true"')),
        record_2(
            f"<nameEntrySet>{name('Other')}"
            + name("Right", 'status="authorized"')
            + "</nameEntrySet>"
        ),
    ],
)
def test_the_authorised_form_is_preferred_and_stays_so_when_written(xml):
    for each in (xml, fondsgraph.convert(xml, "eac").data):
        assert of_agent(each, FG.preferredName) == ["Right"]
        assert {"Other", "Right"} <= set(of_agent(each, RICO.name))


def test_the_parts_of_a_name_are_joined():
    parts = "<part>Miller</part><part>Ann,</part><part>weaver</part><part>(1850-1920)</part>"
    xml = record(f"<nameEntry>{parts}</nameEntry>")
    assert of_agent(xml, RICO.name) == ["Miller, Ann, weaver (1850-1920)"]


def span(beginning="", end=""):
    return f"<dateRange><fromDate{beginning}</fromDate><toDate{end}</toDate></dateRange>"


@pytest.mark.parametrize(
    ("dates", "beginning", "end"),
    [
        (
            span(' standardDate="1802-10-18">x', ' standardDate="1873-06">y'),
            "1802-10-18",
            "1873-06",
        ),
        (span(">c. 1850", ">3. 4. 1920."), "1850", "1920-04-03"),
        (span(' standardDate="-0063">63 BC', ' standardDate="0014">14'), "-0063", "0014"),
        (span(">1200 BC", ">after 1920"), None, None),
        (span(">1850s", ' standardDate="9999-12-31">'), None, None),
        (span(' standardDate="1702">fl. 1702', ' standardDate="1719">1719'), None, None),
        (span(">tätig 1702", ">d. 1719"), None, "1719"),
        ('<date standardDate="1702/1719">active 1702-1719</date>', None, None),
        (span(' calendar="hijri">1310', ' notBefore="1950">1950 or later'), None, None),
        (span(' calendar="solar" standardDate="1310">1310', ' notBefore="1950">1950'), None, None),
        (span(' calendar="hijri" standardDate="1892">1310', ">1370 AH"), "1892", None),
        (span(' era="bce">1200', ' standardDate="1950">after 1950'), None, None),
        (span(">3 maggio 1850", ' notBefore="1900" notAfter="1910">c. 1905'), "1850-05-03", "1905"),
        ("<date>1802-1873</date>", "1802", "1873"),
        ("<date>1933/1944-02-18</date>", "1933", "1944-02-18"),
        ("<date>1995</date>", None, None),
        ('<date localType="birth" standardDate="1995"/>', "1995", None),
        ('<dateRange localType="active"><fromDate>1900</fromDate></dateRange>', None, None),
        (f"<dateSet>{span('>1950', '>1960')}{span('>1900', '>1914')}</dateSet>", "1900", "1960"),
        (f"<dateSet>{span('>1900', '>1914')}{span('>1950', '>')}</dateSet>", "1900", None),
    ],
)
def test_dates_of_existence_are_typed_by_their_precision(dates, beginning, end):
    graph = fondsgraph.read(record(description=f"<existDates>{dates}</existDates>"))
    turtle = fondsgraph.convert(record(description=f"<existDates>{dates}</existDates>"), "turtle")
    for term, date in (("beginningDate", beginning), ("endDate", end)):
        value = graph.value(URIRef(AGENT), RICO[term])
        assert (value is None) == (date is None)
        if date:
            datatype = ["gYear", "gYearMonth", "date"][date[1:].count("-")]
            assert f'rico:{term} "{date}"^^xsd:{datatype}' in turtle.data.decode()


def relation(category, attributes=""):
    entry = "<relationEntry>Other</relationEntry>"
    return f'<cpfRelation cpfRelationType="{category}" {attributes}>{entry}</cpfRelation>'


def relation_2(words, kind="corporateBody"):
    target = f'<targetEntity targetType="{kind}"><part>Other</part></targetEntity>'
    return f"<relation>{target}{words}</relation>"


@pytest.mark.parametrize(
    ("xml", "there", "back"),
    [
        (
            record(relations=relation("hierarchical-parent")),
            "isOrWasSubordinateTo",
            "hasOrHadSubordinate",
        ),
        (record(relations=relation("temporal-earlier")), "isSuccessorOf", "hasSuccessor"),
        (
            record_2(relations=relation_2("<targetRole>Successor</targetRole>")),
            "hasSuccessor",
            "isSuccessorOf",
        ),
        (
            record_2(
                relations=relation_2(
                    f'<relationType valueURI="{RICO.hasOrHadSubordinate}">x</relationType>'
                )
            ),
            "hasOrHadSubordinate",
            "isOrWasSubordinateTo",
        ),
        (
            record_2(relations=relation_2("<relationType>family</relationType>", "person")),
            "hasFamilyAssociationWith",
            "hasFamilyAssociationWith",
        ),
    ],
)
def test_a_relation_is_stated_both_ways(xml, there, back):
    assert of_agent(xml, RICO[there] / RICO.name) == ["Other"]
    assert of_agent(xml, RICO[there] / RICO[back]) == [AGENT]
    assert of_agent(xml, RICO.isAgentAssociatedWithAgent / RICO.name) == ["Other"]


def test_terms_for_persons_are_not_used_of_others():
    xml = record(
        description="<occupation><term>Weaving</term></occupation>"
        "<place><placeRole>Birth</placeRole><placeEntry>Town</placeEntry></place>",
        relations=relation("family", 'xlink:role="person"'),
        kind="family",
    )
    assert of_agent(xml, RDF.type) == [str(RICO.Agent), str(RICO.Family)]
    for term in ("hasFamilyAssociationWith", "hasOrHadOccupationOfType", "hasBirthPlace"):
        assert of_agent(xml, RICO[term]) == []
    assert of_agent(xml, FG.hasFunction / SKOS.prefLabel) == ["Weaving"]


def test_outside_identifiers_are_iris():
    article = "https://en.wikipedia.org/wiki/Example"
    xml = record(
        f"<entityId>https://register.example/7</entityId><entityId>12</entityId>{name('Ann')}",
        relations=relation("identity", f'xlink:href="{article}"')
        + '<cpfRelation xlink:arcrole="https://terms.example/#sameAs" '
        'xlink:href="https://other.example/8"/>'
        + relation("identity", 'xlink:href="https://no iri.example/&lt;"'),
    )
    assert of_agent(xml, OWL.sameAs) == ["https://other.example/8", "https://register.example/7"]
    assert of_agent(xml, RDFS.seeAlso) == [article]
    assert of_agent(xml, RICO.isAgentAssociatedWithAgent) == []


def test_a_place_has_its_own_address_and_not_that_of_its_gazetteer():
    places = "".join(
        f'<place><placeRole>{role}</placeRole><placeEntry vocabularySource="{source}">{role}town'
        "</placeEntry></place>"
        for role, source in (
            ("Birth", "https://places.example/42"),
            ("Death", "https://places.example/"),
        )
    )
    xml = record(description=f"<places>{places}</places>")
    assert of_agent(xml, RICO.hasBirthPlace / OWL.sameAs) == ["https://places.example/42"]
    assert of_agent(xml, RICO.hasDeathPlace / RICO.name) == ["Deathtown"]
    assert of_agent(xml, RICO.hasDeathPlace / OWL.sameAs) == []


def test_a_history_has_its_paragraphs_lists_and_chronology():
    history = """<biogHist><abstract>Short.</abstract><p>She <span style="b">wove</span>
        cloth.</p><list><item>One</item><item>Two</item></list><chronList><chronItem>
        <date>1870</date><placeEntry>Town</placeEntry><event>Wed</event></chronItem></chronList>
        </biogHist>"""
    expected = ["Short.\n\nShe wove cloth.\n\nOne\nTwo\n\n1870: Wed (Town)"]
    assert of_agent(record(description=history), RICO.history) == expected


def test_a_date_keeps_its_calendar_and_its_kind_in_words():
    dates = span(' calendar="persian">1310', ' certainty="approximate">1990')
    dates += '<dateRange localType="urn:x#Active"><fromDate>1950</fromDate></dateRange>'
    xml = record(description=f"<existDates><dateSet>{dates}</dateSet></existDates>")
    for each in (xml, fondsgraph.convert(xml, "eac").data):
        words = "1310 (persian calendar)–1990 (approximate); 1950– (Active)"
        assert of_agent(each, FG.datesOfExistence) == [words]
        assert of_agent(each, RICO.beginningDate) == []
