"""Says what two files of one import share, and what differs, when they are held for each other."""

from fondsgraph.model.notes import Note, some_of
from fondsgraph.model.translations import N_
from fondsgraph.store.identity import likeness
from fondsgraph.store.identity.verdicts import Decision

_SAME_RECORDS = N_("%(file)s, which came with it, describes the same records as it does.")
_SAME_BUT_FOR = N_(
    "%(file)s, which came with it, describes the same records as it does, but the two differ in "
    "%(titles)s."
)
_NO_UNIT = N_(
    "%(file)s, which came with it, has the same identifiers and title, but the two have no lower "
    "unit in common."
)
_SOME_UNITS = N_(
    "%(file)s, which came with it, has the same identifiers, but only one of them has %(titles)s."
)
_BY_DOUBT = {
    likeness.OTHER_TITLE: N_(
        "%(file)s, which came with it, has the same identifiers, but another title."
    ),
    likeness.OTHER_HOLDER: N_(
        "%(file)s, which came with it, has the same identifiers and title, but names another "
        "holder or publisher."
    ),
    likeness.OTHER_KEY: N_(
        "%(file)s, which came with it, reads as it does, but has other identifiers."
    ),
}


def comparison(decision: Decision) -> Note:
    """A note that is true of both files. The caller fills in `file` with the other file's name."""
    doubt = decision.doubt
    if doubt and doubt.doubt and doubt.doubt.template in _BY_DOUBT:
        return Note(_BY_DOUBT[doubt.doubt.template])
    if doubt and doubt.matches and not doubt.shared and doubt.stored.title == doubt.incoming.title:
        return Note(_NO_UNIT)
    changed, unpaired = list[str](), list[str]()
    for each in [doubt] if doubt and doubt.matches else decision.same:
        matches = each.matches or {each.incoming: each.stored}
        changed += (now.label for now, was in matches.items() if now.content != was.content)
        paired = {*matches, *matches.values()}
        both = [*each.stored.hierarchy(), *each.incoming.hierarchy()] if each.matches else []
        unpaired += (record.label for record in both if record not in paired)
    if doubt and not unpaired:
        kept = {each.stored for each in decision.same}
        tops = (doubt.old.records[top.at] for top in doubt.old.listed.tops)
        unpaired = [top.label for top in tops if top not in kept]
    if doubt and unpaired:
        return Note(_SOME_UNITS, {"titles": some_of(sorted(unpaired), quoted=True)})
    if titles := sorted(changed + unpaired):
        return Note(_SAME_BUT_FOR, {"titles": some_of(titles, quoted=True)})
    return Note(_SAME_RECORDS)
