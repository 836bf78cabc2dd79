"""A form takes what a workbook takes, and speaks of its own labels."""

import pytest

from tests.support import hkb
from tests.support.arhinet import fonds, listing
from tests.support.forms import Desk

QUANTITY = "KolicinaArhivskihJedinica"


@pytest.fixture
def desk(tmp_path):
    return Desk(tmp_path)


def test_a_comma_and_a_year_with_a_full_stop(desk):
    name = desk.add(listing(fonds("F", f'<{QUANTITY} MjernaJedinicaId="1" Kolicina="1"/>')))
    desk.edit(name, "0").fill({"GodinaOd-0": "1945.", f"{QUANTITY}-0.Kolicina-0": "0,3"}).press(
        "draft"
    )
    assert b'GodinaOd="1945"' in desk.xml(name) and b'Kolicina="0.3"' in desk.xml(name)
    assert desk.info(name).violations == 0


def test_a_date_with_the_day_first(desk):
    name = desk.add(hkb.document(hkb.project("P")))
    desk.edit(name, "0").fill({"Pocetak-0": "21. 12. 2026"}).press("draft")
    assert b">2026-12-21<" in desk.xml(name)


def test_a_span_in_a_year_names_the_two_labels(desk):
    name = desk.add(listing(fonds("F")))
    page = desk.edit(name, "0").fill({"GodinaOd-0": "1945.-1950."}).press("draft")
    said = page.findings_at("GodinaOd-0")
    assert "Write 1945 in Start year, and 1950 in End year." in said
    assert "GodinaOd" not in said


def test_a_number_with_two_readings_is_not_saved(desk):
    name = desk.add(listing(fonds("F", f'<{QUANTITY} MjernaJedinicaId="1" Kolicina="1"/>')))
    page = (
        desk.edit(name, "0").fill({f"{QUANTITY}-0.Kolicina-0": "1.200"}).press("draft", status=422)
    )
    assert "ambiguous" in page.findings_at(f"{QUANTITY}-0.Kolicina-0")
    assert desk.info(name).revision == 1


def test_a_withheld_record_is_not_called_published(desk):
    name = desk.add(hkb.document(hkb.institution(), hkb.unit("U")))
    page = desk.edit(name, "0").fill({"Zapis-0.Status-0": "objavljeno"}).press("publish")
    assert "Withheld records" in page.notices and "Saved and published" not in page.notices
    for address in ("/workbench/", f"/workbench/document/{name}"):
        assert "Published in part" in desk.open(address).tree.text_content()
