import pytest

from fondsgraph.model.collation import code_key, name_key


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
    assert sorted(set(names.split()), key=name_key(language)) == names.split()


def test_a_decomposed_letter_sorts_as_the_composed_one():
    assert name_key("hr")("C\u030cakovec") == name_key("hr")("Čakovec")


def test_codes_follow_their_numbers():
    codes = ["1.2", "1.10", "2", "2а", "2б", "2є", "3", "10", "MS 9", "MS 12"]
    assert sorted(set(codes), key=code_key) == codes
