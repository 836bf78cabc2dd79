"""The words of a workbook. The Croatian is model-translated."""

from fondsgraph.schemas.columns import Column

GENERAL_INSTRUCTIONS = {
    "en": (
        "A dark column with * is required. Select a cell to see what it takes.",
        "Where a cell has an arrow, choose from its list, or type the code.",
        "For one more value, copy the column and give its name the next number. For one more "
        "of a group, such as a second creator, do so with each column of the group.",
        "You may move columns, and delete those that you do not need.",
    ),
    "hr": (
        "Tamni stupac sa znakom * je obvezan. Odaberite ćeliju da vidite što se u nju upisuje.",
        "Gdje ćelija ima strelicu, odaberite s popisa ili upišite šifru.",
        "Za još jednu vrijednost kopirajte stupac i u naziv mu stavite sljedeći broj. Za još "
        "jednu skupinu, npr. drugog stvaratelja, učinite to sa svakim stupcem skupine.",
        "Stupce možete premještati, a nepotrebne izbrisati.",
    ),
}
NOT_IN_LIST = {
    "en": "This is not in the list. Keep it only if it is a code or a label.",
    "hr": "Toga nema na popisu. Zadržite samo ako je to šifra ili naziv s popisa.",
}
_NEED = {
    "en": ("Optional.", "Required if its group is filled.", "Required."),
    "hr": ("Neobvezno.", "Obvezno ako je skupina ispunjena.", "Obvezno."),
}
_TAKES = {
    "integer": {"en": "A whole number.", "hr": "Cijeli broj."},
    "decimal": {"en": "A number.", "hr": "Broj."},
    "digits": {"en": "Digits only.", "hr": "Samo znamenke."},
    "boolean": {"en": "Yes or no.", "hr": "Da ili ne."},
    "code": {"en": "Choose from the list.", "hr": "Odaberite s popisa."},
    "reference": {"en": "Another entity's identifier.", "hr": "Identifikator drugog entiteta."},
    "url": {"en": "An address with https://", "hr": "Adresa s https://"},
    "partial-date": {"en": "2024, 2024-06 or 2024-06-30.", "hr": "2024, 2024-06 ili 2024-06-30."},
    "date-or-time": {"en": "A date, such as 2024-06-30.", "hr": "Datum, npr. 2024-06-30."},
}


def prompt(column: Column, lang: str) -> str:
    """What a selected cell says of itself, with the name that findings call it by."""
    optional, in_group, required = _NEED[lang]
    need = in_group if len(column.path) > 1 and column.path[-1].required else optional
    takes = _TAKES.get("code" if column.codes else column.type.kind, {}).get(lang, "")
    return f"{column.heading()}\n{required if column.required else need} {takes}".strip()
