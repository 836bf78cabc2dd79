import pytest

from fondsgraph.schemas.formats import all_formats
from fondsgraph.shapes.fields import field_shapes
from fondsgraph.shapes.messages import messages_by_kind
from tools.generate import all_generated_files

MAPPED = [format_ for format_ in all_formats() if format_.mapping]


def test_generated_files_are_fresh():
    for path, text in all_generated_files():
        assert path.read_text(encoding="utf-8") == text, f"{path} is stale: run `make generate`"


@pytest.mark.parametrize("format_", MAPPED, ids=lambda format_: format_.name)
def test_each_field_can_be_told_apart_and_explained(format_):
    for fields in field_shapes(format_.name).values():
        direct = [field.predicate for field in fields if not field.inverse]
        assert len(direct) == len(set(direct))
        assert all(field.codes or f"type-{field.kind}" in messages_by_kind() for field in fields)


def test_no_private_property_serves_a_public_field():
    fields = [f for format_ in MAPPED for group in format_.mapping.groups for f in group.fields]
    private = {field.predicate for field in fields if field.private}
    assert private
    assert not private & {field.predicate for field in fields if not field.private}
