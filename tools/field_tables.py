"""Generates the field table of a format's reference page from its shapes."""

from fondsgraph.ontology.vocabulary import PREFIXES
from fondsgraph.schemas.descriptor import Format
from fondsgraph.shapes.fields import FieldShape, field_shapes


def _short(term: str) -> str:
    prefix, iri = next((p, iri) for p, iri in PREFIXES.items() if term.startswith(f"<{iri}"))
    return f"{prefix}:{term[len(iri) + 1 : -1]}"


def _value(field: FieldShape) -> str:
    if field.node_class:
        return f"`{_short(field.node_class)}`"
    if field.codes:
        return f"code of `{field.codes.name}`"
    return field.kind + (f", at most {field.max_length} characters" if field.max_length else "")


def _row(field: FieldShape, language: str) -> str:
    occurs = {(1, 0): "1", (0, 0): "0..1", (0, 1): "0..n", (1, 1): "1..n"}
    cells = [
        f"`{field.path.partition('/')[2]}`",
        f"{field.label()} / {field.label(language)}",
        occurs[field.required, field.repeats],
        _value(field) + ("; never public" if field.never_public else ""),
        f"`{'^' * field.inverse}{_short(field.predicate)}`",
    ]
    return f"| {' | '.join(cells)} |\n"


def field_table_page(format_: Format) -> str:
    """The page in Markdown."""
    page = (
        f"# {format_.title} fields\n\n"
        "Generated from the shapes by `make generate`. Labels that are not the standard's own\n"
        "words are model-translated. `@` marks an attribute, and `^` a property that runs from\n"
        f"child to parent. [{format_.title}]({format_.name}.md) says how the format is read.\n"
    )
    for target_class, fields in field_shapes(format_.name).items():
        page += f"\n## {fields[0].path.partition('/')[0]} (`{_short(target_class)}`)\n\n"
        page += "| field | label | occurs | value | property |\n|---|---|---|---|---|\n"
        page += "".join(_row(field, format_.language) for field in fields)
    return page
