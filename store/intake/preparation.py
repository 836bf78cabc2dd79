"""The part of an import that needs no store, so that worker processes can do it."""

import pickle
from collections import Counter
from dataclasses import asdict, dataclass, replace
from hashlib import sha256
from typing import NamedTuple

from fondsgraph.export.turtle import HEADER, resource_blocks
from fondsgraph.ingest.reader import ReadOptions, read
from fondsgraph.ingest.sources import Input, load
from fondsgraph.model.document import Document, Source
from fondsgraph.model.errors import FondsgraphError, InputError
from fondsgraph.model.findings import Finding
from fondsgraph.ontology import iris
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter
from fondsgraph.ontology.labels import label_of
from fondsgraph.schemas.formats import format_named
from fondsgraph.shapes.cross_document import outline
from fondsgraph.shapes.validator import CheckOptions, check
from fondsgraph.store.compression import pack, pack_json
from fondsgraph.store.publication.projection import fingerprint, project
from fondsgraph.store.publication.visibility import ties_of, veil_alone


class Claim(NamedTuple):
    """A top-level resource of a document."""

    path: str
    stem: str
    label: str
    is_unit: bool


@dataclass(frozen=True, slots=True, kw_only=True)
class Prepared:
    """One document, ready to store. `turtle`, `outline` and `ties` are packed.

    `projection` is pickled, and is the public form if the rest of the store has no say in it.
    """

    format: str
    name: str
    title: str
    units: int
    triples: int
    claims: list[Claim]
    has_namesakes: bool
    findings: list[Finding]
    english_findings: list[Finding]
    not_carried: Counter[str]
    turtle: bytes
    outline: bytes
    ties: bytes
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


def prepare_file(
    reading: ReadOptions, checking: CheckOptions, item: Input
) -> PreparedFile | InputError:
    """Read, validate and project one input. An error is returned, so that other inputs go on."""
    try:
        source = load(item)
        documents = [
            _prepare(document, Minter(reading.base), checking) for document in read(source, reading)
        ]
    except InputError as error:
        return error
    return PreparedFile(
        source.name, source.location, digest_of(source), pack(source.data), documents
    )


def digest_of(source: Source) -> str:
    """What the catalogue knows an original by."""
    return sha256(source.data).hexdigest()


def _prepare(document: Document, minter: Minter, checking: CheckOptions) -> Prepared:
    blocks = resource_blocks(document.graph)
    turtle = HEADER + "".join(blocks.values())
    findings = english = check(document, checking, turtle)
    if findings and checking.lang != "en":
        english = check(document, replace(checking, lang="en"), turtle)
    if document.from_rdf:
        return assemble(_adopted(document, minter), minter, findings, english)
    return assemble(document, minter, findings, english, blocks)


def _adopted(document: Document, minter: Minter) -> Document:
    """RDF from outside under our own IRIs, so that it cannot speak for another document."""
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
        raise InputError(document.file, f"{document.iri} is no IRI that fondsgraph minted")
    graph = document.graph.renamed(lambda iri: theirs.moved(iri, minter))
    tops = set(graph.inverse(v.DESCRIBED_IN).get(theirs.moved(document.iri, minter), ()))
    own = (*minter.shared_prefixes(), *(top[:-1] + mark for top in tops for mark in ">/#"))
    own += tuple(theirs.moved(document.iri, minter)[:-1] + mark for mark in ">#")
    kept = graph.only(subject for subject in graph.nodes if subject.startswith(own))
    if not all(top.startswith(f"{minter.prefix}{document.format}/") for top in tops):
        raise InputError(document.file, "a top unit has an IRI that fondsgraph did not mint")
    lost = Counter({"resources outside the hierarchy": len(graph.nodes) - len(kept.nodes)})
    iri = theirs.moved(document.iri, minter)
    return replace(document, iri=iri, graph=kept, not_carried=document.not_carried + lost)


def assemble(
    document: Document,
    minter: Minter,
    findings: list[Finding],
    english_findings: list[Finding],
    blocks: dict[str, str] | None = None,
) -> Prepared:
    """All that the store keeps of a checked document."""
    graph, format_ = document.graph, format_named(document.format)
    blocks = blocks or resource_blocks(graph)
    units = set(graph.subjects(v.TYPE, v.RECORD_RESOURCE))
    claims = [
        Claim(
            minter.path_of(top),
            minter.path_of(iris.stem(top)),
            label_of(graph, top) or "",
            top in units,
        )
        for top in graph.subjects(v.DESCRIBED_IN, document.iri)
    ]
    ties = ties_of(graph, format_, minter)
    veil = veil_alone(ties, [claim.path for claim in claims])
    named = [claim for claim in claims if claim.is_unit] or claims
    return Prepared(
        format=document.format,
        name=minter.path_of(document.iri).removeprefix("document/"),
        title=named[0].label if named else "",
        units=len(units),
        triples=len(graph),
        claims=claims,
        has_namesakes=any("@" in minter.path_of(unit) for unit in units),
        findings=findings,
        english_findings=english_findings,
        not_carried=document.not_carried,
        turtle=pack("".join(blocks.values()).encode()),
        outline=pack(outline(document).encode()),
        ties=pack_json(asdict(ties)),
        fingerprint=fingerprint(veil, {}),
        projection=pickle.dumps(project(graph, format_, minter, veil, {}, blocks)),
    )
