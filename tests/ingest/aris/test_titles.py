import pytest

from tests.support.aris_tables import review_section, row, titles, transfer

YEARS = "od leta 1960 do leta 1965"
GENITIVES = """
[genitives]
"Koteks Tobus" = "podjetja Koteks Tobus"
"Kmetijska zemljiška skupnost Koper" = "Kmetijske zemljiške skupnosti Koper"
"Turist Koper" = "podjetja Turist Koper"
"Osnovna šola Podgora - Kuteževo" = "Osnovne šole Podgora - Kuteževo"
"""


def rebuilt(folder, title, years=(1960, 1965), **options):
    """The new title, and why it needs a person."""
    transfer(folder, row("Fond", "fond"), row(title, years=years), **options)
    reasons = [line[3] for line in review_section(folder, "Titles that need a person")]
    return titles(folder)["001"], "".join(reasons)


def test_footnote_8_one_entity_gets_the_creator_and_the_years(tmp_path):
    assert rebuilt(tmp_path, "spisi", creator="Koteksa Tobus") == (
        f"Spisi Koteksa Tobus {YEARS}",
        "",
    )


@pytest.mark.parametrize(
    ("before", "genitive", "after"),
    [
        ("Koteks Tobus – odvoz odpadkov", "podjetja Koteks Tobus", "Odvoz odpadkov"),
        (
            "Kmetijska zemljiška skupnost Koper – spisi",
            "Kmetijske zemljiške skupnosti Koper",
            "Spisi",
        ),
        (
            "Turist Koper – elektroinstalacijska dela",
            "podjetja Turist Koper",
            "Elektroinstalacijska dela",
        ),
    ],
    ids=["footnote 11", "footnote 12", "footnote 13"],
)
@pytest.mark.parametrize("given_as", ["plan", "creator"])
def test_two_entities_change_places(tmp_path, before, genitive, after, given_as):
    options = {"plan": GENITIVES} if given_as == "plan" else {"creator": genitive}
    assert rebuilt(tmp_path, before, **options) == (f"{after} {genitive} {YEARS}", "")


@pytest.mark.parametrize("short", ["k. o.", "k.o.", "K. O."])
def test_footnote_14_an_abbreviation_is_spelt_out(tmp_path, short):
    title, _ = rebuilt(tmp_path, f"Posestni listi {short} Plavje", ("", ""), creator="Občine Koper")
    assert title == "Posestni listi katastrske občine Plavje"


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("Koteks Tobus - odvoz odpadkov", "Odvoz odpadkov podjetja Koteks Tobus"),
        ("KOTEKS  TOBUS–odvoz odpadkov", "Odvoz odpadkov podjetja Koteks Tobus"),
        ("Spisi – Koteks Tobus", "Spisi podjetja Koteks Tobus"),
        ("Osnovna šola Podgora - Kuteževo - kronika", "Kronika Osnovne šole Podgora - Kuteževo"),
        ("OŠ Podgora – kronika", "Kronika Osnovne šole Podgora"),
        ("OŠ Podgora", "Osnovna šola Podgora"),
        ("SPISI", "Spisi Občine Koper"),
        ("Zapisniki.", "Zapisniki Občine Koper"),
        ("Dopisi Občine Koper", "Dopisi Občine Koper"),
        ("Načrt parcele 1523", "Načrt parcele 1523 Občine Koper"),
    ],
)
def test_titles_that_need_nobody(tmp_path, before, after):
    assert rebuilt(tmp_path, before, plan=GENITIVES, creator="Občine Koper") == (
        f"{after} {YEARS}",
        "",
    )


def test_a_title_with_three_entities_stays(tmp_path):
    title = "Arhiv k rojstni matični knjigi občine Ilirska Bistrica, leto 1936"
    assert rebuilt(tmp_path, title, (1936, 1936), creator="Občine Koper") == (title, "")


@pytest.mark.parametrize(
    ("before", "after", "reason"),
    [
        ("Skupščina Izola – spisi", "Skupščina Izola – spisi", "genitive of “Skupščina Izola”"),
        ("Občina Kopriva – spisi", "Občina Kopriva – spisi", "genitive of “Občina Kopriva”"),
        ("Zapisniki IO TKS", "Zapisniki IO TKS", "“TKS” looks like an abbreviation"),
        ("Dopisovanje z OŠ Podgora", "Dopisovanje z OŠ Podgora", "case that “OŠ” needs"),
        ("ZAPISNIKI SEJ", "Zapisniki sej Občine Koper", "in capitals"),
        ("Odlok o postopku z nec...", "Odlok o postopku z nec...", "cut short"),
        ("Dokumentacija; cirkus", "Dokumentacija; cirkus", "several parts"),
        ("Poročila o delu", "Poročila o delu Občine Koper", "phrase with “o”"),
    ],
)
def test_what_cannot_be_known_is_left_to_a_person(tmp_path, before, after, reason):
    title, reasons = rebuilt(tmp_path, before, creator="Občine Koper")
    assert title == f"{after} {YEARS}"
    assert reason in reasons


def test_a_missing_creator_is_not_guessed(tmp_path):
    assert rebuilt(tmp_path, "Spisi") == (f"Spisi {YEARS}", "The creator's genitive is missing.")


def test_the_plan_adds_abbreviations(tmp_path):
    plan = '[abbreviations]\n"IO TKS" = { genitive = "Izvršnega odbora skupnosti" }\nPTT = "PTT"'
    assert rebuilt(tmp_path, "Zapisniki IO TKS in PTT", plan=plan) == (
        f"Zapisniki Izvršnega odbora skupnosti in PTT {YEARS}",
        "",
    )


@pytest.mark.parametrize(
    ("years", "school", "words"),
    [
        ((1960, 1960), "false", "iz leta 1960"),
        ((1960, ""), "false", "od leta 1960"),
        (("", 1965), "false", "do leta 1965"),
        ((1960, 1961), "true", "v šolskem letu 1960/1961"),
        (("1960/61", "1964/65"), "true", "od šolskega leta 1960/1961 do šolskega leta 1964/1965"),
    ],
)
def test_years_in_words(tmp_path, years, school, words):
    plan = f"[fonds.1]\nschool_years = {school}"
    assert (
        rebuilt(tmp_path, "Kronike", years, plan=plan, creator="šole")[0] == f"Kronike šole {words}"
    )


@pytest.mark.parametrize("name", ["dopisi", "SI_PAK/0001/001"])
def test_the_archivists_own_title_is_final(tmp_path, name):
    plan = f'[fonds.0001.titles]\n"{name}" = "korespondenca OŠ"'
    assert rebuilt(tmp_path, "Dopisi", plan=plan) == ("korespondenca OŠ", "")


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("OŠ Zgornja - Spodnja vas", "Osnovna šola Zgornja - Spodnja vas"),
        ("OŠ Zgornja–Spodnja vas", "Osnovna šola Zgornja–Spodnja vas"),
        ("Kronika OŠ Zgornja - Spodnja vas", "Kronika Osnovne šole Zgornja - Spodnja vas"),
        ("OŠ Zgornja - Spodnja vas - kronika", "Kronika Osnovne šole Zgornja - Spodnja vas"),
        ("Načrt Zgornje - Spodnje vasi", "Načrt Zgornje - Spodnje vasi"),
    ],
)
def test_a_known_name_with_a_dash_stays_whole(tmp_path, before, after):
    found = rebuilt(tmp_path, before, creator="Osnovne šole Zgornja - Spodnja vas")
    assert found == (f"{after} {YEARS}", "")


def test_an_unknown_name_with_a_dash_is_left_to_a_person(tmp_path):
    title, reasons = rebuilt(tmp_path, "OŠ Podgora - Kuteževo", creator="Občine Koper")
    assert (title, bool(reasons)) == (f"Osnovna šola Podgora - Kuteževo {YEARS}", True)
