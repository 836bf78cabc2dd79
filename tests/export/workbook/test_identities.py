"""A workbook from a store says which record each row is."""

import csv
import io

import pytest

import fondsgraph
from fondsgraph.export.workbook import sheets
from fondsgraph.model.translations import translate
from tests.support import hkb
from tests.support.arhinet import fonds, listing, unit
from tests.support.round_trip import rows as query_rows
from tests.support.stores import iris_by_title
from tests.support.workbooks import opened, placed, saved, triples

KEY = "TrajniKljuc"
PARENT = "HijerarhijskiOdnos/IdViseJedinice"


class Book:
    """A downloaded workbook, with the rows of its sheet of units as dictionaries."""

    def __init__(self, store, name):
        self.book = opened(store.export(name, "xlsx").data)
        self.sheet = self.book.worksheets[0]
        header, *rows = self.sheet.values
        self.names = [name.removesuffix(" *") for name in header]
        self.rows = [dict(zip(self.names, row, strict=True)) for row in rows]

    def cells(self):
        return [[row.get(name) for name in self.names] for row in self.rows]

    def xlsx(self):
        self.sheet.delete_rows(2, self.sheet.max_row)
        for row in self.cells():
            self.sheet.append(row)
        return saved(self.book)

    def csv(self):
        out = io.StringIO()
        csv.writer(out, delimiter=";").writerows([self.names, *self.cells()])
        return out.getvalue().encode("cp1250")


class Arhinet:
    """Both formats have the rows: a top, a series, twins, a file, a second series."""

    files = (unit(title, level=2, number=n) for n, title in enumerate(["Twin", "Twin", "File"], 1))
    xml = listing(fonds("Top", unit("First", *files), unit("Second", number=2)))

    @staticmethod
    def renumber(row, series, number):
        row["Signatura"] = f"1.{series}.{number}"

    @staticmethod
    def make_another(row):
        row["Signatura"] = "5" + row["Signatura"][1:]


class Hkb:
    twin = hkb.unit("1.1", "1").replace("Naziv 1.1", "Twin")
    twins = twin, twin.replace(">1.1<", ">1.2<")
    xml = hkb.document(
        hkb.unit("T"), hkb.unit("1", "T"), *twins, hkb.unit("1.3", "1"), hkb.unit("2", "T"),
        hkb.institution(),
    )  # fmt: skip

    @staticmethod
    def renumber(row, series, number):
        row |= {"Identifikator": f"{series}.{number}", PARENT: str(series)}

    @staticmethod
    def make_another(row):
        row |= {name: row[name] and f"X{row[name]}" for name in ("Identifikator", PARENT)}
        row |= dict.fromkeys(("Opis", "Predmet", "Tema/Naziv", "Tema/VisaTema"), row["Naziv"])


@pytest.fixture(params=[Arhinet, Hkb])
def kind(request):
    return request.param


@pytest.fixture
def book(store, kind):
    (imported,) = store.import_(kind.xml).imported
    return Book(store, imported.document.name)


def iri_of(row):
    return f"http://localhost:8000/id/{row[KEY].rpartition('#')[0]}"


def own_numbers(store):
    """The last digit of each unit's number, by its IRI."""
    query = """SELECT ?u (STR(COALESCE(?n, ?i)) AS ?own) { ?u a rico:RecordResource
        OPTIONAL { ?u fg:unitNumber ?n } OPTIONAL { ?u rico:identifier ?i } }"""
    return {iri: number[-1] for iri, number in query_rows(store, query)}


def correct(store, data):
    (imported,) = store.import_(data).imported
    assert (imported.document.state, len(store.documents())) == ("published", 1), imported.notes
    assert imported.document.revision > 1
    assert not imported.not_carried


def test_only_a_stores_workbook_has_the_column_and_it_causes_no_finding(store, kind, book):
    data = book.xlsx()
    assert {next(sheet.values)[-1] for sheet in book.book.worksheets[:-2]} == {KEY}
    assert {iri_of(row) for row in book.rows} == own_numbers(store).keys()
    prompt = book.sheet.data_validations.dataValidation[-1].prompt
    assert prompt == f"{KEY}\n{translate(sheets._LEAVE_ALONE, 'hr')}"
    converted = fondsgraph.convert(data, "xlsx")
    assert not converted.not_carried
    assert (placed(data), triples(data)) == (placed(converted.data), triples(kind.xml))
    for other in (converted.data, fondsgraph.template(kind.__name__.lower(), lang="hr")):
        assert not any("trajni" in name.lower() for name in next(opened(other).active.values))


@pytest.mark.thorough(after=1)
@pytest.mark.parametrize("save", [Book.xlsx, Book.csv])
def test_twins_that_change_places_keep_their_iris(store, kind, book, save):
    one, other = book.rows[2:4]
    book.rows[2:4] = other, one
    kind.renumber(other, 1, 1)
    kind.renumber(one, 1, 2)
    correct(store, save(book))
    numbers = own_numbers(store)
    assert (numbers[iri_of(one)], numbers[iri_of(other)]) == ("2", "1")


def test_a_row_that_is_retitled_renumbered_and_moved_keeps_its_iri(store, kind, book):
    row = book.rows.pop(4) | {"Naziv": "Nothing alike"}
    kind.renumber(row, 2, 9)
    book.rows.append(row)
    correct(store, book.xlsx())
    assert iris_by_title(store)["Nothing alike"] == iri_of(row)
    again = Book(store, store.documents()[0].name)
    assert [each[KEY] for each in again.rows] == [each[KEY] for each in book.rows]


def test_an_inserted_row_gets_no_iri_of_another(store, kind, book):
    before, file = own_numbers(store), book.rows[4]
    book.rows.insert(4, file | {"Naziv": "Inserted", KEY: None})
    kind.renumber(file, 1, 4)
    correct(store, book.xlsx())
    assert iris_by_title(store)["Inserted"] not in before
    assert own_numbers(store)[iri_of(file)] == "4"


def test_a_row_that_is_copied_with_its_key_is_new(store, kind, book):
    before, file = own_numbers(store), book.rows[4]
    book.rows.insert(4, copy := file | {"Naziv": "Copied"})
    kind.renumber(copy, 1, 4)
    correct(store, book.xlsx())
    assert iris_by_title(store)["Copied"] not in before
    assert iris_by_title(store)[file["Naziv"]] == iri_of(file)


def test_a_row_that_holds_only_its_key_is_empty(store, book):
    book.rows[4] = {KEY: book.rows[4][KEY]}
    correct(store, book.xlsx())
    assert iri_of(book.rows[4]) not in own_numbers(store)


def test_another_stores_keys_are_not_believed(kind, book, tmp_path):
    other = fondsgraph.Store(tmp_path / "other")
    other.import_(kind.xml)
    before = iris_by_title(other)
    file, series = book.rows[4:]
    file[KEY], series[KEY] = series[KEY], file[KEY]
    book.rows[2]["Naziv"] = book.rows[3]["Naziv"] = "Twins"
    correct(other, book.xlsx())
    for row in (file, series):
        assert iris_by_title(other)[row["Naziv"]] == before[row["Naziv"]]


def test_a_workbook_that_is_reused_for_another_fonds_takes_nothing_over(store, kind, book):
    before = iris_by_title(store)
    for at, row in enumerate(book.rows):
        row["Naziv"] = f"School {'abcdef'[at] * 5}"
        kind.make_another(row)
    store.import_(book.xlsx())
    after = iris_by_title(store)
    assert before.items() <= after.items()
    assert not {iri for title, iri in after.items() if "School" in title} & {
        *map(iri_of, book.rows)
    }


@pytest.mark.parametrize("to", ["xlsx", "hkb"])
def test_an_export_names_a_renumbered_parent_by_its_present_identifier(store, tmp_path, to):
    def collection(key, *more):
        renumbered = hkb.unit("A").replace(">A<", f">{key}<")
        return hkb.saved(tmp_path, "collection.xml", hkb.institution(), renumbered, *more)

    store.import_(collection("A"), hkb.saved(tmp_path, "series.xml", hkb.unit("S", "A")))
    store.import_(collection("B"))
    store.import_(collection("B", hkb.unit("N").replace(">N<", ">A<")))
    store.import_(store.export("series.xml", to).data)
    query = "SELECT ?title { ?unit rico:isDirectlyIncludedIn/rico:title ?title }"
    assert query_rows(store, query) == [("Naziv A",)]
