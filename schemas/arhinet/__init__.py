"""ARHiNET, the list of holdings that Croatian record holders hand in."""

from collections.abc import Sequence
from decimal import Decimal

from fondsgraph.model.graph import Graph, Node
from fondsgraph.model.terms import (
    Iri,
    Term,
    datatype_of,
    integer_of,
    is_iri,
    literal,
    plain,
    typed,
)
from fondsgraph.model.translations import N_
from fondsgraph.model.tree import Element
from fondsgraph.ontology import iris
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.code_lists import code_list
from fondsgraph.ontology.iris import Minter
from fondsgraph.ontology.order import repeats
from fondsgraph.schemas.agents import numbered_agent
from fondsgraph.schemas.descriptor import (
    Format,
    FormHints,
    IdentityRules,
    IriPatterns,
    PageHints,
    Provenance,
)
from fondsgraph.schemas.lexical import canonical
from fondsgraph.schemas.mapping import Field, Group, Mapping
from fondsgraph.schemas.roles import properties_for
from fondsgraph.schemas.values import DECIMAL, INT, TEXT, Code, Text


def _number(element: Element, attribute: str) -> str:
    text = element.attributes.get(attribute, "")
    return canonical(text, "integer") or text


def _unit_iri(minter: Minter, element: Element, parent: Iri) -> Iri:
    if parent.startswith(f"{minter.prefix}document/"):
        return minter.mint("arhinet", _number(element, "ImateljId"), _number(element, "Signatura"))
    return iris.child(parent, _number(element, "Signatura"))


def _document_key(root: Element) -> str:
    first = root.find("RegistraturnaJedinica")
    if first is None:
        return "empty"
    return f"{_number(first, 'ImateljId') or 'none'}-{_number(first, 'Signatura') or 'none'}"


def _code(name: str) -> Code:
    return Code(list_name=f"arhinet-{name}", numeric=True)


# fmt: off
MARK = Group("Oznaka", ("fg:Mark",), [
    Field("@Naziv", "1", Text(max_length=500), "rico:textualValue", ("mark", "oznaka")),
    Field("@VrstaOstaleOznakeId", "0..1", _code("mark-type"), "fg:markType", ("type of mark", "vrsta oznake")),
])
CREATORSHIP = Group("Stvaratelj", ("fg:Creatorship",), [
    Field("@StvarateljId", "1", INT, "fg:creatorNumber", ("creator's number", "broj stvaratelja")),
    Field("@UlogaId", "0..1", _code("role"), "fg:creatorRole", ("role", "uloga")),
    Field("@Razdoblje", "0..1", Text(max_length=200), "fg:creatorPeriod", ("period", "razdoblje")),
    Field("NapomenaOStvaratelju", "0..1", Text(max_length=2000), "rico:note", ("note on the creator", "napomena o stvaratelju")),
])
ARCHIVAL_EXTENT = Group("KolicinaArhivskihJedinica", ("fg:ArchivalExtent",), [
    Field("@MjernaJedinicaId", "1", _code("measure"), "fg:measure", ("unit of measure", "mjerna jedinica")),
    Field("@Kolicina", "0..1", DECIMAL, "rico:quantity", ("quantity", "količina")),
])
CONTAINER_EXTENT = Group("KolicinaTehnickihJedinica", ("fg:ContainerExtent",), [
    Field("@VrstaTehnickeJediniceId", "1", _code("container"), "fg:containerType", ("type of technical unit", "vrsta tehničke jedinice")),
    Field("@Kolicina", "0..1", DECIMAL, "rico:quantity", ("quantity", "količina")),
    Field("TvarneZnacajke", "0..1", Text(max_length=500), "fg:physicalFacet", ("physical characteristics", "tvarne značajke")),
])
UNIT = Group("RegistraturnaJedinica", ("fg:ArhinetUnit", "rico:RecordResource"), [
    Field("@ImateljId", "0..1", INT, "fg:holderNumber", ("holder's number", "broj imatelja")),
    Field("@RazinaId", "1", INT, "fg:levelNumber", ("level number", "razina"), recommended="arhinet-level"),
    Field("@Signatura", "1", INT, "fg:unitNumber", ("number", "signatura")),
    Field("@Naziv", "1", Text(max_length=400), "rico:title", ("title", "naziv")),
    Field("@GodinaOd", "0..1", INT, "fg:startYear", ("start year", "početna godina")),
    Field("@GodinaDo", "0..1", INT, "fg:endYear", ("end year", "završna godina")),
    Field("NapomenaORazdoblju", "0..1", Text(max_length=1000), "fg:periodNote", ("note on the period", "napomena o razdoblju")),
    Field("Sadrzaj", "0..1", TEXT, "rico:scopeAndContent", ("content", "sadržaj")),
    Field("Napomena", "0..1", TEXT, "rico:note", ("note", "napomena")),
    Field("Oznaka", "0..n", MARK, "fg:mark", ("other mark", "oznaka")),
    Field("Stvaratelj", "0..n", CREATORSHIP, "fg:creatorship", ("creator", "stvaratelj")),
    Field("Gradja/@KomPodvrstaId", "0..n", _code("material"), "fg:materialType", ("type of material", "vrsta građe")),
    Field("Medij/@VrstaMedijaId", "0..n", _code("medium"), "fg:medium", ("medium", "medij")),
    Field("KolicinaArhivskihJedinica", "0..n", ARCHIVAL_EXTENT, "fg:archivalExtent", ("quantity of records", "količina arhivskih jedinica")),
    Field("KolicinaTehnickihJedinica", "0..n", CONTAINER_EXTENT, "fg:containerExtent", ("quantity of technical units", "količina tehničkih jedinica")),
], key=_unit_iri)
UNIT.fields.append(
    Field("RegistraturnaJedinica", "0..n", UNIT, "rico:isDirectlyIncludedIn", ("lower unit", "niža jedinica"), inverse=True),
)
ROOT = Group("ARHiNET", ("fg:ArhinetDocument",), [
    Field("RegistraturnaJedinica", "0..n", UNIT, "fg:describedIn", ("fonds", "fond"), inverse=True),
])
# fmt: on

_HOLDER_NUMBER = v.term("fg:holderNumber")
_LEVEL_NUMBER = v.term("fg:levelNumber")
_UNIT_NUMBER = v.term("fg:unitNumber")
_REPEATS_NUMBER_OF = v.term("fg:repeatsNumberOf")
_CREATORSHIP = v.term("fg:creatorship")
_CREATOR_NUMBER = v.term("fg:creatorNumber")
_ROLE = v.term("fg:creatorRole")
_ARCHIVAL_EXTENT = v.term("fg:archivalExtent")
_MEASURE = v.term("fg:measure")
_QUANTITY = v.term("rico:quantity")
_LINEAR_METRE = Iri(f"<{v.CODES}arhinet-measure/1>")


def _derive(graph: Graph, minter: Minter) -> None:
    levels = code_list("arhinet-level")
    shared_levels: dict[Term, Sequence[Term]] = {
        typed(code, "integer"): levels.graph.values(concept, v.EXACT_MATCH)
        for code, concept in levels.concepts.items()
    }
    # A parent precedes its children, so its reference code and top unit are known by then.
    for unit in graph.subjects(v.TYPE, UNIT.types[0]):
        node = graph.nodes[unit]
        number = plain(node[_UNIT_NUMBER][0]) if _UNIT_NUMBER in node else "?"
        if v.PARENT in node:
            parent = graph.nodes[Iri(node[v.PARENT][0])]
            node[v.IDENTIFIER] = [literal(f"{plain(parent[v.IDENTIFIER][0])}.{number}")]
            node[v.TOP_UNIT] = [*parent[v.TOP_UNIT]]
        else:
            node[v.IDENTIFIER] = [literal(number)]
            node[v.TOP_UNIT] = [unit]
        if _LEVEL_NUMBER in node and (level := shared_levels.get(node[_LEVEL_NUMBER][0])):
            node[v.LEVEL] = [*level]
        if _ARCHIVAL_EXTENT in node:
            _add_linear_metres(graph, node)
        for holder in node.get(_HOLDER_NUMBER, ()):
            graph.add(
                unit, v.HOLDER, numbered_agent(graph, minter, "ARHiNET", "holder", plain(holder))
            )
        for creatorship in filter(is_iri, node.get(_CREATORSHIP, ())):
            for creator in graph.values(creatorship, _CREATOR_NUMBER):
                agent = numbered_agent(graph, minter, "ARHiNET", "creator", plain(creator))
                graph.add(creatorship, v.RELATION_TARGET, agent)
                for predicate in properties_for(graph.value(creatorship, _ROLE)) or [v.CREATOR]:
                    graph.add(unit, predicate, agent)


def _mark_repeated_numbers(graph: Graph) -> None:
    siblings: dict[tuple[Term, ...], list[Iri]] = {}
    for unit, node in graph.nodes.items():
        if _UNIT_NUMBER in node:
            node.pop(_REPEATS_NUMBER_OF, None)
            within = node.get(v.PARENT) or node.get(_HOLDER_NUMBER, [])
            siblings.setdefault((*within, node[_UNIT_NUMBER][0]), []).append(unit)
    for unit, first in repeats(graph, siblings.values()):
        graph.add(unit, _REPEATS_NUMBER_OF, first)


def _add_linear_metres(graph: Graph, unit: Node) -> None:
    lengths: list[Term] = [
        quantity
        for extent in unit[_ARCHIVAL_EXTENT]
        if graph.value(extent, _MEASURE) == _LINEAR_METRE
        for quantity in graph.values(extent, _QUANTITY)
        if datatype_of(quantity) == "decimal"
    ]
    if len(lengths) > 1:
        total = sum(Decimal(plain(length)) for length in lengths)
        lengths = [DECIMAL.lift(f"{total:f}", Minter(), graph)]
    if lengths:
        unit[v.LINEAR_METRES] = lengths


def _provenance(graph: Graph, fonds: Iri, document: Iri) -> Provenance:
    number = integer_of(graph.value(fonds, _HOLDER_NUMBER))
    return Provenance(holder="" if number is None else str(number))


FORMAT = Format(
    name="arhinet",
    title="ARHiNET",
    language="hr",
    document_class="fg:ArhinetDocument",
    rank=1,
    mapping=Mapping(
        root_name="ARHiNET",
        namespaces=("http://arhinet.arhiv.hr/ARHiNET.xsd",),
        root=ROOT,
        standard="ARHiNET.xsd",
        document_key=_document_key,
        official_xsd=True,
    ),
    derive=_derive,
    mark_for_rules=_mark_repeated_numbers,
    identity=IdentityRules(
        provenance=_provenance,
        incidental=("fg:holderNumber", "fg:levelNumber", "fg:unitNumber", "fg:repeatsNumberOf"),
        unique_keys=False,
    ),
    iri_patterns=IriPatterns(holders=("arhinet/", "agent/arhinet-holder/")),
    page_hints=PageHints(
        unshown=("fg:holderNumber", "fg:levelNumber", "fg:unitNumber", "fg:creatorNumber"),
        asides=("fg:markType", "fg:creatorRole", "fg:creatorPeriod", "fg:physicalFacet"),
        symbols={
            f"arhinet-measure/{code}": symbol
            for code, symbol in {
                1: "m",
                5: "min",
                267: "mm",
                268: "cm",
                269: "dm",
                270: "m",
            }.items()
        },
    ),
    form_hints=FormHints(
        counted=("fg:unitNumber",),
        carried_on=("fg:holderNumber",),
        top_only=("fg:holderNumber",),
        marks=("fg:unitNumber",),
    ),
    workbook_examples=(
        {
            "RazinaId": ("fonds (0)", "fond (0)"),
            "Signatura": ("1", "1"),
            "Naziv": ("Example: Town waterworks", "Primjer: Gradski vodovod"),
            "ImateljId": ("e.g. 1234", "npr. 1234"),  # a number might be left there by mistake
        },
        {
            "RazinaId": ("series (2)", "serija (2)"),
            "Signatura": ("1", "1"),
            "Naziv": ("Example: Minutes", "Primjer: Zapisnici"),
        },
        {
            "RazinaId": ("file (4)", "dosje (4)"),
            "Signatura": ("1", "1"),
            "Naziv": ("Example: Minutes of the board", "Primjer: Zapisnici upravnog odbora"),
        },
    ),
    workbook_instructions=(
        N_("Write one row for each unit, and each unit below the one that it belongs to."),
        N_(
            "A unit belongs to the nearest row above it with a higher level: a series to "
            "its fonds, a file to its series. Number the units within each from 1."
        ),
        N_("Or write the whole number, such as 1.2.3: that unit is number 3 in unit 1.2."),
        N_("Give the holder's number only in the row of a fonds."),
    ),
)
