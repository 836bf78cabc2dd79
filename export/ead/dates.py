"""Writes a date with its kind, and with the years that were read from it as `normal`."""

from fondsgraph.export.ead.elements import XmlElement, element, with_paragraphs
from fondsgraph.export.ead.values import Value, is_part
from fondsgraph.model.archival_dates import Bound, Kind, Spell, read_dates
from fondsgraph.model.archival_dates.kinds import kind_of
from fondsgraph.model.archival_dates.spells import extent_of
from fondsgraph.model.terms import plain
from fondsgraph.ontology import vocabulary as v
from fondsgraph.schemas import ead


def unit_date(value: Value, label: str) -> XmlElement:
    """A property below rico:date may date anything, and as a unitdate it would date the records."""
    if label:
        return with_paragraphs("odd", value.text(), label)
    text, form = value.field(ead.EXPRESSED_DATE) or value.text(), value.field(ead.KIND)
    stated = [plain(spell) for spell in value.view.graph.values(value.term, v.DATE_SPELL)]
    value.view.said.update(stated)
    normal = value.field(ead.NORMAL_DATE) or _normal(text, [*map(Spell.from_edtf, stated)])
    kind = max(read_dates(text).kind, kind_of("", form))
    date_of = value.field(ead.DATE_OF)
    is_of_creation = is_part(value.term) and kind <= Kind.BULK and not date_of
    attributes = {
        "datechar": ead.CREATION if is_of_creation else date_of,
        "era": value.field(ead.ERA),
        "calendar": value.field(ead.CALENDAR),
        "normal": normal,
        "type": form or (ead.INCLUSIVE if is_of_creation and kind is Kind.MADE else ""),
        "certainty": value.field(ead.DATE_QUALIFIER),
    }
    return element("unitdate", text, attributes)


def _normal(text: str, spells: list[Spell]) -> str:
    """Nothing where the text leaves a doubt, which a `normal` would seem to settle."""
    if not spells:
        return ""
    whole = extent_of(spells)
    if Bound.UNKNOWN in whole[2:] or (len(spells) > 1 and read_dates(text).problem):
        return ""
    # EAD 2002 has no open bound.
    return "/".join(dict.fromkeys(filter(None, (whole.start, whole.end))))
