"""Many agents at once, from a table."""

import io

import openpyxl
import pytest

import fondsgraph
from fondsgraph.store.agents.statements import AgentDescription
from tests.support.agents import ID, held_by, holder, holders, naming
from tests.support.processes import run

ONE, TWO = holder(1), holder(2)


@pytest.fixture
def store(store):
    store.import_(*map(held_by, (1, 2)))
    return store


@pytest.mark.parametrize("lang", ["en", "uk"])
@pytest.mark.parametrize("to", ["csv", "xlsx"])
def test_a_table_that_comes_back_unfilled_changes_nothing(store, to, lang):
    store.import_(naming("ZZ-A", "Withheld name"), private=True)
    fields = {
        "other_names": ["a | b", "-c"],
        "kind": "family",
        "beginning": "-0063",
        "end": "1901-05",
    }
    store.agents.describe(ONE, name="=1+1", history="'Tis\nso", **fields)
    assert store.agents.load(store.agents.table(to, lang=lang)) is None


def test_a_filled_workbook_is_one_change(store):
    book = openpyxl.load_workbook(io.BytesIO(store.agents.table()))
    book.active["E2"], book.active["E3"], book.active["H3"] = "First", "Second", 1955
    book.save(filled := io.BytesIO())
    assert len(store.agents.load(filled.getvalue(), dry_run=True).edits) == 3
    assert store.agents.history() == []
    change = store.agents.load(filled.getvalue())
    assert [label for _, label in sorted(holders(store).values())] == ["First", "Second"]
    assert store.agents.find("Second")[0].beginning == "1955"
    store.agents.undo(change.number)
    assert holders(store)["Fonds 2"] == (TWO, "ARHiNET holder 2")


def test_no_cell_is_a_formula(store):
    store.agents.describe(ONE, name="=1+1")
    sheet = openpyxl.load_workbook(io.BytesIO(store.agents.table())).active
    assert {cell.data_type for row in sheet for cell in row if cell.value == "=1+1"} == {"s"}
    assert b",=1+1" not in store.agents.table("csv")


def test_an_empty_cell_leaves_a_field_and_a_dash_clears_it(store):
    store.agents.describe(ONE, name="Kept", history="Dropped")
    store.agents.load(f"agent;name;history\n{ID}{ONE};;-\n".encode("utf-16"))
    entered = store.agents.find("Kept")[0].entered
    assert (entered.name, entered.history) == ("Kept", "")


def test_every_fault_is_named_and_nothing_is_stored(store, tmp_path):
    lines = ["Agent,Name,End,Remark", f"{ONE},A,,x", f"{TWO},B,soon", "nobody,C", f"{ONE},D", ",E"]
    (tmp_path / "names.csv").write_text("\n".join(lines))
    done = run("agents", "load", "names.csv", "--store", "store", expect=2, cwd=tmp_path)
    assert done.stderr.splitlines() == [
        "names.csv:1: column D: The column “Remark” is not known. Rename it, or delete it.",
        "names.csv:3: column C: “soon” is no date. Write it like 1901, 1901-05 or 1901-05-31.",
        "names.csv:4: column A: The store knows no agent “nobody”.",
        "names.csv:5: column A: Row 2 says something else of the same agent.",
        "names.csv:6: column A: The row does not say which agent it is about.",
        "fondsgraph: error: names.csv: has 5 faults, so nothing was stored",
    ]
    assert store.agents.history() == []


def test_a_name_that_two_agents_have_names_neither(store):
    store.import_(naming("ZZ-A", "Miller"), naming("ZZ-B", "Miller"))
    with pytest.raises(fondsgraph.InputError, match="2 agents are called “Miller”"):
        store.agents.load(b"agent,name\nMiller,Ann Miller\n")


def filled(table, **cells):
    book = openpyxl.load_workbook(io.BytesIO(table))
    for cell, text in cells.items():
        book.active[cell] = text
    book.save(data := io.BytesIO())
    return data.getvalue()


def test_an_earlier_download_keeps_what_was_entered_since(store):
    store.agents.describe(ONE, name="Old", other_names=["a", "b"], history="Old")
    table = store.agents.table(words=ONE)
    store.agents.describe(ONE, name="Theirs", other_names=["b", "t"], history="")
    assert store.agents.load(table) is None
    store.agents.load(filled(table, F2="a\nb\nm", H2="1900"))
    assert store.agents.find("Theirs")[0].entered == AgentDescription(
        name="Theirs", other_names=("b", "t", "m"), beginning="1900"
    )


@pytest.mark.parametrize(("keep", "name"), [("table", "Mine"), ("store", "Theirs")])
def test_a_cell_that_both_changed_is_refused_until_one_is_chosen(store, tmp_path, keep, name):
    (tmp_path / "a.xlsx").write_bytes(filled(store.agents.table(), E2="Mine", H2="1900"))
    store.agents.describe(ONE, name="Theirs")
    with pytest.raises(fondsgraph.InputError, match=r"column E: .*“Mine”.*“Theirs”"):
        store.agents.load(tmp_path / "a.xlsx")
    run("agents", "load", "a.xlsx", "--keep", keep, "--store", "store", cwd=tmp_path)
    assert store.agents.find(name)[0].beginning == "1900"


def test_a_table_of_unknown_age_does_not_bring_a_replaced_value_back(store):
    table = f"Agent,Name\n{ONE},Old\n".encode()
    store.agents.undo(store.agents.load(table).number)
    store.agents.load(table)
    store.agents.describe(ONE, name="Theirs")
    with pytest.raises(fondsgraph.InputError, match="meanwhile entered “Theirs”"):
        store.agents.load(table)
    assert store.agents.load(table.replace(b"Old", b"New")).edits[0].new == "New"
