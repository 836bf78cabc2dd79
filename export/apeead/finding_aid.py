"""Makes a finding aid for Archives Portal Europe of public units, under its holder's ISIL."""

from collections import Counter
from collections.abc import Iterator, Sequence

from lxml import etree

from fondsgraph.export.apeead.text import IN_TITLE, Target, TextWriter, filled, given, headed, made
from fondsgraph.export.apeead.units import UnitNarrower
from fondsgraph.export.delivery import Delivery
from fondsgraph.export.ead.elements import XmlElement, ead_root, element, indent, name_of, wrapped
from fondsgraph.export.ead.finding_aid import FindingAid
from fondsgraph.export.xml_writer import xml_file
from fondsgraph.model.document import Document
from fondsgraph.model.errors import FondsgraphError
from fondsgraph.model.graph import Graph
from fondsgraph.model.notes import some_of
from fondsgraph.model.terms import Iri, plain
from fondsgraph.ontology import iris
from fondsgraph.ontology.labels import label_of, reference_code
from fondsgraph.schemas.apeead import SCHEMA
from fondsgraph.schemas.isil import Agency, holder_and_header

# What the header of apeEAD has no place for goes into notes of the top unit, under these headings.
_HEADER_NOTES = {
    "*/*/{*}sponsor": "Sponsor of the finding aid",
    "*/*/{*}edition": "Edition of the finding aid",
    "*/{*}publicationstmt/{*}p": "Rights in the finding aid",
    "*/*/{*}note": "Note on the finding aid",
}


def write_apeead(documents: Sequence[Document], lost: Counter[str], delivery: Delivery) -> bytes:
    """The documents as one file. Give it only what is public. Raises NoIsilError."""
    aid = FindingAid.of_documents(documents)
    if not (tops := aid.tops()):
        raise FondsgraphError(f"{documents[0].file}: has no public units to make a finding aid of")
    agency, chosen = delivery.choose(aid.graph, tops)
    root = _Narrowing(aid, lost, is_stored=False).finding_aid(chosen, agency, documents[0].iri)
    if chosen == tops:
        lost.update(aid.not_carried({document.iri for document in documents}, set(tops)))
    return xml_file(root)


def apeead_element(
    graph: Graph, *tops: Iri, delivery: Delivery | None = None, lost: Counter[str] | None = None
) -> XmlElement:
    """The hierarchies from these units down, in a store's public graph. Raises NoIsilError."""
    delivery = delivery or Delivery()
    agency, chosen = delivery.choose(graph, tops)
    narrowing = _Narrowing(
        FindingAid.of_graph(graph), Counter() if lost is None else lost, is_stored=True
    )
    return narrowing.finding_aid(chosen, agency, delivery.stored or chosen[0])


class _Narrowing:
    """The units of a store that has an address of its own link to their pages."""

    def __init__(self, aid: FindingAid, lost: Counter[str], is_stored: bool) -> None:
        self._aid = aid
        self._lost = lost
        self._is_stored = is_stored
        self._targets: dict[str, Target] = {}
        self._text = TextWriter(self._targets)
        self._narrower = UnitNarrower(self._text, lost)

    def finding_aid(self, tops: list[Iri], agency: Agency, document: Iri) -> XmlElement:
        """Several tops make a finding aid that has the identifier of their `document`."""
        graph = self._aid.graph
        holders = filter(None, (holder_and_header(graph, top)[0] for top in tops))
        title = some_of(filter(None, (label_of(graph, each) for each in holders))) or agency.isil
        source = self._aid.root(tops, document, title)
        self._drop_internal(source)
        for unit, written in self._aid.written.items():
            for key in filter(
                None, (each.get("id") for each in (written, *written.findall("{*}did")))
            ):
                self._targets[key] = Target(label_of(graph, unit) or "", self._address(unit))
        header, archdesc = self._header(source[0], agency), self._hierarchy(source[1])
        at = len(archdesc) - len(archdesc.findall("{*}dsc"))
        archdesc[at:at] = [*self._header_notes(source[0])]
        eadid = header[0]
        if len(tops) == 1 and not eadid.get("url") and self._address(tops[0]):
            eadid.set("url", self._address(tops[0]))
        if not self._is_stored and iris.is_shared(tops[0]):
            # Each file has only a part of this fonds, and must not replace the others.
            eadid.text = plain(document).rpartition("/id/document/")[2]
        eadid.set("identifier", f"{agency.isil}_{eadid.text}")
        root = ead_root(SCHEMA)
        root.set("audience", "external")
        root.extend([header, archdesc])
        indent(root)
        return root

    def _drop_internal(self, root: XmlElement) -> None:
        """The portal ignores this mark, so whatever still has it must go."""
        if root.get("audience"):
            raise FondsgraphError("nothing of the finding aid is public")
        for each in root.findall(".//*[@audience='internal']"):
            each.tag = "internal"
            self._lost["what is marked as internal"] += 1
        etree.strip_elements(root, "internal", with_tail=False)

    def _address(self, unit: Iri) -> str:
        has_page = self._is_stored and not plain(unit).startswith(iris.DEFAULT_BASE)
        return plain(unit) if has_page else ""

    def _hierarchy(self, archdesc: XmlElement) -> XmlElement:
        units = {written: unit for unit, written in self._aid.written.items()}

        def narrowed(source: XmlElement) -> XmlElement:
            if (unit := units.get(source)) is None:
                return self._narrower.unit(source, "", "")
            code = reference_code(self._aid.graph, unit) or ""
            return self._narrower.unit(source, code, self._address(unit))

        top, lists = narrowed(archdesc), archdesc.findall("{*}dsc")
        pending = []
        for dsc in lists:
            head = self._text.head_of(dsc)
            others = (each for each in dsc if name_of(each) not in ("c", "head"))
            blocks = [block for each in others for block in self._text.block(each)]
            if dsc.find("{*}c") is not None:
                pending.append((dsc, holder := made("dsc", type="othertype")))
                holder.extend([element("head", head)] * bool(head) + blocks)
            elif head or blocks:
                top.append(headed("odd", head, blocks))
        top.extend(holder for _, holder in pending)
        for source, holder in pending:
            for component in source.iterchildren("{*}c"):
                holder.append(lower := narrowed(component))
                pending.append((component, lower))
        return top

    def _header(self, source: XmlElement, agency: Agency) -> XmlElement:
        def texts(path: str) -> list[XmlElement]:
            return [element(name_of(each), self._text.plain(each)) for each in source.findall(path)]

        def titles(name: str) -> list[XmlElement]:
            # The portal shows the first, and one for filing has its words in another order.
            found = sorted(source.findall(f"*/*/{{*}}{name}"), key=lambda t: bool(t.get("type")))
            kinds = (given(each, "type") * (name == "titleproper") for each in found)
            return [
                filled(made(name, type=kind), self._text.runs(each), IN_TITLE)
                for each, kind in zip(found, kinds, strict=True)
            ]

        key = self._text.plain(source[0]) or agency.isil
        coded = {"countrycode": agency.country, "mainagencycode": agency.isil}
        eadid = made("eadid", key, **coded, url=given(source[0], "url"))
        named = *(titles("titleproper") or [element("titleproper", key)]), *titles("subtitle")
        filedesc = wrapped("filedesc", wrapped("titlestmt", *named, *texts("*/*/{*}author")))
        if publishers := texts("*/*/{*}publisher"):
            filedesc.append(wrapped("publicationstmt", *publishers))
        languages = map(self._narrower.language, source.findall("*/*/{*}language"))
        profile = [*(wrapped("langusage", each) for each in languages), *texts("*/{*}descrules")]
        header = wrapped("eadheader", eadid, filedesc)
        header.extend([wrapped("profiledesc", *profile)] if profile else [])
        return header

    def _header_notes(self, source: XmlElement) -> Iterator[XmlElement]:
        for path, head in _HEADER_NOTES.items():
            if blocks := [b for each in source.findall(path) for b in self._text.block(each)]:
                yield headed("processinfo", head, blocks)
