"""Reads the finding aids in an OAI-PMH reply, a METS file or an eadgrp."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from fondsgraph.ingest.ead import names
from fondsgraph.ingest.ead.hierarchy import read_ead
from fondsgraph.ingest.ead.tree import likely_attribute, withholds
from fondsgraph.ingest.other_systems import refuse_xml
from fondsgraph.ingest.xml.parser import XmlFile
from fondsgraph.model.document import Document
from fondsgraph.model.errors import InputError
from fondsgraph.model.findings import Fault, Place, Severity
from fondsgraph.model.notes import Note, joined, some_of
from fondsgraph.model.terms import Iri
from fondsgraph.model.translations import N_
from fondsgraph.model.tree import Element
from fondsgraph.ontology.iris import Minter

# These tell of the delivery and not of the records, so they are not counted as lost.
_PROTOCOL = {"header", "metsHdr", "request", "responseDate", "resumptionToken"}
_PAYLOADS = ("metadata", "xmlData")


def read_wrapped(xml: XmlFile, file: str, minter: Minter) -> list[tuple[Element, Document]]:
    """Each finding aid with its root. Raises InputError if there is none."""
    wrapper, seen = _Wrapper(xml.root), Counter[Iri]()
    read: list[tuple[Element, Document]] = []
    errors = []
    for root, is_internal in wrapper.finding_aids:
        if is_internal:
            root.attributes["audience"] = "internal"
        try:
            read.append((root, read_ead(replace(xml, root=root), file, minter, seen)))
        except InputError as error:
            errors.append(error)
            wrapper.warn("ead-describes-nothing", root)
    if not read:
        refuse_xml(xml.root, file)
        raise errors[0] if errors else wrapper.why_empty(file)
    read[0][1].faults += wrapper.faults
    read[0][1].not_carried.update(wrapper.lost)
    return read


def roots_in(wrapper: Element) -> Iterator[Element]:
    """The root of each finding aid in a wrapper."""
    return (root for root, _ in _Wrapper(wrapper).finding_aids)


class _Wrapper:
    """`finding_aids` are their roots, each with whether an element around it is internal."""

    def __init__(self, root: Element) -> None:
        self._root = root
        self._deleted: list[str] = []
        self.finding_aids: list[tuple[Element, bool]] = []
        self.faults: list[Fault] = []
        self.lost = self._search(root, is_internal=False)

    def warn(self, kind: str, element: Element, value: str | None = None) -> None:
        fault = Fault(kind, Place(element.line), element.name, None, value, {}, Severity.WARNING)
        self.faults.append(fault)

    def why_empty(self, file: str) -> InputError:
        root = self._root
        for error in root.find_all("error"):
            said = filter(None, (error.attributes.get("code"), " ".join(error.text.split())))
            cause = Note(
                N_("the OAI-PMH reply is an error (%(error)s). Harvest it again."),
                {"error": ": ".join(said)},
            )
            return InputError(file, cause, error.line)
        elements = [*root.walk()]
        others = [child.name for e in elements if e.name in _PAYLOADS for child in e.children]
        if self._deleted and not others:
            cause = Note(
                N_(
                    "the OAI-PMH reply only says that records were deleted: %(records)s. If the "
                    "store has them, remove them there."
                ),
                {"records": some_of(self._deleted)},
            )
            return InputError(file, cause, root.line)
        cause = Note(
            N_("%(root)s holds no EAD finding aid, but only %(others)s.")
            if others
            else N_("%(root)s holds no EAD finding aid."),
            {"root": root.name, "others": some_of(others)},
        )
        if any(element.name in ("mdRef", "binData") for element in elements):
            cause = joined(
                cause, Note(N_("What mdRef or binData gives is not read: use that file itself."))
            )
        elif any(element.name in _PROTOCOL - {"metsHdr"} for element in elements):
            cause = joined(
                cause,
                Note(N_("Harvest with ListRecords or GetRecord, and the metadataPrefix for EAD.")),
            )
        return InputError(file, cause, root.line)

    def _search(self, parent: Element, is_internal: bool) -> list[str]:
        """Note the finding aids below an element, and give the names of what else it holds."""
        is_internal |= self._is_internal(parent)
        lost = []
        for child in parent.children:
            found = len(self.finding_aids)
            if child.name.lower() == "ead":
                if child.namespace == parent.namespace not in names.NAMESPACES:
                    _leave_namespace(child)
                self.finding_aids.append((child, is_internal))
            elif child.name == "header" and child.attributes.get("status") == "deleted":
                self._deleted.append(child.find_text("identifier").strip())
                self.warn("ead-deleted-record", child, self._deleted[-1])
                return []  # whatever it still carries was withdrawn
            elif child.name == "resumptionToken" and child.text.strip():
                place = Place(child.line)
                self.faults.append(
                    Fault("ead-more-pages", place, child.name, severity=Severity.INFO)
                )
            elif child.name not in _PROTOCOL:
                deleted = len(self._deleted)
                below = self._search(child, is_internal)
                is_read = len(self.finding_aids) > found or len(self._deleted) > deleted
                lost += below if is_read else [child.name]
                if child.name == "record" and not is_read:
                    self.warn("ead-other-record", child, child.find_text("header", "identifier"))
        if parent.name == "archdescgrp" and lost:
            self.warn("ead-group-description", parent)
        return lost

    def _is_internal(self, element: Element) -> bool:
        marked = False
        for key, value in element.attributes.items():
            if likely_attribute(key) == "audience":
                marked |= withholds(value)
                if value not in ("external", "internal"):
                    self.warn("ead-audience", replace(element, name=key), value)
        return marked


def _leave_namespace(root: Element) -> None:
    """A finding aid in no namespace falls into that of the wrapper that it is pasted in."""
    theirs = root.namespace
    for element in root.walk():
        if element.namespace == theirs:
            element.namespace = ""
