"""Invented holdings that can be edited, and written in each format."""

from dataclasses import dataclass, field, replace

from tests.support import aes, arhinet, aris_tables, ead, hkb, nsesss

_INTERNAL = ' audience="internal"'


@dataclass(eq=False)
class Unit:
    """`serial` says which unit it is, and is in no file. No two have one title and one year."""

    serial: int
    title: str
    year: int
    number: int = 1
    restricted: bool = False
    children: list["Unit"] = field(default_factory=list)

    def walk(self):
        yield self
        for child in self.children:
            yield from child.walk()

    def unmarked(self, retitled=str):
        """The same units as an open copy has them."""
        children = [child.unmarked(retitled) for child in self.children]
        return replace(self, title=retitled(self.title), restricted=False, children=children)

    def withheld(self, above=False):
        """The units that this one's marks, and those below it, withhold."""
        if above or self.restricted:
            yield self
        for child in self.children:
            yield from child.withheld(above or self.restricted)


def _arhinet(tops, faulty):
    def unit(own, level):
        inside = (unit(child, level + 1) for child in own.children)
        more = {"GodinaOd": own.year, "GodinaDo": "x" if faulty else own.year}
        more |= {} if level else {"ImateljId": 7}
        return arhinet.unit(own.title, *inside, level=level, number=own.number, **more)

    return arhinet.listing(*(unit(top, 0) for top in tops))


def _ead(tops, faulty, language="eng"):
    """Each unit has its own way to be marked."""

    def mark(own, *ways):
        return ways[own.serial % len(ways)] if own.restricted else ""

    def content(own):
        date = f'<unitdate normal="{own.year}">{own.year}</unitdate>'
        did = f"<did{mark(own, '', _INTERNAL, '') if own is not top else ''}>"
        draft = mark(own, "", "", '<odd type="publicationStatus"><p>Draft</p></odd>')
        return f"{did}<unittitle>{own.title}</unittitle>{date}</did>{draft}"

    def component(own):
        below = "".join(map(component, own.children))
        return f'<c id="c{own.number}"{mark(own, _INTERNAL, "", "")}>{content(own)}{below}</c>'

    (top,) = tops
    written_in = f'<langusage><language langcode="{language}"/></langusage>'
    status = mark(top, "", ' findaidstatus="unpublished"', "")
    header = ead.HEADER.replace("F1", f"F{top.number}").replace("<eadheader", f"<eadheader{status}")
    header = header.replace("</eadheader>", f"<profiledesc>{written_in}</profiledesc></eadheader>")
    return (
        f'<ead xmlns="{ead.EAD2002}">{header}'
        f'<archdesc level="fonds"{mark(top, _INTERNAL, "", "")}>{content(top)}'
        f"<dsc>{''.join(map(component, top.children))}</dsc></archdesc></ead>"
    ).encode()


def _hkb(tops, faulty):
    def entities(own, parent):
        key = f"{parent}.{own.number}" if parent else str(own.number)
        status, year = "nacrt" if own.restricted else "objavljen", str(own.year)
        entity = hkb.unit(key, parent, status=status, years=(year, "x" if faulty else year))
        for word in (f"predmet {key}", f"nad {key}"):
            entity = entity.replace(word, "predmet")
        yield entity.replace(f"Naziv {key}", own.title)
        for child in own.children:
            yield from entities(child, key)

    return hkb.document(*(entity for top in tops for entity in entities(top, None)))


def _aes(tops, faulty):
    (case,) = tops
    texts = {7: str(int(case.restricted)), 82: str(case.number), 83: case.title, 84: str(case.year)}
    root = aes.cover_with(texts | ({85: "x"} if faulty else {}))
    model = aes.holder(root, 87)
    for record in case.children:
        attributes = {"nameFileRecord": f"{record.number}.pdf", "titleRecord": record.title}
        model.addprevious(model.makeelement("Record", attributes, pageRecord=f"1-{record.year}"))
    model.getparent().remove(model)
    return aes.as_bytes(root)


def _nsesss(tops, faulty):
    (own,) = tops
    entries = (nsesss.decided(f"E{entry.serial}", nsesss.SELECT) for entry in own.children)
    created = "x" if faulty else f"{own.year}-01-01T00:00:00Z"
    heading = {"ID": f"L{own.number}", "identifikatorSkartacnihoRizeni": f"S{own.serial}"}
    return nsesss.seznam(*entries, **heading, datumVytvoreni=created)


def _aris(tops, faulty):
    rows = [aris_tables.HEADER]
    for top in tops:
        fonds = f"{top.number:04}"
        rows.append(aris_tables.row(top.title, "fond", years=("", ""), fonds=fonds))
        for series in top.children:
            rows.append(aris_tables.row(series.title, years=(series.year,) * 2, fonds=fonds))
            rows += (
                aris_tables.row(
                    file.title, aris_tables.FILE, series.title, years=(file.year,) * 2, fonds=fonds
                )
                for file in series.children
            )
    return aris_tables.delimited(rows)


@dataclass(frozen=True)
class Writer:
    """`depth` counts the levels below a top unit, and `marks` those from the top that take one."""

    write: object
    depth: int
    marks: int = 0
    many_tops: bool = False
    suffix: str = "xml"


WRITERS = {
    "arhinet": Writer(_arhinet, depth=2, many_tops=True),
    "hkb": Writer(_hkb, depth=2, marks=3, many_tops=True),
    "aes": Writer(_aes, depth=1, marks=1),
    "nsesss": Writer(_nsesss, depth=1),
    "aris": Writer(_aris, depth=2, many_tops=True, suffix="csv"),
    "ead": Writer(_ead, depth=2, marks=3),
}
