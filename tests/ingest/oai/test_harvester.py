"""What a harvest asks a server for, and what it concludes."""

import pytest

from fondsgraph.ingest.oai.errors import HarvestError
from fondsgraph.ingest.oai.formats import Offer, choices
from tests.support.oai_server import DC, EAC, EAD, dublin_core, finding_aid

BROKEN = (500, {}, "")


def test_a_first_harvest_follows_the_tokens_and_gives_each_record_as_it_was_written(mirror):
    got = mirror.sync()
    assert mirror.records == {f"oai:x:{key}": finding_aid(key).encode() for key in "ABCDE"}
    assert got.listed == mirror.records.keys()
    assert [each["verb"] for each in mirror.server.requests[2:]] == ["ListRecords"] * 3


@pytest.mark.parametrize(
    ("granularity", "since"),
    [("YYYY-MM-DDThh:mm:ssZ", "2011-03-10T12:09:59Z"), ("YYYY-MM-DD", "2011-03-09")],
)
def test_from_is_the_first_replys_date_less_one_step(server, mirror, granularity, since):
    server.granularity = granularity
    server.fail(lambda _: server.wait(days=2), page=1)
    mirror.sync()
    mirror.sync()
    assert server.asked("ListRecords")[0]["from"] == since


def test_a_later_harvest_brings_only_changes_and_deletions(server, mirror):
    mirror.sync()
    assert not mirror.sync().records
    server.put("B", finding_aid("B", "Mended"))
    server.delete("C")
    got = mirror.sync()
    assert (got.records.keys(), got.deleted, got.listed) == ({"oai:x:B"}, {"oai:x:C"}, None)


@pytest.mark.parametrize(
    "cause", ["no", "transient", "set", "full", "a week", "restored", "clock went back"]
)
def test_a_record_that_went_without_a_word_is_found_by_a_whole_list(server, mirror, cause):
    set_spec = "fonds" if cause == "set" else None
    server.deletions = cause if cause in ("no", "transient") else "persistent"
    mirror.sync(set_spec=set_spec)
    server.drop("C")
    server.wait(days={"a week": 8, "clock went back": -1}.get(cause, 2))
    if cause == "restored":
        server.earliest = "2011-03-11"
    mirror.sync(set_spec=set_spec, full=cause == "full")
    assert mirror.keys == "ABDE"
    assert server.asked("ListRecords")[0].get("set") == set_spec


def test_a_record_that_appears_under_an_old_datestamp_is_fetched(server, mirror):
    server.deletions = "no"
    mirror.sync()
    server.records["oai_ead", "oai:x:F"] = "2005-01-01T00:00:00Z", finding_aid("F")
    assert mirror.sync().records.keys() == {"oai:x:F"}


def test_without_list_identifiers_changes_come_and_nothing_goes(server, mirror):
    server.deletions = "no"
    mirror.sync()
    server.put("F")
    server.fail(server.error("badVerb"), "ListIdentifiers")
    assert "--full" in str(mirror.sync().notes[0])
    assert mirror.keys == "ABCDEF"


def test_of_a_record_that_comes_twice_the_later_counts(server, mirror):
    first = "".join(map(server.record, "ABC"))
    server.put("A", finding_aid("A", "Later"))
    server.delete("B")
    pages = [server.page(first, "1"), server.page(server.record("A") + server.record("B"), "")]
    server.fault = lambda asked, _: pages.pop(0) if asked["verb"] == "ListRecords" else None
    assert mirror.sync().deleted == {"oai:x:B"}
    assert mirror.keys == "AC"
    assert b"Later" in mirror.records["oai:x:A"]


def test_an_unread_record_is_asked_for_until_it_is_read(server, mirror):
    mirror.sync(unread=["oai:x:B"])
    server.fail(BROKEN, "GetRecord")
    assert "oai:x:B: the server answers with HTTP 500" in str(mirror.sync().failed["oai:x:B"])
    server.fault = None
    assert mirror.sync().records.keys() == {"oai:x:B"}
    assert not mirror.sync().records


@pytest.mark.parametrize("ending", ["no token", "noRecordsMatch"])
def test_a_list_that_ends_early_is_no_whole_list(server, mirror, ending):
    mirror.sync()
    short = server.page(server.record("C")) if ending == "no token" else server.error(ending)
    server.fault = lambda asked, _: (
        short.replace("ListRecords", asked["verb"]) if "resumptionToken" in asked else None
    )
    server.put("E", finding_aid("E", "Mended"))
    got = mirror.sync(full=True)
    assert got.listed is None
    assert "ended early" in str(got.notes[-1])
    server.fault = None
    assert "oai:x:E" in mirror.sync().records


def cut_off(server, mirror, page=2, verb="ListRecords"):
    server.fail(BROKEN, verb, page)
    with pytest.raises(HarvestError, match=f"HTTP 500. .* after the first {page * 2} of"):
        mirror.sync()
    server.fault = None


def test_a_harvest_goes_on_where_it_was_cut_off(server, mirror):
    cut_off(server, mirror)
    assert len(mirror.sync().listed) == 5
    assert mirror.keys == "ABCDE"
    assert [each["resumptionToken"][0] for each in server.asked("ListRecords")] == ["2"]


def test_a_list_of_identifiers_goes_on_too(server, mirror):
    server.deletions = "no"
    mirror.sync()
    server.drop("A")
    cut_off(server, mirror, 1, "ListIdentifiers")
    mirror.sync()
    assert mirror.keys == "BCDE"
    assert len(server.requests) == 3


@pytest.mark.parametrize("deletions", ["persistent", "no"])
def test_what_was_withdrawn_during_a_long_pause_does_not_come(server, mirror, deletions):
    server.deletions = deletions
    cut_off(server, mirror, 1)
    server.delete("A")
    server.put("B", finding_aid("B", "Mended"))
    server.wait(hours=1)
    mirror.sync()
    assert mirror.keys == "BCDE"
    assert b"Mended" in mirror.records["oai:x:B"]


@pytest.mark.parametrize("answer", ["badResumptionToken", "badArgument", "noRecordsMatch", BROKEN])
def test_a_token_that_has_expired_starts_the_list_again(server, mirror, answer):
    cut_off(server, mirror)
    server.wait(days=2)
    answers = [answer if answer == BROKEN else server.error(answer)]
    server.fail(lambda _: answers.pop() if answers else None, page=2)
    mirror.sync()
    assert mirror.keys == "ABCDE"
    assert not server.asked("GetRecord")


def test_a_list_starts_again_only_once(server, mirror):
    server.fail(server.error("badResumptionToken"), page=1)
    with pytest.raises(HarvestError, match=r"refuses ListRecords \(badResumptionToken"):
        mirror.sync()
    assert len(server.asked("ListRecords")) == 4


def test_what_was_fetched_for_another_set_is_dropped(server, mirror):
    cut_off(server, mirror)
    server.drop("A")
    mirror.sync(set_spec="other")
    assert mirror.keys == "BCDE"


OFFERS = [
    Offer("x1", "http://arhinet.arhiv.hr/ARHiNET.xsd", ""),
    Offer("x2", "", "https://archive.example/schemas/aes.xsd"),
    Offer("x3", "http://ead3.archivists.org/schema/", "https://www.loc.gov/ead/ead3.xsd"),
    Offer("x4", "", "https://www.loc.gov/ead/ead.xsd"),
    Offer("ead", EAD[0], "https://www.archivesportaleurope.net/Portal/profiles/apeEAD.xsd"),
    Offer("x6", "http://purl.org/dc/terms/", "http://dublincore.org/schemas/dcterms.xsd"),
    Offer("oai_ead", *DC),
]


def test_formats_rank_by_namespace_and_schema_and_not_by_prefix():
    marc, agents = (
        Offer("eac", "http://www.loc.gov/MARC21/slim", "MARC21slim.xsd"),
        Offer("a", *EAC),
    )
    assert choices([marc, agents, *reversed(OFFERS)]) == [OFFERS, [agents]]


def test_a_prefix_that_is_set_is_taken(server, mirror):
    server.put("Z", dublin_core(title="Plain"), "oai_dc")
    mirror.sync(prefix="oai_dc")
    assert mirror.keys == "Z"
    mirror.sync(f"{server.address}?verb=ListRecords&metadataPrefix=oai_ead&set=s")
    assert mirror.keys == "ABCDE"
    assert server.asked("ListRecords")[0]["set"] == "s"
    with pytest.raises(
        HarvestError, match=r"cannotDisseminateFormat.* formats are oai_dc, oai_ead"
    ):
        mirror.sync(prefix="ead")


def test_a_server_with_no_format_that_is_read_names_its_own(server, mirror):
    server.formats = {"marc21": ("http://www.loc.gov/MARC21/slim", "")}
    with pytest.raises(HarvestError, match="no format that fondsgraph reads, but only marc21"):
        mirror.sync()


NOT_CACHED = '<error code="cannotDisseminateFormat">Not available for item oai:x:B.</error>'


@pytest.mark.parametrize("answer", ["cannotDisseminateFormat", "noRecordsMatch", NOT_CACHED])
def test_a_format_that_gives_nothing_yields_to_the_next_until_a_full_harvest(
    server, mirror, answer
):
    server.put("Z", dublin_core(title="Plain"), "oai_dc")
    reply = server.page(answer) if answer == NOT_CACHED else server.error(answer)
    server.fault = lambda asked, _: reply if asked.get("metadataPrefix") == "oai_ead" else None
    assert "no records as oai_ead, so it was harvested as oai_dc" in str(mirror.sync().notes[0])
    server.fault = None
    mirror.sync()
    assert mirror.keys == "Z"
    mirror.sync(full=True)
    assert mirror.keys == "ABCDE"


def test_a_format_in_use_never_yields_to_a_poorer(server, mirror):
    server.put("Z", dublin_core(title="Plain"), "oai_dc")
    mirror.sync()
    server.fail(server.error("cannotDisseminateFormat"))
    with pytest.raises(HarvestError, match="cannotDisseminateFormat"):
        mirror.sync(full=True)


def test_a_record_that_a_list_has_an_error_for_is_named_and_stays(server, mirror):
    mirror.sync()
    page = server.page("".join(map(server.record, "ACDE")) + NOT_CACHED)
    replies = {"ListRecords": page, "GetRecord": server.error("cannotDisseminateFormat")}
    server.fault = lambda asked, _: replies.get(asked["verb"])
    assert mirror.sync(full=True).failed.keys() == {"oai:x:B"}
    assert mirror.keys == "ABCDE"


def test_authority_records_come_beside_finding_aids_even_under_one_identifier(server, mirror):
    server.formats["cpf"] = EAC
    server.put("A", "<eac-cpf/>", "cpf")
    mirror.sync()
    assert mirror.records["oai:x:A (authority record)"] == b"<eac-cpf/>"
    server.delete("A", "cpf")
    mirror.sync()
    assert mirror.keys == "ABCDE"
