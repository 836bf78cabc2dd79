"""Authority records in a store: corrections, namesakes, and what is withheld."""

import pytest

import fondsgraph
from tests.support.eac import AGENT, name, record, record_2
from tests.support.round_trip import rows
from tests.support.stores import assert_equals_a_rebuild, derived_rows, dump_of

HISTORY = "<biogHist><p>She wove cloth.</p></biogHist>"
INTERNAL = 'audience="internal"'


def preferred(store):
    return sorted(rows(store, "SELECT ?agent ?name { ?agent fg:preferredName ?name }"))


def outcome(store, xml, **options):
    (imported,) = store.import_(xml, **options).imported
    return imported.outcome


def is_anywhere(store, folder, word):
    return word.lower() in f"{dump_of(store).decode()} {derived_rows(folder / 'store')}".lower()


@pytest.mark.parametrize(
    "corrected",
    [
        record(description="<biogHist><p>She spun.</p></biogHist>"),
        record(name("Weaver, Hannah"), HISTORY),
        record(name("Weaver, Hannah") + name("Miller, Ann")),
        record_2(description=HISTORY),
    ],
)
def test_a_correction_keeps_the_agent(store, corrected):
    store.import_(record(description=HISTORY))
    assert outcome(store, corrected) == "replaced"
    assert [agent for agent, _ in preferred(store)] == [AGENT]


def test_another_person_under_the_same_number_is_held_and_can_be_kept_apart(store, tmp_path):
    store.import_(record(description=HISTORY))
    assert outcome(store, record(name("Smith, Bob"))) == "held"
    store.import_(record(name("Smith, Bob")), new=True)
    assert preferred(store) == [(AGENT, "Miller, Ann"), (f"{AGENT}@2", "Smith, Bob")]
    assert_equals_a_rebuild(store, tmp_path / "store")


def test_records_of_no_agency_with_one_number_are_two_agents(store):
    store.import_(record(agency="", number="1"), record(name("Smith, Bob"), agency="", number="1"))
    assert len(dict(preferred(store))) == 2


def test_a_private_record_stays_so_through_a_correction(store, tmp_path):
    store.import_(record(description=HISTORY), private=True)
    store.import_(record(name("Miller, Anne"), HISTORY))
    assert not is_anywhere(store, tmp_path, "Miller")
    store.publish("eac/ZZ-A-P1")
    assert preferred(store) == [(AGENT, "Miller, Anne")]


def target(attributes="", part=""):
    entity = f'<targetEntity targetType="person" valueURI="https://a.example/Secret" {attributes}>'
    return f"<relation>{entity}<part {part}>Secret</part></targetEntity></relation>"


@pytest.mark.thorough(after=2)
@pytest.mark.parametrize(
    "marked",
    [
        record_2(name("Miller, Ann") + name("Secret", f'status="authorized" {INTERNAL}')),
        record_2(f"<nameEntry><part>Miller, Ann</part><part {INTERNAL}>Secret</part></nameEntry>"),
        record_2(description=f"<biogHist><p>Open <span {INTERNAL}>Secret</span>.</p></biogHist>"),
        record_2(
            description=f"<places {INTERNAL}><place><placeName>Secret</placeName></place></places>"
        ),
        record_2(description=f"<occupation {INTERNAL}><term>Secret</term></occupation>"),
        record_2(
            description='<biogHist Audience="staff"><p audience="external">Secret</p></biogHist>'
        ),
        record_2(relations=target(INTERNAL)),
        record_2(relations=target(part=INTERNAL)),
        record_2(number="Secret").replace(b"<control>", f"<control {INTERNAL}>".encode()),
    ],
)
def test_what_is_internal_is_kept_from_the_public_and_from_2010(store, tmp_path, marked):
    store.import_(marked)
    assert [name for _, name in preferred(store)] == ["Miller, Ann"]
    assert not is_anywhere(store, tmp_path, "Secret")
    assert b"Secret" in dump_of(store, everything=True)
    exported = store.export(store.documents()[0].name)
    assert b"Secret" not in exported.data
    assert any("marked as internal" in lost for lost in exported.not_carried)


@pytest.mark.parametrize(
    "marked",
    [
        record_2(description=HISTORY, attributes=INTERNAL),
        record_2(name("Miller, Ann", INTERNAL), HISTORY),
        fondsgraph.convert(record_2(description=HISTORY), "eac").data.replace(
            b"<maintenanceHistory>",
            b'<localControl localType="audience"><term>internal</term></localControl>'
            b"<maintenanceHistory>",
        ),
        fondsgraph.convert(record_2(description=HISTORY, attributes=INTERNAL), "turtle").data,
    ],
)
def test_an_internal_record_is_withheld_whole(store, tmp_path, marked):
    assert outcome(store, marked) == "added"
    assert not is_anywhere(store, tmp_path, "Miller")
    assert not is_anywhere(store, tmp_path, "cloth")


def test_a_mark_acts_at_once_from_a_held_file(store, tmp_path):
    place = "<places {}><place><placeName>Secret</placeName></place></places>"
    store.import_(record_2(description=place.format("")))
    assert is_anywhere(store, tmp_path, "Secret")
    assert outcome(store, record_2(name("Smith, Bob"), place.format(INTERNAL))) == "held"
    assert preferred(store) == [(AGENT, "Miller, Ann")]
    assert not is_anywhere(store, tmp_path, "Secret")


def test_a_correction_that_marks_one_name_keeps_the_others(store, tmp_path):
    store.import_(record_2(name("Miller, Ann") + name("Secret")))
    store.import_(record_2(name("Miller, Ann") + name("Secret", INTERNAL)))
    assert preferred(store) == [(AGENT, "Miller, Ann")]
    assert not is_anywhere(store, tmp_path, "Secret")
