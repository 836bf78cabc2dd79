"""Knows the files of other systems that are not read, so as to say what to do instead."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice

from fondsgraph.model.errors import InputError
from fondsgraph.model.graph import Graph
from fondsgraph.model.notes import Note
from fondsgraph.model.translations import N_
from fondsgraph.model.tree import Element
from fondsgraph.ontology import vocabulary as v

_ROWS_SEARCHED = 50
_NSESSS = "www.mvcr.cz/nsesss"
_NSESSS_RECORDS = ("Dokument", "Spis", "Dil", "TypovySpis", "TransakcniLogObjektu")


@dataclass(frozen=True, slots=True)
class _System:
    """No table of ours has the `own` columns. It might have the `plain` ones."""

    name: str
    own: str
    plain: str
    advice: str

    def has_header(self, cells: Iterable[str]) -> bool:
        """A steward's table may keep one or two of another system's numbers in spare columns."""
        headings = {cell.strip().lower() for cell in cells}
        own = len(headings.intersection(self.own.lower().split()))
        return own >= 2 and own + len(headings.intersection(self.plain.split())) >= 3


_SYSTEMS = (
    _System(
        "AtoM",
        """legacyId parentId qubitParentSlug levelOfDescription extentAndMedium scopeAndContent
        eventDates eventActors eventTypes eventStartDates creationDates eventEndDates
        publicationStatus culture typeOfEntity authorizedFormOfName datesOfExistence
        accessionNumber acquisitionDate sourceOfAcquisition receivedExtentUnits""",
        "identifier title",
        N_(
            "In AtoM, export descriptions as EAD 2002 XML and authority records as EAC XML, and "
            "use those files."
        ),
    ),
    _System(
        "ArchivesSpace",
        """res_uri ref_id unit_id ao_ref_id date_type dates_label extent_type container_summary
        cont_instance_type type_1 indicator_1 n_scopecontent digital_object_id digital_object_title
        digital_object_link accession_title accession_number_1 accession_accession_date
        jsonmodel_type primary_type component_id ead_id collection_id""",
        "ead title level hierarchy uri",
        N_("In ArchivesSpace, export the resource as EAD, and use that file."),
    ),
)


def refuse_table(sheets: Iterable[Iterable[Sequence[str]]], file: str) -> None:
    """Raises InputError for a known system's table. Each sheet is the cells of its rows."""
    for rows in sheets:
        for cells in islice(rows, _ROWS_SEARCHED):
            for system in _SYSTEMS:
                if system.has_header(cells):
                    raise InputError(
                        file,
                        Note(
                            N_(
                                "this is a table of %(system)s, which fondsgraph does not read. "
                                "%(advice)s"
                            ),
                            {"system": system.name, "advice": Note(system.advice)},
                        ),
                    )


def refuse_xml(root: Element, file: str) -> None:
    """Raises InputError for an NSESSS submission package, or the records in one."""
    if any(_NSESSS in e.namespace and e.name in _NSESSS_RECORDS for e in root.walk()):
        raise InputError(
            file,
            Note(
                N_(
                    "this is an NSESSS submission package (SIP) or a part of one, which "
                    "fondsgraph does not read. Use the archive's list of decisions on it, whose "
                    "root element is Seznam, or describe the records in EAD."
                )
            ),
            root.line,
        )


def refuse_rdf(graph: Graph, file: str) -> None:
    """Raises InputError for RiC-O that has none of our own terms."""
    terms = {*graph.inverse(v.TYPE), *(each for node in graph.nodes.values() for each in node)}
    has_rico, has_ours = (
        any(term.startswith(f"<{v.PREFIXES[prefix]}") for term in terms)
        for prefix in ("rico", "fg")
    )
    if has_rico and not has_ours:
        raise InputError(
            file,
            Note(
                N_(
                    "this is RiC-O from another system, and fondsgraph reads only the RDF that it "
                    "wrote. Use the EAD or EAC-CPF files that it was made from, or ask its "
                    "publisher for them."
                )
            ),
        )
