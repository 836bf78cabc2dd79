"""What needs no store: reading, converting, validating and mending files, and empty workbooks."""

from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING

from fondsgraph.api.conversion import convert_documents
from fondsgraph.api.inputs import (
    Data,
    FilePath,
    check_options,
    checked_language,
    inputs_of,
    one_source,
    rdflib_graph,
)
from fondsgraph.export.conversion import Written, portal_delivery
from fondsgraph.export.delivery import Delivery
from fondsgraph.export.rdf import RDF_SYNTAXES
from fondsgraph.ingest import reader
from fondsgraph.ingest.reader import ReadOptions
from fondsgraph.model.errors import FondsgraphError
from fondsgraph.model.findings import Finding, Severity
from fondsgraph.model.parallel import Progress, unreported, without_cycle_collection
from fondsgraph.ontology.iris import DEFAULT_BASE, checked_base
from fondsgraph.schemas.columns import LABEL_LANGUAGES
from fondsgraph.schemas.formats import workbook_formats
from fondsgraph.shapes.batch import check_inputs
from fondsgraph.shapes.engines import EngineName
from fondsgraph.shapes.mends import Mended, mended
from fondsgraph.shapes.reports import Report
from fondsgraph.shapes.validator import CheckOptions, check, in_line_order

if TYPE_CHECKING:
    import rdflib


def read(
    source: Data, *, base_iri: str = DEFAULT_BASE, encoding: str | None = None
) -> "rdflib.Graph":
    """One file as an rdflib graph, bad values and withheld data included. Raises InputError."""
    return rdflib_graph(convert(source, "turtle", base_iri=base_iri, encoding=encoding).data)


def convert(
    source: Data,
    to: str,
    *,
    base_iri: str = DEFAULT_BASE,
    encoding: str | None = None,
    public: bool = False,
    isil: str | None = None,
    country: str | None = None,
) -> Written:
    """One file in another format, without validating it.

    `to` is turtle, ntriples, jsonld, rdfxml, xlsx or the name of an XML format. Withheld records
    are left out if `to` cannot mark them, and always with `public`. A format for a portal takes
    an `isil`, and a `country` if that begins with none. Raises InputError if the source cannot be
    read, and FondsgraphError if `to` cannot hold it.
    """
    delivery = portal_delivery(to, isil, country)
    with without_cycle_collection():
        documents = reader.read(one_source(source), ReadOptions(checked_base(base_iri), encoding))
        return convert_documents(documents, to, public, delivery)


def convert_and_check(
    source: Data,
    to: str,
    base_iri: str,
    encoding: str | None,
    public: bool,
    delivery: Delivery | None,
) -> tuple[Written, list[Finding]]:
    """As `convert`, with the violations in what was written.

    XML or RDF that becomes RDF is not checked: nothing is made of its values, and it stays fast.
    """
    with without_cycle_collection():
        loaded = one_source(source)
        documents = reader.read(loaded, ReadOptions(checked_base(base_iri), encoding))
        written = convert_documents(documents, to, public, delivery)
        if to in RDF_SYNTAXES and (reader.is_xml(loaded) or documents[0].from_rdf):
            return written, []
        found = (finding for document in documents for finding in check(document, CheckOptions()))
        return written, in_line_order(f for f in found if f.severity is Severity.VIOLATION)


def validate(
    *sources: Data,
    lang: str = "en",
    engine: EngineName = "native",
    shapes: Iterable[FilePath] = (),
    xsd: FilePath | None = None,
    encoding: str | None = None,
    workers: int = 1,
    progress: Progress = unreported,
) -> Report:
    """Check the sources, each alone and all together. One that cannot be read is in `errors`.

    `shapes` are SHACL files to run as well. With several `workers`, the calling script needs an
    `if __name__ == "__main__"` guard.
    """
    options, own = check_options(lang, engine, shapes, xsd)
    inputs, errors = inputs_of(sources)
    report = check_inputs(inputs, ReadOptions(encoding=encoding), options, workers, progress, own)
    return replace(report, errors=tuple(e.translated(lang) for e in (*errors, *report.errors)))


def mend(source: FilePath | bytes, *, lang: str = "en", encoding: str | None = None) -> Mended:
    """One XML file with every mend that is certain, and the list of changes. Nothing is written.

    Validate the result's `data` to see what remains. RDF and tables come back unchanged. Raises
    InputError if the source cannot be read.
    """
    with without_cycle_collection():
        return mended(one_source(source), encoding, checked_language(lang))


def template(format: str, *, lang: str = "en") -> bytes:
    """An XLSX workbook for a format that has one, in `en` or `hr`. Raises FondsgraphError."""
    from fondsgraph.export.workbook import write_template  # its library loads slowly

    for given, known in ((format, workbook_formats()), (lang, LABEL_LANGUAGES)):
        if given not in known:
            raise FondsgraphError(f"there is no template for {given!r}. Use {' or '.join(known)}.")
    return write_template(format, lang)
