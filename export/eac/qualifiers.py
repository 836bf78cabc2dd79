"""Finds a place in EAC-CPF 2010 for the attributes that have no property of their own."""

from fondsgraph.schemas.eac.entries import KINDS, RECORD, Entry

_RELATIONS = ("cpfRelation", "functionRelation", "resourceRelation", "setComponent", "source")
# Those that 2010 allows, and in which any word may stand.
_ALLOWED = {
    **dict.fromkeys(("citation", *_RELATIONS), ("title",)),
    "placeEntry": ("accuracy",),
}


def place_qualifiers(record: Entry) -> None:
    """Put into words each that 2010 does not allow, as it has no attribute to hold any other.

    It goes into the nearest descriptive note, and else into a local control.
    """
    for name, value in _without_a_note(record, ""):
        term = Entry("term", value)
        record.entries.append(Entry("localControl", "", {"@localType": name}, [term]))


def _without_a_note(entry: Entry, prefix: str) -> list[tuple[str, str]]:
    allowed = _ALLOWED.get(entry.name, ())
    left = [(prefix + name, text) for name, text in entry.qualifiers.items() if name not in allowed]
    entry.qualifiers = {name: text for name, text in entry.qualifiers.items() if name in allowed}
    for inner in entry.entries:
        is_told = entry.name != RECORD and "descriptiveNote" in KINDS[entry.name].content
        left += _without_a_note(inner, f"{'' if is_told else prefix}{inner.name}.")
    if entry.name == RECORD or "descriptiveNote" not in KINDS[entry.name].content or not left:
        return left
    notes = (f"{name.removeprefix(prefix)}: {text}" for name, text in left)
    entry.fields["descriptiveNote"] = "\n\n".join(
        filter(None, [entry.get("descriptiveNote"), *notes])
    )
    return []
