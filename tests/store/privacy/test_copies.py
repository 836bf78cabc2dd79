"""A restriction reaches the copies and translations of the same holder, and opens with it."""

import random
import re
from pathlib import Path

import pytest

import fondsgraph
from fondsgraph.examples import DATA
from fondsgraph.ingest.sources import find_inputs
from fondsgraph.model.errors import ForbiddenError
from fondsgraph.store.documents.intake.results import ImportOptions
from tests.support import hkb
from tests.support.accounts import add_account, signed_in
from tests.support.arhinet import fonds, listing, units
from tests.support.identity import Desk
from tests.support.stores import assert_equals_a_rebuild, dump_of, titles

CASES = Path(__file__).parents[2] / "fixtures/closed"
MILL, COPY = (CASES / "copy/mill.csv", CASES / "copy/copy.xml")
ENGLISH, GERMAN, CLOSED = (
    (CASES / "translation" / name).read_text(encoding="utf-8")
    for name in ("en.xml", "de.xml", "v2/en.xml")
)
OPEN_TITLES = ["Hospital", "Krankenhaus", "Minutes", "Plans", "Pläne", "Protokolle"]
NAMED = "looks like a copy or a translation of it"


def add(store, *texts, **options):
    """Imports each in turn, and gives the names of their documents."""
    results = [store.import_(text.encode(), **options).imported[0] for text in texts]
    assert "held" not in [each.outcome for each in results]
    return [each.document.name for each in results]


def without(*patterns):
    return lambda text: re.sub("|".join(patterns), "", text)


CODES, YEARS = r"<unitid>\d</unitid>", r"<unitdate>\d+</unitdate>"
NAMES, LANGUAGES = "Ann Example", "<profiledesc>.*</profiledesc>"


def reversed_components(text):
    components = re.findall("<c .*?</c>", text)
    return text.replace("".join(components), "".join(reversed(components)))


@pytest.mark.parametrize(
    ("in_both", "in_german"),
    [
        (str, str),
        (without(CODES), str),
        (without(YEARS), str),
        (without(CODES, YEARS), str),
        (without(CODES, YEARS, NAMES), str),
        (without(CODES, YEARS), reversed_components),
        (without(YEARS, NAMES), reversed_components),
        (without(LANGUAGES), lambda text: text.replace(">T1</eadid", ">T1-de</eadid")),
        (without("<unitid>T1</unitid>"), lambda text: text.replace(">T1<", ">T1_de.xml<")),
        (without(' mainagencycode="ZZ-EXA"'), str),
        (without(' mainagencycode="ZZ-EXA"'), lambda t: t.replace("Archives", "Stadtarchiv")),
        (str, lambda text: text.replace("Exampleton Archives", "Archiv Exampleton")),
        (str, lambda text: text.replace(">T1</eadid", ">8841</eadid")),
    ],
)
def test_a_unit_closes_and_opens_in_its_translation(store, in_both, in_german):
    add(store, in_both(ENGLISH), in_german(in_both(GERMAN)), in_both(CLOSED))
    assert titles(store) == OPEN_TITLES
    add(store, in_both(ENGLISH) + "\n")
    assert len(titles(store)) == 8


@pytest.mark.parametrize("texts", [(CLOSED, GERMAN), (GERMAN, CLOSED)])
@pytest.mark.parametrize("together", [False, True])
def test_the_order_of_the_files_does_not_count(store, tmp_path, texts, together):
    store.import_(*(text.encode() for text in texts)) if together else add(store, *texts)
    assert titles(store) == OPEN_TITLES
    assert_equals_a_rebuild(store, tmp_path / "store")


def test_a_pair_outlasts_a_new_title_and_number_on_one_side(store):
    first = '<c level="file"><did><unitid>1</unitid><unittitle>Rules</unittitle></did></c>'
    shifted = re.sub(r"<unitid>(\d)<", lambda m: f"<unitid>{int(m[1]) + 1}<", CLOSED)
    add(
        store,
        *map(without(YEARS, NAMES), (ENGLISH, GERMAN, shifted.replace("<dsc>", f"<dsc>{first}"))),
    )
    assert titles(store) == [*OPEN_TITLES, "Rules"]


def test_dropping_the_closed_unit_does_not_open_its_translation(store):
    add(store, ENGLISH, GERMAN, CLOSED, re.sub('<c level="file" audience.*?</c>', "", CLOSED))
    assert titles(store) == OPEN_TITLES


def test_a_translation_that_omits_the_closed_unit_stays_whole(store):
    add(store, CLOSED, re.sub('<c level="file"><did><unitid>2.*?</c>', "", GERMAN))
    assert titles(store) == OPEN_TITLES


def test_a_mark_does_not_yield_to_publishing_the_translation(store):
    _, german = add(store, CLOSED, GERMAN)
    store.publish(german)
    assert titles(store) == OPEN_TITLES


def test_all_that_may_be_the_closed_unit_close_until_a_steward_says_otherwise(store):
    bare = without(CODES, YEARS, NAMES)
    short = re.sub('<c level="file"><did><unitid>2.*?</c>', "", GERMAN)
    _, german = add(store, bare(CLOSED), bare(short))
    assert titles(store) == ["Hospital", "Krankenhaus", "Minutes", "Plans"]
    store.publish(german)
    assert titles(store) == OPEN_TITLES


def test_an_internal_note_closes_and_opens_in_the_translation(store):
    def noted(text, note, mark=""):
        old = "1901</unitdate></did>"
        return text.replace(old, f"{old}<scopecontent{mark}><p>{note}</p></scopecontent>")

    add(store, noted(ENGLISH, "On an adoption."), noted(GERMAN, "Zu einer Adoption."))
    add(store, noted(ENGLISH, "On an adoption.", ' audience="internal"'))
    assert b"doption" not in dump_of(store)
    add(store, ENGLISH)
    assert b"doption" not in dump_of(store)
    add(store, noted(ENGLISH, "On one adoption."))
    assert b"Zu einer Adoption" in dump_of(store)


@pytest.mark.parametrize(
    "changes", [{"ZZ-EXA": "ZZ-OTH"}, {"ZZ-EXA": "ZZ-OTH", "Exampleton": "Otherton"}]
)
def test_another_holders_translation_is_only_named(store, changes):
    german = GERMAN
    for old, new in changes.items():
        german = german.replace(old, new)
    add(store, ENGLISH, german)
    assert NAMED in " ".join(store.import_(CLOSED.encode()).imported[0].notes)
    assert "Patientenakte Ann Example" in titles(store)


def test_another_fonds_of_the_holder_in_another_language_is_no_translation(store):
    add(store, ENGLISH, GERMAN.replace("T1", "T2"), CLOSED)
    assert "Patientenakte Ann Example" in titles(store)


@pytest.mark.parametrize("files", [(MILL, COPY), (COPY, MILL)])
@pytest.mark.parametrize("name", ["mill.csv", "copy.xml"])
def test_a_copy_closes_and_opens_with_its_original(store, tmp_path, files, name):
    for file in files:
        store.import_(file)
    store.unpublish(name)
    assert titles(store) == []
    assert_equals_a_rebuild(store, tmp_path / "store")
    store.publish(name)
    assert len(dump_of(store).split(b'rico:title "Osobni dosjei"')) == 3


def test_a_copy_that_comes_later_opens_with_its_original_too(store):
    store.import_(MILL, private=True)
    (copy,) = store.import_(COPY).imported
    assert (copy.document.public, titles(store)) == ("none", [])
    assert "a copy or a translation of arhinet/90007-1" in " ".join(copy.notes)
    store.publish("mill.csv")
    assert [info.public for info in store.documents()] == ["all", "all"]


def test_a_steward_can_keep_the_copy_public_in_place_of_the_original(store):
    store.import_(MILL, COPY)
    store.unpublish("mill.csv")
    store.publish("copy.xml")
    shown = {info.format: info.public for info in store.documents()}
    assert shown == {"arhinet": "none", "ead": "all"}
    store.publish("mill.csv")
    store.unpublish("mill.csv")
    assert titles(store) == []


@pytest.mark.parametrize(
    "file",
    ["arhinet-waterworks.xml", "aris-school.csv", "hkb-collections.xml", "aes-council-minutes.xml"],
)
def test_the_finding_aid_of_each_format_closes_with_it(store, file):
    name = store.import_(DATA / file).imported[0].document.name
    store.publish(name)
    own = set(titles(store))
    store.import_(store.export(name, "ead").data)
    both = [info.public for info in store.documents()]
    store.unpublish(name)
    assert own.isdisjoint(titles(store))
    store.publish(name)
    assert [info.public for info in store.documents()] == both


def test_a_copy_of_a_part_closes_with_a_record_above_it_in_another_file(store, tmp_path):
    hkb.saved(tmp_path, "top.xml", hkb.institution(), hkb.unit("1"))
    hkb.saved(tmp_path, "part.xml", hkb.unit("1.1", "1"), hkb.unit("1.1.1", "1.1"))
    store.import_(tmp_path / "top.xml", tmp_path / "part.xml")
    store.import_(store.export("part.xml", "ead").data)
    assert "Naziv 1.1.1" in titles(store)
    hkb.saved(tmp_path, "top.xml", hkb.institution(), hkb.unit("1", status="nacrt"))
    store.import_(tmp_path / "top.xml")
    assert [title for title in titles(store) if title.startswith("Naziv")] == []
    assert_equals_a_rebuild(store, tmp_path / "store")


def test_a_namesake_with_other_numbers_and_units_is_no_copy(store):
    store.import_(listing(fonds("Mlin", *units("Nacrti", "Računi"), number=2)))
    store.import_(COPY.read_bytes().replace(b"90007", b"7"))
    store.unpublish("arhinet/7-2")
    assert titles(store) == ["Mlin", "Osobni dosjei", "Zapisnici"]


def test_another_holders_copy_is_named_until_the_holders_are_merged(tmp_path):
    desk = Desk(tmp_path)
    store = desk.store
    holder = b'<corpname authfilenumber="90007">ARHiNET holder 90007'
    store.import_(MILL, COPY.read_bytes().replace(holder, b"<corpname>Town Archives"))
    agents = [row[0] for row in store.query("SELECT ?h { ?u rico:hasOrHadHolder ?h }")]
    assert NAMED in desk.run("unpublish mill.csv")
    add_account(desk.store_folder)
    client = signed_in(fondsgraph.create_app(desk.store_folder))
    assert NAMED in client.get("/workbench/document/arhinet/90007-1").text
    assert "Osobni dosjei" in desk.titles
    desk.run(f"agents merge {' '.join(sorted({*map(str, agents)}))}")
    assert desk.titles == []
    assert_equals_a_rebuild(store, desk.store_folder)


def test_a_bound_steward_closes_the_copy_of_their_own_document(store):
    store.import_(MILL, COPY)
    store._repository.limited_to(frozenset({"agent/arhinet-holder/90007"})).unpublish(
        "arhinet/90007-1"
    )
    assert titles(store) == []


def test_a_bound_steward_cannot_close_a_document_by_bringing_a_copy_of_it(store, tmp_path):
    store.import_(MILL)
    file = tmp_path / "copy.xml"
    file.write_bytes(COPY.read_bytes().replace(b"<eadid>", b'<eadid mainagencycode="ZZ-OTH">'))
    other = fondsgraph.Store(tmp_path / "other")
    other.import_(file)
    holders = {str(row[0]) for row in other.query("SELECT ?h { ?u rico:hasOrHadHolder ?h }")}
    own = frozenset(holder.partition("/id/")[2] for holder in holders)
    with pytest.raises(ForbiddenError):
        store._repository.limited_to(own).import_inputs(find_inputs([file])[0], ImportOptions())


@pytest.mark.thorough(after=3)
@pytest.mark.parametrize("seed", range(20))
def test_just_the_closed_units_go_from_a_random_translation(store, seed):
    rng, serials = random.Random(seed), iter(range(1, 1000))
    has_codes, has_years = rng.random() < 0.5, rng.random() < 0.5

    def tree(depth):
        below = rng.randint(0 if depth else 2, 3) if depth < 3 else 0
        return [(next(serials), rng.random() < 0.2, tree(depth + 1)) for _ in range(below)]

    def written(nodes, text, word, with_marks):
        def components(nodes):
            return "".join(
                f"<c{' audience=' + repr('internal') if with_marks and is_marked else ''}><did>"
                f"{f'<unitid>{place}</unitid>' if has_codes else ''}"
                f"<unittitle>{word}{serial * 7919 % 1009}x</unittitle>"
                f"{f'<unitdate>{1900 + serial % 3}</unitdate>' if has_years else ''}"
                f"</did>{components(below)}</c>"
                for place, (serial, is_marked, below) in enumerate(nodes, 1)
            )

        return re.sub("<dsc>.*</dsc>", f"<dsc>{components(nodes)}</dsc>", text)

    nodes = tree(0)
    add(store, written(nodes, ENGLISH, "File", True), written(nodes, GERMAN, "Akte", False))
    english, german = ({t[4:] for t in titles(store) if t[:4] == w} for w in ("File", "Akte"))
    assert german <= english
    assert german == english or not (has_codes or has_years)
