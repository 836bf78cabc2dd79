"""The names in an authority record, and which of them the agent goes by."""

import re

from fondsgraph.schemas.eac.entries import Entry, full_name

# Many institutions say in localType what the schema has authorizedForm and preferredForm for.
_PREFERRED = re.compile(r"prefer|privil|primary|principal|display", re.IGNORECASE)
_AUTHORISED = re.compile(r"(?<!non.)(?<!not.)(?<!un)auth?ori[sz]", re.IGNORECASE)
_OTHER = re.compile(r"altern|variant|other|autre|former", re.IGNORECASE)


def names_of(record: Entry) -> list[str]:
    """Each name once: the authorised and preferred one first, and equals in the file's order."""
    ranked: list[tuple[tuple[int, ...], str]] = []
    for number, identity in enumerate((record, *record.named("cpfDescription"))):
        for entry in identity.named("nameEntry", "nameEntryParallel"):
            for name in entry.named("nameEntry") or [entry]:
                ranked.append(((number, *_rank(name, entry)), full_name(name)))
    ranked.sort(key=lambda pair: pair[0])
    return list(dict.fromkeys(name for _, name in ranked if name))


def _rank(name: Entry, group: Entry) -> tuple[bool, ...]:
    """What a name says of itself goes before what its set of parallel names says."""
    is_preferred = name.get("preferredForm") or _PREFERRED.search(name.get("@localType"))
    is_other = any(
        each.get("alternativeForm") or _OTHER.search(each.get("@localType"))
        for each in (name, group)
    )
    authorised = [
        bool(each.get("authorizedForm") or _AUTHORISED.search(each.get("@localType")))
        for each in (name, group)
    ]
    return not any(authorised), not is_preferred, not authorised[0], is_other
