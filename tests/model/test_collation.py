import pytest

from fondsgraph.model.collation import BY_CODE, collation_keys


def in_order(texts, language):
    return sorted(set(texts), key=collation_keys(texts, language).get)


@pytest.mark.parametrize(
    ("language", "names"),
    [
        ("hr", "Crni Čakovec Ćosić Dubrava Džep Đakovo Lukač Ljubo Nuštar Njivice Zagreb Žminj"),
        ("uk", "Гута Ґудзь Дніпро Ем Євген Ирій Іванів Їжак Йосип Юрій Явір"),
        ("cs", "Cvikov Čáslav Hradec Cheb Ivančice Rumburk Řevnice"),
        ("sl", "Cvet Čatež Svet Šentjur Zreče Žalec"),
        ("en", "apple Banana Čakovec Crni “Dawn” Eve"),
    ],
)
def test_names_follow_the_alphabet_of_the_language(language, names):
    assert in_order(names.split(), language) == names.split()


def test_a_decomposed_letter_sorts_as_the_composed_one():
    assert len({*collation_keys(["C\u030cakovec", "Čakovec"], "hr").values()}) == 1


def test_codes_follow_their_numbers():
    codes = ["1.2", "1.10", "2", "2а", "2б", "2є", "3", "10", "MS 9", "MS 12"]
    assert in_order(codes, BY_CODE) == codes


def test_numbers_in_titles_go_by_their_value_before_case_and_after_punctuation():
    titles = ["", "box", "Box", "Box 2", "box 009", "Box 10", "Box 1234567890123", "Box-1", "Box1"]
    assert in_order(titles, "en") == titles


def test_each_of_more_texts_than_one_query_takes_gets_its_own_key():
    titles = [f"Spis {number}" for number in range(20_500)]
    assert in_order(titles, "hr") == titles
