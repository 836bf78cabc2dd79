"""Writes the files that follow from the mappings, the commands and the example queries."""

from collections.abc import Iterator
from pathlib import Path

from fondsgraph.schemas.formats import format_named, format_names
from tools.field_shapes import field_shapes_turtle
from tools.manual_pages import commands_page, field_table_page, queries_page
from tools.xsd import xsd_text

ROOT = Path(__file__).parent.parent


def _files_of_format(format_name: str) -> Iterator[tuple[Path, str]]:
    """Each file with its text. The shapes come first, as the table is read from them."""
    format_ = format_named(format_name)
    if format_.mapping is None:
        return
    yield ROOT / "shapes" / format_name / "fields.ttl", field_shapes_turtle(format_)
    namespaces = format_.mapping.namespaces
    for namespace in namespaces:
        version = f"-{namespace.rpartition('/')[2]}" if len(namespaces) > 1 else ""
        yield (
            ROOT / "schemas" / format_name / f"{format_name}{version}.xsd",
            xsd_text(format_, namespace),
        )
    yield ROOT / "docs" / "formats" / f"{format_name}-fields.md", field_table_page(format_)


def all_generated_files() -> Iterator[tuple[Path, str]]:
    """The files of every format, and the generated pages of the manual."""
    for name in format_names():
        yield from _files_of_format(name)
    yield ROOT / "docs" / "commands.md", commands_page()
    yield ROOT / "docs" / "queries.md", queries_page()


if __name__ == "__main__":
    for path, text in all_generated_files():
        path.write_text(text, encoding="utf-8", newline="\n")
