"""Generates a format's field shapes from its mapping."""

from fondsgraph.model.terms import literal
from fondsgraph.ontology.vocabulary import PREFIXES, SHAPES
from fondsgraph.schemas import values
from fondsgraph.schemas.descriptor import Format
from fondsgraph.schemas.mapping import Field, Group
from fondsgraph.shapes.library import REQUIRED_IN_FILES_ONLY

_HEADER = (
    "# Generated from the mapping by `make generate`.\n"
    "# Messages, and labels that are not the standard's own words, are model-translated.\n\n"
)
_PREFIXES = PREFIXES | {"fgs": SHAPES, "sh": "http://www.w3.org/ns/shacl#"}

_CARDINALITIES = ("1", "0..1", "0..n", "1..n")
_OCCURS = {
    "en": ("exactly once", "at most once", "any number of times", "at least once"),
    "hr": ("točno jednom", "najviše jednom", "proizvoljno mnogo puta", "barem jednom"),
    "uk": ("рівно один раз", "щонайбільше раз", "скільки завгодно разів", "принаймні раз"),
    "cs": ("právě jednou", "nejvýše jednou", "libovolněkrát", "alespoň jednou"),
}
_SENTENCE = {
    "en": "Give {path} {occurs}, with a value of this kind: {kind}.",
    "hr": "Navedite {path} {occurs}, s vrijednošću ove vrste: {kind}.",
    "uk": "Вкажіть {path} {occurs}, зі значенням такого виду: {kind}.",
    "cs": "Uveďte {path} {occurs}, s hodnotou tohoto druhu: {kind}.",
}


def field_shapes_turtle(format_: Format) -> str:
    """A node shape for each group, and a property shape for each field."""
    assert format_.mapping is not None
    blocks = []
    for group in format_.mapping.groups:
        if not group.classes:
            continue
        node = f"fgs:{format_.name}.{group.name}"
        fields = {
            ".".join([node, *steps, field.name or "text"]): ("/".join([group.name, *steps]), field)
            for steps, field in group.node_fields()
        }
        listed = ",\n        ".join(fields)
        blocks.append(
            f"{node} a sh:NodeShape ;\n    sh:targetClass {group.classes[0]} ;\n"
            f"    sh:property {listed} .\n"
        )
        for order, (name, (holder, field)) in enumerate(fields.items(), 1):
            statements = _statements(format_, group, holder, field, order)
            blocks.append(
                f"{name} a sh:PropertyShape ;\n    " + " ;\n    ".join(statements) + " .\n"
            )
    body = "\n".join(blocks)
    used = [f"@prefix {p}: <{iri}> .\n" for p, iri in sorted(_PREFIXES.items()) if f" {p}:" in body]
    return f"{_HEADER}{''.join(used)}\n{body}"


def _statements(format_: Format, group: Group, holder: str, field: Field, order: int) -> list[str]:
    assert format_.mapping is not None
    path = f"{holder}/{field.path}"
    kind = "group" if isinstance(field.type, Group) else field.type.kind
    labels = zip(field.labels, ("en", format_.language), strict=True)
    occurs = _CARDINALITIES.index(field.occurs)
    sentences = [
        literal(sentence.format(path=path, occurs=_OCCURS[lang][occurs], kind=_kind(field)))
        + f"@{lang}"
        for lang, sentence in _SENTENCE.items()
        if lang in ("en", format_.language)
    ]
    least = REQUIRED_IN_FILES_ONLY if field.private else "sh:minCount 1"
    counts = [least] * field.required + ["sh:maxCount 1"] * (not field.repeats)
    return [
        f"sh:path [ sh:inversePath {field.term} ]" if field.inverse else f"sh:path {field.term}",
        *counts,
        *_constraints(field, group),
        f"sh:order {order} ; sh:name "
        + ", ".join(f"{literal(text)}@{lang}" for text, lang in labels),
        f"fg:fieldName {literal(field.name)} ; fg:fieldPath {literal(path)}",
        f"fg:valueKind {literal(kind)}",
        *["fg:neverPublic true"] * (field.private and not field.required),
        f"fg:clause {literal(f'{format_.mapping.standard}, {field.clause or path}')}",
        "sh:message " + ",\n        ".join(sentences),
    ]


def _kind(field: Field) -> str:
    match field.type:
        case Group():
            return field.type.classes[0]
        case values.Text(max_length=int(most)):
            return f"text ≤ {most}"
        case values.Code():
            return f"code ({field.type.list_name})"
        case _:
            return field.type.kind


def _constraints(field: Field, group: Group) -> list[str]:
    match kind := field.type:
        case Group():
            # The fields of an unordered group share a property, so it has nodes of every class.
            return [f"{'sh:class' if group.ordered else 'fg:nodeClass'} {kind.classes[0]}"]
        case values.Text(max_length=int(most)):
            return ["sh:datatype xsd:string", f"sh:maxLength {most}"]
        case values.Token():
            return ["sh:datatype xsd:string", f"sh:pattern {literal(f'^({kind.pattern})$')}"]
        case values.Typed(datatypes=(datatype,), bounds=(least, most)):
            return [
                f"sh:datatype xsd:{datatype}",
                f"sh:minInclusive {least} ; sh:maxInclusive {most}",
            ]
        case values.Typed(datatypes=(datatype,)):
            return [f"sh:datatype xsd:{datatype}"]
        case values.Typed():
            return [f"sh:or ( {' '.join(f'[ sh:datatype xsd:{d} ]' for d in kind.datatypes)} )"]
        case values.Code():
            concepts = "\n        ".join(kind.codes.concepts.values())
            return [f"fg:codeList {kind.codes.iri}", f"sh:in (\n        {concepts} )"]
        case values.OpenList() | values.Reference():
            return ["sh:nodeKind sh:IRI"]
        case _:
            return ["sh:datatype xsd:string"]
