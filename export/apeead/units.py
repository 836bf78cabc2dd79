"""Narrows the description of one unit. What has no element of its own goes into the nearest."""

import mimetypes
import re
from collections import Counter
from collections.abc import Callable, Iterator
from posixpath import splitext

from fondsgraph.export.apeead.text import (
    IN_TITLE,
    Run,
    TextWriter,
    filled,
    given,
    headed,
    link,
    made,
    paragraphs,
)
from fondsgraph.export.ead.elements import XmlElement, as_token, element, name_of
from fondsgraph.ingest.ead.identifiers import is_former_kind
from fondsgraph.model.archival_dates import Kind, read_dates
from fondsgraph.model.archival_dates.kinds import kind_of
from fondsgraph.ontology.code_lists import all_code_lists
from fondsgraph.ontology.labels import label_of
from fondsgraph.schemas import ead
from fondsgraph.schemas.apeead.codes import LANGUAGES, SCRIPTS
from fondsgraph.schemas.languages import language_name, library_code, script_name
from fondsgraph.schemas.roles import known_role

_Fields = Iterator[XmlElement]

_IN_DID = {
    *("container", "dao", "langmaterial", "materialspec", "note", "origination", "physdesc"),
    *("physloc", "repository", "unitdate", "unitid", "unittitle"),
}
_GROUPS = ("controlaccess", "descgrp")
_PHYSICAL = {
    "extent": ("unit",),
    "dimensions": ("type", "unit"),
    "physfacet": ("type",),
    "genreform": (),
}
_PLAIN_ROLES = ("", "subject")
_MEDIA = {
    "TEXT": re.compile("text|pdf|word"),
    "IMAGE": re.compile("image|thumbnail"),
    "SOUND": re.compile("audio|sound"),
    "VIDEO": re.compile("video"),
    "3D": re.compile("^3d$|^model/"),
}
# Without the system's own table, so that every machine writes the same.
_MEDIA_TYPES = mimetypes.MimeTypes()
_ONLY_A_DATE = re.compile(r"[\d\s./–-]+")


class UnitNarrower:
    """Makes apeEAD of EAD 2002. It adds to `lost` what it leaves out."""

    def __init__(self, text: TextWriter, lost: Counter[str]) -> None:
        self._text = text
        self._lost = lost
        self._writers: dict[str, Callable[[XmlElement], _Fields]] = {
            "container": self._container,
            "dao": self._digital_object,
            "langmaterial": self._languages,
            "materialspec": self._material,
            "note": self._remark,
            "origination": self._origination,
            "physdesc": self._physical,
            "physloc": self._location,
            "repository": self._repository,
            "unitdate": self._date,
            "unitid": self._identifier,
            "unittitle": self._title,
        }

    def unit(self, source: XmlElement, code: str, address: str) -> XmlElement:
        """A unit without those below it, given its reference code and the address of its page."""
        fields: list[XmlElement] = []
        for child in source:
            if name_of(child) == "did":
                fields += self._did(child)
            elif name_of(child) not in ("c", "dsc"):
                fields += self._field(child)
        did = headed("did", "", (each for each in fields if name_of(each) in _IN_DID))
        _mark_call_number(did, code, address)
        if not len(did):
            did.append(element("unittitle"))
        unit = made(name_of(source), **_attributes_of(source))
        unit.extend([did, *(each for each in fields if name_of(each) not in _IN_DID)])
        return unit

    def _did(self, did: XmlElement) -> _Fields:
        is_top = any(name_of(each) == "archdesc" for each in [*did.iterancestors()][:1])
        for child in did:
            if is_top and name_of(child) == "head":  # such as "Collection summary"
                self._lost["heading of the top unit's did"] += 1
            else:
                yield from self._field(child)

    def _field(self, source: XmlElement, above: str = "") -> _Fields:
        """`above` is the heading of the groups that a note stands in."""
        name = name_of(source)
        if name in self._writers:
            yield from self._writers[name](source)
            return
        own = self._text.head_of(source)
        if not own and name in ("abstract", "index", "odd"):
            own = given(source, "type") or name.title() * (name != "odd")
        head = ": ".join(filter(None, (above, own)))
        if name in _GROUPS:
            yield from self._group(source, head)
            return
        if name in ead.NOTES:
            blocks = [*self._text.blocks(source, only_paragraphs=name == "phystech")]
        else:
            is_headed = name == "index" and len(source) and name_of(source[0]) == "head"
            blocks, head = [*self._text.block(source)], above if is_headed else head
            name = "scopecontent" if name == "abstract" else "odd"
        if blocks or self._text.head_of(source):
            note = headed(name, head, blocks)
            # The portal passes such a note on to Europeana as the description.
            note.attrib.update({"encodinganalog": "summary"} if name == "scopecontent" else {})
            yield note

    def _group(self, source: XmlElement, head: str) -> _Fields:
        """Groups do not nest, so the members of an inner one stand beside the outer."""
        own, inner = list[XmlElement](), list[XmlElement]()
        for child in source:
            if (name := name_of(child)) in ead.HEADING_CLASSES:
                own += self._access_point(child)
            elif name == "p":
                own += self._text.block(child, only_paragraphs=True)
            elif name != "head":
                inner += self._field(child, head)
        if own or (head and not any(name_of(each) not in _IN_DID for each in inner)):
            yield headed("odd" if name_of(source) == "descgrp" else "controlaccess", head, own)
        yield from inner

    def _name(self, source: XmlElement) -> XmlElement:
        is_agent = name_of(source) in ead.AGENT_ELEMENTS
        number = given(source, "authfilenumber") if is_agent else ""
        return made(name_of(source), self._text.plain(source), authfilenumber=number)

    def _access_point(self, source: XmlElement) -> _Fields:
        yield (name := self._name(source))
        if (role := _role_of(source)).lower() not in _PLAIN_ROLES:
            yield element("p", f"{role}: {name.text or ''}")

    def _origination(self, source: XmlElement) -> _Fields:
        names = [child for child in source if name_of(child) in ead.AGENT_ELEMENTS]
        label = given(source, "label")
        if label.lower() == "source":  # the portal would show a donor as the creator
            yield headed("acqinfo", "Source", paragraphs(self._text.runs(source)))
            yield from [headed("controlaccess", "", map(self._name, names))] if names else ()
            return
        result = made("origination", label=", ".join(filter(None, map(_role_of, names))) or label)
        yield self._mixed(result, source, ead.AGENT_ELEMENTS, self._name)

    def _identifier(self, source: XmlElement) -> _Fields:
        kind, runs = given(source, "type") or given(source, "label"), self._text.runs(source)
        is_former = is_former_kind(f"{given(source, 'type')} {given(source, 'label')}")
        result = made("unitid", type="former call number" if is_former else kind)
        links = [run for run in runs if run.href]
        if len(links) == 1:
            filled(result, (Run(run.text) for run in runs if run.text != run.href))
            result.append(link("extptr", links[0].href))
        else:
            filled(result, runs or [Run(given(source, "identifier"))])
        yield result

    def _title(self, source: XmlElement) -> _Fields:
        """A title can hold no link, so its links follow in a note."""
        runs, kind = self._text.runs(source), given(source, "type")
        words = (run._replace(href="") for run in runs)
        yield filled(made("unittitle", type=kind or given(source, "label")), words, IN_TITLE)
        if links := [each for run in runs if run.href for each in paragraphs([run])]:
            yield headed("note", "", links)

    def _date(self, source: XmlElement) -> _Fields:
        """A unitdate has no attributes for its kind, so its text says that."""
        text, label = self._text.plain(source), given(source, "label")
        if not text:
            return
        if kind_of(date_of := given(source, "datechar")) is Kind.OTHER:
            # The portal would take the day of a scan for that of the records.
            yield headed("odd", f"Date: {date_of}", [element("p", text)])
            return
        certainty = given(source, "certainty") if _ONLY_A_DATE.fullmatch(text) else ""
        if remarks := [each for each in (date_of, certainty) if each not in ("", ead.CREATION)]:
            text = f"{text} ({', '.join(remarks)})"
        if given(source, "type") == "bulk" and read_dates(text).kind is not Kind.BULK:
            text = f"bulk {text}"
        if label and given(source, "altrender").startswith("inherited"):
            text = f"{text} ({label})"
        kept = {key: source.get(key, "") for key in ("normal", "era", "calendar")}
        yield made("unitdate", text, **kept)

    def _container(self, source: XmlElement) -> _Fields:
        kind, label = source.get("type", ""), given(source, "label")
        self._lost["label or barcode of a container"] += bool(kind and label)
        yield made("container", self._text.plain(source), type=kind or as_token(label))

    def _digital_object(self, source: XmlElement) -> _Fields:
        href, title = given(source, "href"), given(source, "title")
        description = self._text.plain(headed("daodesc", "", [*source]))
        if not href:
            said = dict.fromkeys(filter(None, (title, description, given(source, "identifier"))))
            yield headed("altformavail", "Digital object", (element("p", each) for each in said))
            return
        role = given(source, "role").lower()
        media_type = _MEDIA_TYPES.guess_type("file" + splitext(href.partition("?")[0])[1])[0] or ""
        hints = (hint for hint in (role, media_type) if hint != "text/html")  # may show anything
        kinds = (kind for hint in hints for kind, words in _MEDIA.items() if words.search(hint))
        shown = "thumbnail" if "thumbnail" in role else title or description
        yield link("dao", href, title=shown, role=next(kinds, "UNSPECIFIED"))
        for text in dict.fromkeys((title, description)):
            if text and text != shown:
                yield headed("note", "", paragraphs([Run(text, href=href)]))

    def _languages(self, source: XmlElement) -> _Fields:
        yield self._mixed(element("langmaterial"), source, ("language",), self.language)

    def language(self, source: XmlElement) -> XmlElement:
        """A language with the codes that apeEAD knows. A bare code becomes its name."""
        text, stated = self._text.plain(source), given(source, "langcode")
        code = library_code(stated or text) if stated or text else None
        script = given(source, "scriptcode").title()
        if text in ("", stated):
            text = (language_name(stated, "en") if stated else script_name(script)) or stated
        if script and script not in SCRIPTS:
            text, script = f"{text} ({script_name(script) or script})".lstrip(), ""
        return made("language", text, langcode=code if code in LANGUAGES else "", scriptcode=script)

    def _material(self, source: XmlElement) -> _Fields:
        yield element("materialspec", _labelled(source, "type") + self._text.plain(source))

    def _location(self, source: XmlElement) -> _Fields:
        label = given(source, "label") or given(source, "type")
        yield made("physloc", self._text.plain(source), label=label)

    def _remark(self, source: XmlElement) -> _Fields:
        if blocks := [*self._text.blocks(source, only_paragraphs=True)]:
            note = made("note", label=given(source, "label") or given(source, "type"))
            note.extend(blocks)
            yield note

    def _physical(self, source: XmlElement) -> _Fields:
        def part(child: XmlElement) -> XmlElement:
            kept = {key: given(child, key) for key in _PHYSICAL[name_of(child)]}
            return made(name_of(child), _labelled(child) + self._text.plain(child), **kept)

        yield self._mixed(element("physdesc", _labelled(source)), source, (*_PHYSICAL,), part)

    def _repository(self, source: XmlElement) -> _Fields:
        runs = self._text.runs(source, without=("address",))
        result = filled(element("repository"), runs, ("extref",))
        for address in source.iterfind("{*}address"):
            lines = (element("addressline", self._text.plain(line)) for line in address)
            result.append(headed("address", "", lines))
        yield result

    def _mixed(
        self,
        target: XmlElement,
        source: XmlElement,
        kept: tuple[str, ...],
        write: Callable[[XmlElement], XmlElement],
    ) -> XmlElement:
        """The target with the source's text, and with those of its children that are `kept`."""
        filled(target, [Run(source.text or "")])
        for child in source:
            if name_of(child) in kept:
                target.append(write(child))
            else:
                filled(target, self._text.runs(child))
            filled(target, [Run(child.tail or " " * (child.getnext() is not None))])
        return target


def _attributes_of(unit: XmlElement) -> dict[str, str]:
    level, other = unit.get("level", ""), unit.get("otherlevel", "")
    if name_of(unit) == "c":
        return {"id": unit.get("id", ""), "level": level, "otherlevel": other}
    # The top is always called a fonds, so its true level stands beside that.
    return {"level": "fonds", "otherlevel": {"fonds": "", "otherlevel": other}.get(level, level)}


def _mark_call_number(did: XmlElement, code: str, address: str) -> None:
    """The portal shows and searches the call number, and links to the original from its extptr."""
    same = (each for each in did.iterfind("{*}unitid") if (each.text or "").split() == code.split())
    unitid = next(same, None) if code else None
    if unitid is not None:
        unitid.set("type", "call number")
    if address:
        if unitid is None or len(unitid):
            did.append(unitid := element("unitid"))
        unitid.append(link("extptr", address))


def _labelled(source: XmlElement, otherwise: str = "") -> str:
    label = (given(source, "label") or (otherwise and given(source, otherwise))).rstrip(": ")
    return f"{label}: " if label else ""


def _role_of(name: XmlElement) -> str:
    """The roles of a name in words, where EAD has relator codes."""
    roles = [each for each in given(name, "role").split(", ") if each]
    known = ((each, known_role(each) if len(each) == 3 else None) for each in roles)
    return ", ".join((role and label_of(all_code_lists(), role)) or each for each, role in known)
