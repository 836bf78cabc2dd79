"""The dates of a finding aid: their years, their warnings, and the search by years."""

import re
from pathlib import Path

import pytest

import fondsgraph
from tests.support.ead import FG, RICO, exported, finding_aid, found, values
from tests.support.pages import HTML, client_of

CASES = Path(__file__).parents[2] / "fixtures" / "values"


def years_by_title(name):
    graph = fondsgraph.read(CASES / name)
    return {
        str(title): tuple(
            None if year is None else int(year)
            for year in (graph.value(unit, FG.startYear), graph.value(unit, FG.endYear))
        )
        for unit, title in graph.subject_objects(RICO.title)
    }


def warned(name):
    return {finding.unit for finding in fondsgraph.validate(CASES / name).findings}


def test_short_ranges_and_eras():
    assert years_by_title("short-years.xml") == {
        "F": (None, None),
        "1904-12": (1904, None),
        "1898-02": (1898, None),
        "1914 - 18": (1914, 1918),
        "1951-3": (1951, 1953),
        "1999/00": (1999, 2000),
        "1950.-60.": (1950, 1960),
        "1950-ih": (1950, 1959),
        "950-1020": (950, 1020),
        "1500-1200 BCE": (-1499, -1199),
        "era=bce 1200": (-1199, -1199),
        "islamic 1325": (None, None),
    }
    assert warned("short-years.xml") == {"1904-12", "1898-02", "islamic 1325"}


def test_a_day_is_no_year():
    assert years_by_title("day-as-year.xml") == {"Trip diary": (1905, 1905)}


def test_the_text_stands_against_a_normal_form_that_contradicts_it():
    years = years_by_title("normal-against-text.xml")
    assert [years[title] for title in "abcd"] == [
        *((1859, 1859), (1897, 1897), (1960, 1969), (1801, 1802))
    ]
    assert warned("normal-against-text.xml") == {"a", "b"}


@pytest.mark.parametrize(
    ("attributes", "text", "spells", "warning"),
    [
        ('normal="1895/1905"', "circa 1900", ["1895~/1905~"], ""),
        ('normal="1900"', "circa 1900", ["1900~"], ""),
        ('normal="1800/1899"', "19th century", ["1800/1899"], ""),
        ('normal="1950"', "1950s", ["1950/1959"], ""),
        ('normal="1900/1995"', "1900-1905, 1990-1995", ["1900/1905", "1990/1995"], ""),
        ('normal="1905-01-01/1905-12-31"', "May 1905", ["1905-05"], ""),
        ('normal="1901/1902,1950/1951"', "", ["1901/1902", "1950/1951"], ""),
        ('normal="19050503"', "3/5/1905", ["1905-05-03"], ""),
        ('normal="1904/1912"', "1904-12", ["1904/1912"], ""),
        ('normal="1945"', "after 1945", ["1945/.."], ""),
        ('normal="1945/2010"', "1945-", ["1945/2010"], ""),
        ('normal="0000/1900"', "", ["/1900"], ""),
        ('normal="1900/1950"', "undated", ["1900/1950"], ""),
        ('normal="-0500"', "500 BC", ["-0499"], ""),
        ('normal="1907" calendar="islamic"', "1325", ["1907"], ""),
        ('normal="1325" calendar="islamic"', "1325", [], "calendar"),
        ('normal="1325"', "1325 AH", [], "was not read"),
        ('calendar="julian"', "1905", ["1905"], ""),
        ('certainty="approximate"', "1905", ["1905~"], ""),
        ('normal="1905-05-04"', "3 May 1905", ["1905-05-03"], "taken from the text"),
        ('normal="1927"', "1927-1967", ["1927/1967"], "taken from the text"),
        ('normal="1700"', "circa 1900", ["1900~"], "taken from the text"),
        ('normal="1200" era="bce"', "1200", ["-1199"], "taken from the text"),
        ("", "no. 123456", [], "was not read"),
        ("", "1905, copy of 1850", ["1905"], "Only a part"),
        ("", "1905, reign of Peter", ["1905"], ""),
        ("", "1950-1901", [], "ends before it starts"),
    ],
)
def test_attributes_and_text(attributes, text, spells, warning):
    xml = finding_aid(f"<unitdate {attributes}>{text}</unitdate>")
    assert values(xml, RICO.isAssociatedWithDate / FG.dateSpell) == spells
    again = fondsgraph.convert(xml, "ead").data
    assert values(again, RICO.isAssociatedWithDate / FG.dateSpell) == spells
    messages = [finding.message for finding in fondsgraph.validate(xml).findings]
    assert [warning in message for message in messages] == [True] * bool(warning)


def test_a_date_of_another_kind_gives_no_years():
    xml = finding_aid(
        '<unitdatestructured><dateset><datesingle standarddate="1890">1890</datesingle>'
        '<daterange localtype="DECLARED"><fromdate standarddate="1222">1222</fromdate>'
        '<todate standarddate="1222">1222</todate></daterange></dateset></unitdatestructured>'
    )
    assert values(xml, FG.startYear) == values(xml, FG.endYear) == ["1890"]
    assert values(xml, RICO.isAssociatedWithDate / FG.dateOf) == ["DECLARED"]


def test_ranges_of_days_and_open_ranges():
    years = years_by_title("day-range.xml")
    assert years["Unread"] == years["Read"] == (1950, 1951)
    assert years["Open"] == (1960, None)
    assert not warned("day-range.xml")


def unitdates(*dates):
    return finding_aid("".join(f"<unitdate {each}</unitdate>" for each in dates))


@pytest.mark.parametrize(
    ("dates", "years"),
    [
        (['datechar="creation">1911', 'datechar="digitized">2019'], ["1911", "1911"]),
        (['datechar="digitized">2019'], []),
        (['datechar="other">1950'], []),
        (['datechar="Entstehung">1911', 'datechar="record_keeping">1920'], ["1911", "1920"]),
        ([">1911", 'label="Date de numérisation">2019'], ["1911", "1911"]),
        ([">1911", 'label="Periode">1920'], ["1911", "1920"]),
        ([">1911", 'normal="2019">scanned 2019'], ["1911", "1911"]),
        ([">1911", 'datechar="publication">1950'], ["1911", "1911"]),
        (['datechar="publication">1950', 'datechar="digitized">2019'], ["1950", "1950"]),
        (['type="bulk">1920-1930', 'datechar="copyright">1950'], ["1920", "1930"]),
    ],
)
def test_the_kind_of_a_date_decides_whether_it_gives_the_years(dates, years):
    xml = unitdates(*dates)
    assert values(xml, FG.startYear) + values(xml, FG.endYear) == years
    again = fondsgraph.convert(xml, "ead").data
    assert values(again, FG.startYear) + values(again, FG.endYear) == years


@pytest.mark.parametrize(
    ("date", "stated", "written"),
    [
        ('type="inclusive">1900-1950', [], ["inclusive"]),
        ('type="bulk">1900-1950', ["bulk"], ["bulk"]),
        ('label="Bulk dates">1900-1950', ["bulk"], ["bulk"]),
        (">mostly 1900-1950", [], []),
        ('datechar="digitized">2019', [], []),
        ('datechar="digitized" type="inclusive">2019', ["inclusive"], ["inclusive"]),
    ],
)
def test_a_date_of_creation_is_inclusive_unless_it_says_otherwise(date, stated, written):
    xml = unitdates(date)
    assert values(xml, RICO.isAssociatedWithDate / RICO.type) == stated
    assert found(exported(xml), "//e:unitdate/@type") == written


def test_a_date_of_digitising_is_shown_and_handed_on_as_that(tmp_path):
    client = client_of(tmp_path, CASES / "date-kind.xml")
    (hit,) = client.get("/search", query_string={"q": "wage"}).json["results"]
    assert (hit["start_year"], hit["end_year"]) == (1911, 1911)
    page = client.get(hit["iri"], headers=HTML, follow_redirects=True).text
    assert "2019 (digitized)" in re.sub("<[^>]*>", "", page)
    record = client.get(f"{hit['iri']}?format=json", follow_redirects=True).json
    shown = [(value["text"], value["note"]) for f in record["fields"] for value in f["values"]]
    assert record["dates"] == "1911"
    assert ("2019", "digitized") in shown
    harvest = client.get("/oai?verb=ListRecords&metadataPrefix=oai_dc").text
    assert "<dc:date>1911</dc:date>" in harvest
    assert "<dc:description>digitized: 2019</dc:description>" in harvest
    written = exported(CASES / "date-kind.xml")
    assert found(written, "//e:unitdate/@datechar") == ["creation", "digitized"]


@pytest.mark.parametrize(
    ("text", "normal"),
    [
        ("1771, Jan. 1-1773, Feb. 15", ["1771-01-01/1773-02-15"]),
        ("circa 1900", ["1900"]),
        ("1950s", ["1950/1959"]),
        ("1900-1905, 1990", ["1900/1990"]),
        ("1945-", ["1945"]),
        ("1904-12", []),
        ("undated", []),
    ],
)
def test_the_years_that_were_read_are_written_as_normal(text, normal):
    xml = unitdates(f">{text}")
    assert found(exported(xml), "//e:unitdate/@normal") == normal
    spells = RICO.isAssociatedWithDate / FG.dateSpell
    assert values(fondsgraph.convert(xml, "ead").data, spells) == values(xml, spells)


@pytest.mark.parametrize(
    ("dates", "days"),
    [
        ([">2 May 1950-10 June 1951"], ["1950-05-02", "1951-06-10"]),
        ([">1918 (Oct.-Dec.)"], ["1918-10", "1918-12"]),
        ([">3 May 1950", ">1950"], []),
        ([">1949", ">3 May 1950"], ["1950-05-03"]),
        ([">3 May 2019", 'datechar="digitized">4 June 2019'], ["2019-05-03", "2019-05-03"]),
        (['datechar="digitized">4 June 2019'], []),
        ([">1950", 'audience="internal">3 May 1950'], []),
    ],
)
def test_days_and_months_are_typed_dates(dates, days):
    xml = unitdates(*dates)
    assert values(xml, FG.startDate) + values(xml, FG.endDate) == days


def test_days_filter_and_sort_across_formats(tmp_path):
    examples = Path(__file__).parents[3] / "examples" / "data"
    cover = (examples / "aes-council-minutes.xml").read_text("utf-8")
    cover = re.sub(r'(dateFolderMetadataArchivalPreserv=")[^"]*', r"\g<1>03.04.1950", cover)
    (tmp_path / "cover.xml").write_text(cover, "utf-8")
    (tmp_path / "fonds.xml").write_text(
        '<ARHiNET xmlns="http://arhinet.arhiv.hr/ARHiNET.xsd"><RegistraturnaJedinica ImateljId="1"'
        ' RazinaId="0" Signatura="1" Naziv="Dopis" GodinaOd="1950" GodinaDo="1950">'
        '<Stvaratelj StvarateljId="1" UlogaId="1"/>'
        "<NapomenaORazdoblju>9. lipnja 1950.</NapomenaORazdoblju></RegistraturnaJedinica></ARHiNET>"
    )
    files = (CASES / "day-range.xml", tmp_path / "cover.xml", tmp_path / "fonds.xml")
    query = """SELECT DISTINCT ?day { ?unit fg:startDate ?day
        FILTER(?day < "1950-07-01"^^xsd:date && DATATYPE(?day) = xsd:date) } ORDER BY ?day"""
    answer = client_of(tmp_path / "store", *files).get("/sparql", query_string={"query": query})
    days = [row["day"]["value"] for row in answer.json["results"]["bindings"]]
    assert days == ["1950-04-03", "1950-05-02", "1950-06-09"]


@pytest.fixture(scope="module")
def catalogue(tmp_path_factory):
    return client_of(tmp_path_factory.mktemp("dates"), CASES / "open-dates.xml")


def hits(catalogue, **years):
    answer = catalogue.get("/search", query_string=years).json
    return {hit["title"]: hit for hit in answer["results"]}


def test_the_search_honours_open_ends_and_gaps(catalogue):
    open_ended = {"ongoing", "1920 and 1950-", "1945-present", "after 1945", "[1945-]"}
    later = hits(catalogue, **{"from": 1970, "to": 1980})
    assert set(later) == open_ended
    assert {hit["end_year"] for hit in later.values()} == {None}
    assert set(hits(catalogue, **{"from": 1930, "to": 1940})) == set()
    assert set(hits(catalogue, **{"from": 1700, "to": 1800})) == {"before 1900"}
    assert set(hits(catalogue, **{"from": 1991, "to": 1991})) == {*open_ended, "two spells"}


def test_each_period_counts_what_it_finds(catalogue):
    periods = catalogue.get("/search", query_string={"from": 1}).json["facets"]["years"]
    assert len(periods) > 3
    for period in periods:
        years = {name: period[name] for name in ("from", "to") if period[name] is not None}
        assert len(hits(catalogue, **years)) == period["count"]


def test_a_page_shows_the_gaps(catalogue):
    shown = catalogue.get("/search", query_string={"from": 1}, headers=HTML).text
    assert "1900–1905, 1990–1995" in shown
    assert "1920, 1950–" in shown


@pytest.mark.parametrize(
    ("code", "text", "spell"),
    [
        ("scr", "listopad 1905", "1905-10"),
        ("cze", "listopad 1905", "1905-11"),
        ("ita", "3/5/1905", "1905-05-03"),
        ("eng", "3/5/1905", "1905"),
        ("und", "3/5/1905", "1905"),
    ],
)
def test_any_code_of_the_language_settles_the_month(code, text, spell):
    language = f'<langusage><language langcode="{code}"/></langusage>'
    header = f"<eadheader><eadid>1</eadid><profiledesc>{language}</profiledesc></eadheader>"
    xml = finding_aid(f"<unitdate>{text}</unitdate>", header=header)
    assert values(xml, RICO.isAssociatedWithDate / FG.dateSpell) == [spell]
