"""The part of an import that needs no store, so that worker processes can do it."""

import pickle
from collections import Counter
from dataclasses import asdict, dataclass, replace
from hashlib import sha256

from fondsgraph.ingest.reader import ReadOptions, read
from fondsgraph.ingest.sources import Input, load
from fondsgraph.model.document import Document, RecordedOrigin, Relay, Source
from fondsgraph.model.errors import FondsgraphError, InputError
from fondsgraph.model.findings import Examples, Finding
from fondsgraph.model.graph import reached_from
from fondsgraph.model.notes import Note
from fondsgraph.model.terms import ResourcePath
from fondsgraph.model.translations import N_
from fondsgraph.ontology import iris
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter
from fondsgraph.ontology.turtle import BlockWriter
from fondsgraph.schemas.formats import format_named
from fondsgraph.shapes.cross_document import outline
from fondsgraph.shapes.validator import CheckOptions, examples_of, findings_from, results_for
from fondsgraph.store.agents.directory_tables import agents_in
from fondsgraph.store.agents.holders import Holders, holders_in
from fondsgraph.store.agents.mentions import Mentions, mentions_in
from fondsgraph.store.catalogue.compression import pack, pack_json, pack_texts, unpack_texts
from fondsgraph.store.catalogue.dependencies import dependencies_in
from fondsgraph.store.catalogue.revisions import packed_findings
from fondsgraph.store.findings.reused_numbers import numbered_agents_in
from fondsgraph.store.identity.evidence import list_records
from fondsgraph.store.identity.source_paths import linked_in
from fondsgraph.store.privacy.copies.finder import Codes, codes_in
from fondsgraph.store.privacy.withholding import omissions_alone
from fondsgraph.store.publication.projection import Context, fingerprint, project, redact


@dataclass(frozen=True, slots=True, kw_only=True)
class Content:
    """The large parts of a document, as the catalogue keeps them. `numbered` is pickled.

    Only a document from another fondsgraph has `xml`, and the paths that it is `linked` to.
    """

    turtle: bytes
    outline: bytes
    dependencies: bytes
    records: bytes
    findings: bytes
    numbered: bytes
    xml: bytes
    linked: list[ResourcePath]


@dataclass(frozen=True, slots=True, kw_only=True)
class Summary:
    """All that an import needs of a document that the store has already."""

    findings: list[Finding]
    not_carried: Counter[str]
    holders: Holders


@dataclass(frozen=True, slots=True, kw_only=True)
class Prepared(Summary):
    """One document, ready to store.

    `downloaded` and, by path, `identities` are as in Document. `content` and `projection` are
    pickled. `projection` is the public form, assuming that nothing else in the store affects it.
    `fingerprint` lets the publisher check that assumption. `servers` are as in Relay.
    """

    format: str
    name: str
    title: str
    units: int
    triples: int
    examples: Examples
    identities: dict[ResourcePath, str]
    downloaded: int | None
    servers: tuple[str, ...]
    codes: Codes
    mentions: Mentions
    agents: str
    content: bytes
    fingerprint: str
    projection: bytes


@dataclass(frozen=True, slots=True)
class PreparedFile:
    """A file, its packed bytes, and the documents in it."""

    name: str
    location: str | None
    sha256: str
    original: bytes
    documents: list[Prepared]


@dataclass(frozen=True, slots=True)
class UnchangedFile:
    """A file that is known by its hash. Each of its `documents` is stored as that revision."""

    name: str
    location: str | None
    sha256: str
    documents: list[tuple[Summary, int]]


def prepare_file(
    reading: ReadOptions, checking: CheckOptions, item: Input
) -> PreparedFile | InputError:
    """Read, validate and project one input. An error is returned, so that other inputs go on."""
    try:
        source = load(item)
        minter, context = Minter(reading.base), Context(harvested_from=source.address)
        documents = [_prepare(each, minter, checking, context) for each in read(source, reading)]
    except InputError as error:
        return error
    return PreparedFile(
        source.name, source.location, digest_of(source), pack(source.data), documents
    )


def digest_of(source: Source) -> str:
    """The SHA-256 under which the catalogue stores an original file."""
    return sha256(source.data).hexdigest()


def _prepare(
    document: Document, minter: Minter, checking: CheckOptions, context: Context
) -> Prepared:
    writer = BlockWriter()
    turtle = pack_texts(block for _, block in writer.each_block(document.graph))
    results = results_for(document, checking, unpack_texts(turtle))
    findings = english = findings_from(results, document, checking)
    if findings and checking.lang != "en":
        english = findings_from(results, document, replace(checking, lang="en"))
    examples = examples_of(findings, results, document)
    numbered = pickle.dumps(numbered_agents_in(document, minter))
    if document.from_rdf:
        document, writer = adopted(document, minter), BlockWriter()
        turtle = pack_texts(block for _, block in writer.each_block(document.graph))
    document.origin = RecordedOrigin()  # the file's tree is as large as the graph

    graph, format_, relay = document.graph, format_named(document.format), document.relay
    triples = writer.triples  # before it writes the public form
    records = list_records(graph, document.iri, format_, minter)
    dependencies = dependencies_in(graph, format_, minter)
    omissions = omissions_alone(records, dependencies, format_.linked)
    named = [top for top in records.tops if top.is_unit] or records.tops
    holders = holders_in(graph, format_, minter)
    redacted = redact(graph, format_, minter, omissions)
    content = Content(
        turtle=turtle,
        outline=pack(b"" if relay else outline(document).encode()),
        dependencies=pack_json(asdict(dependencies)),
        records=records.packed(),
        findings=packed_findings(english),
        numbered=numbered,
        xml=_own_xml(document, relay) if relay else b"",
        linked=linked_in(graph, minter) if relay else [],
    )
    return Prepared(
        format=document.format,
        name=minter.path_of(document.iri).removeprefix("document/"),
        title=named[0].label if named else "",
        units=len(graph.subjects(v.TYPE, v.RECORD_RESOURCE)),
        triples=triples,
        findings=findings,
        examples=examples,
        not_carried=document.not_carried,
        identities={minter.path_of(iri): mark for iri, mark in document.identities.items()},
        downloaded=document.downloaded,
        servers=relay.servers if relay else (),
        holders=holders,
        mentions=mentions_in(graph, holders, minter),
        agents=agents_in(graph, minter),
        codes=codes_in(graph, records, minter),
        content=pickle.dumps(content),
        fingerprint=fingerprint(omissions),
        projection=pickle.dumps(project(redacted, minter, context, writer)),
    )


def _own_xml(document: Document, relay: Relay) -> bytes:
    """The XML that came with a document, written anew so that only its format's elements stay."""
    from fondsgraph.export.conversion import write  # only this input needs the writers

    if not (relay.xml and format_named(document.format).has_own_xml):
        return b""
    try:
        return write(read(Source(document.file, relay.xml), ReadOptions()), document.format).data
    except FondsgraphError:
        return b""  # the graph is whole without it


def adopted(document: Document, minter: Minter) -> Document:
    """Move imported RDF under this store's IRIs, so that it cannot alter another document."""
    if format_named(document.format).mapping:
        from fondsgraph.export.trees import relift  # only RDF input needs the writer

        try:
            fresh = relift(document, minter)
        except FondsgraphError as error:
            raise InputError(document.file, str(error)) from error
        fresh.not_carried += document.not_carried
        return fresh
    theirs = iris.minter_of(document.iri)
    if theirs is None:
        raise InputError(
            document.file,
            Note(N_("%(iri)s is no IRI that fondsgraph minted"), {"iri": document.iri}),
        )
    graph = document.graph.renamed(lambda iri: theirs.moved(iri, minter))
    iri = theirs.moved(document.iri, minter)
    tops = graph.subjects(v.DESCRIBED_IN, iri)
    own = (*minter.shared_prefixes(), f"{minter.prefix}{document.format}/", iri, f"{iri[:-1]}#")
    children = graph.inverse(v.PARENT)
    below = {*reached_from(tops, lambda unit: children.get(unit, ()))}
    nested = (*minter.shared_prefixes(), iri[:-1], *(f"{top[:-1]}/" for top in tops))
    kept = graph.only(
        subject
        for subject in graph.nodes
        if subject.startswith(own) and (iris.whole(subject) in below or subject.startswith(nested))
    )
    if not all(top.startswith(f"{minter.prefix}{document.format}/") for top in tops):
        raise InputError(
            document.file, Note(N_("a top unit has an IRI that fondsgraph did not mint"))
        )
    lost = Counter({"resources outside the hierarchy": len(graph.nodes) - len(kept.nodes)})
    return replace(document, iri=iri, graph=kept, not_carried=document.not_carried + lost)
