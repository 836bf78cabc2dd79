"""A title that the plan gives by signature stays on its unit."""

import pytest

import fondsgraph
from tests.support.aris_plans import ROWS, check_random_edits, plan_of
from tests.support.aris_tables import FILE, first_words, row, table, titles, transfer

THREE = [row("Dopisi"), row("Pisma", box=2), row("Računi", FILE, "Uprava", box=3)]
JOIN = {"title": "Dopisi", "from_series": ["Dopisi", "Pisma"]}


def titled(*rules, **by_number):
    keys = {f"SI_PAK/0001/{n[1:].replace('_', '/')}": title for n, title in by_number.items()}
    return plan_of(rules, keys)


@pytest.mark.parametrize("seed", [*range(4), 6, 14, 21, 22])
def test_each_title_stays_on_its_unit_in_any_order_of_edits(tmp_path, seed):
    def apply(plan, afresh):
        if afresh:
            (tmp_path / "out/signatures.json").unlink()
        transfer(tmp_path, *ROWS, plan=plan)
        return (tmp_path / "out/review.html").read_text("utf-8"), plan

    assert check_random_edits(seed, apply("", False)[0], apply)


def test_a_title_goes_with_a_file_that_is_moved_in_the_same_edit(tmp_path):
    transfer(tmp_path, *THREE)
    plan = titled({"title": "Dopisi", "from_series": ["Uprava"]}, n003_00001="Moj")
    done = transfer(tmp_path, *THREE, plan=plan)
    assert titles(tmp_path)["001/00001"] == "Moj"
    assert done.remarks == (
        "the plan's title for SI_PAK/0001/003/00001 stays on its unit, "
        "which is now SI_PAK/0001/001/00001",
    )


def test_a_plan_that_is_used_for_a_new_folder_means_the_units_of_its_own(tmp_path):
    transfer(tmp_path, *THREE)
    (tmp_path / "out/plan.toml").write_text(titled(JOIN, n003="Moj"))
    fondsgraph.transfer_aris(table(*THREE), tmp_path / "b/out", plan=tmp_path / "out/plan.toml")
    assert first_words(tmp_path / "b") == {"001": "Dopisi", "002": "Moj", "002/00001": "Računi"}


def test_a_signature_that_no_run_has_shown_is_remarked_on(tmp_path):
    (remark,) = transfer(tmp_path, *THREE, plan=titled(n002="Moj")).remarks
    assert "check that the plan's title for it is meant for “Pisma”" in remark


def test_a_mistyped_signature_does_not_wait_for_a_later_unit(tmp_path):
    transfer(tmp_path, *THREE, plan=titled(n004="Moj"))
    done = transfer(tmp_path, *THREE, row("Akti"), plan=titled(n004="Moj"))
    assert first_words(tmp_path)["004"] == "Akti"
    assert "fits no unit" in done.remarks[0]


def test_a_title_survives_a_grown_and_corrected_export(tmp_path):
    transfer(tmp_path, *THREE)
    transfer(tmp_path, *THREE, plan=titled(n001="Prvi", n002="Drugi"))
    plan = titled(n001="Prvi", n002="Drugi") + '\n[fonds.0001.renamed]\nPisma = "Pošta"'
    transfer(tmp_path, row("Akti"), row("Pošta"), row("Dopisi", years=(1950, 1951)), plan=plan)
    assert first_words(tmp_path) == {"001": "Prvi", "002": "Drugi", "004": "Akti"}


def test_a_series_keeps_its_signature_and_title_through_any_names(tmp_path):
    transfer(tmp_path, *THREE)
    for name in ("Finance", "Denar", "Uprava"):
        rule = {"title": name, "from_series": ["Uprava"]}
        done = transfer(tmp_path, *THREE, plan=plan_of([rule], {"Uprava": "Moj"}))
        assert (done.new, done.gone, titles(tmp_path)["003"]) == ((), (), "Moj")


def test_the_title_of_a_series_that_the_plan_made_goes_to_no_other(tmp_path):
    made = {"title": "Novo", "titles": ["Računi"]}
    transfer(tmp_path, *THREE, plan=titled(made))
    transfer(tmp_path, *THREE, plan=titled(made | {"title": "Drugo"}, n001="Moj"))
    assert first_words(tmp_path)["001"] == "Moj"
    done = transfer(tmp_path, *THREE, plan=titled(n001="Moj"))
    assert "Moj" not in titles(tmp_path).values()
    assert "fits no unit" in done.remarks[0]


def test_a_damaged_file_of_origins_stops_the_run(tmp_path):
    transfer(tmp_path, *THREE)
    (tmp_path / "out/origins.json").write_text("[]")
    with pytest.raises(fondsgraph.InputError, match="titles belong to cannot be read"):
        transfer(tmp_path, *THREE)
