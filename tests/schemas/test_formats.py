"""A format has one home, and the rest of the program learns of it from its descriptor."""

import re
import shutil
import subprocess
import sys
from dataclasses import fields, is_dataclass

import pytest
import requests

from fondsgraph.schemas.descriptor import Hook
from fondsgraph.schemas.formats import (
    all_formats,
    finding_aid_formats,
    format_names,
    portal_formats,
)
from tests.support.processes import announcing
from tests.support.source import PACKAGE_FOLDERS, ROOT

TINY_FORMAT = """
from pathlib import Path

from fondsgraph.schemas.descriptor import Format
from fondsgraph.schemas.mapping import Field, Group, Mapping
from fondsgraph.schemas.values import TEXT

BOX = Group("box", ("fg:TinyBox", "rico:RecordResource"), [
    Field("@code", "1", TEXT, "rico:identifier", ("code", "code")),
    Field("label", "1", TEXT, "rico:title", ("label", "label")),
], key=lambda minter, box, document: minter.mint("tiny", box.attributes["code"]))
SHELF = Group("shelf", ("fg:TinyDocument",), [
    Field("box", "0..n", BOX, "fg:describedIn", ("box", "box"), inverse=True),
])
FORMAT = Format(
    name="tiny", title="Tiny", language="en", document_class="fg:TinyDocument",
    shapes=Path(__file__).parent,
    mapping=Mapping(
        root_name="shelf", namespaces=("",), root=SHELF, standard="none",
        document_key=lambda shelf: shelf.children[0].attributes["code"],
    ),
)
"""
TINY_RULES = """
@prefix sh: <http://www.w3.org/ns/shacl#> .
@prefix fg: <https://w3id.org/fondsgraph/ontology#> .
@prefix fgs: <https://w3id.org/fondsgraph/shapes#> .
fgs:tiny.short-label a sh:PropertyShape ; sh:targetClass fg:TinyBox ;
    sh:path <https://www.ica.org/standards/RiC/ontology#title> ; sh:minLength 3 ;
    sh:message "The label is too short."@en .
"""
WRITTEN_FORMAT = """
from fondsgraph.schemas.descriptor import FindingAidWriter, Format, Hook
from fondsgraph.schemas.ead import FORMAT as EAD

def write(documents, lost):
    return f"<count>{len(documents)}</count>".encode()

FORMAT = Format(
    name="tally", title="Tally", language="en",
    finding_aid_writer=FindingAidWriter(
        write=Hook("fondsgraph.schemas.tally:write"), element=EAD.finding_aid_writer.element,
        namespace="urn:example:tally", schema="urn:example:tally.xsd",
    ),
)
"""
SHELF = '<shelf><box code="B1"><label>{}</label></box></shelf>'


def test_at_most_eight_shared_files_name_a_format():
    names = "|".join([*format_names(), "scopearchiv"])
    named = re.compile(rf"(?i:(?<![a-z])({names})(?![a-z]))|({names.title()})[A-Z]")
    own = {*format_names(), *(each.name for each in finding_aid_formats())}
    shared = [
        file.relative_to(ROOT)
        for folder in PACKAGE_FOLDERS.values()
        for file in (ROOT / folder).rglob("*")
        if file.suffix in (".py", ".html", ".js", ".css", ".sql")
        and not {file.stem, *file.relative_to(ROOT).parts} & own
    ]
    naming = [str(file) for file in shared if named.search((ROOT / file).read_text("utf-8"))]
    assert len(shared) > 100
    assert len(naming) <= 8, naming


def hooks_in(value):
    if isinstance(value, Hook):
        yield value
    elif is_dataclass(value) and type(value).__module__ == Hook.__module__:
        for field in fields(value):
            yield from hooks_in(getattr(value, field.name))


@pytest.mark.parametrize(
    "hook",
    [hook for each in (*all_formats(), *portal_formats()) for hook in hooks_in(each)],
    ids=lambda hook: hook.name,
)
def test_each_hook_names_a_function(hook):
    assert callable(hook.load())


@pytest.mark.thorough
def test_a_format_in_one_new_folder_needs_no_other_edit(tmp_path):
    for package, folder in PACKAGE_FOLDERS.items():
        shutil.copytree(ROOT / folder, tmp_path / package.replace(".", "/"))
    home = tmp_path / "fondsgraph/schemas/tiny"
    home.mkdir()
    (home / "__init__.py").write_text(TINY_FORMAT)
    (home / "rules.ttl").write_text(TINY_RULES)
    home.with_name("tally").mkdir()
    (home.with_name("tally") / "__init__.py").write_text(WRITTEN_FORMAT)
    (tmp_path / "good.xml").write_text(SHELF.format("Ferry tickets"))
    (tmp_path / "bad.xml").write_text(SHELF.format("F"))
    command = [sys.executable, "-m", "fondsgraph"]

    def run(*arguments, code=0):
        done = subprocess.run([*command, *arguments], cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == code, done.stderr
        return done.stdout

    assert "bad.xml:1: violation: The label is too short." in run("validate", "bad.xml", code=1)
    assert "added as tiny/B1, revision 1: 1 unit; published" in run("import", "good.xml")
    assert "<label>Ferry tickets</label>" in run("export", "tiny/B1", "--to", "tiny")
    assert "<unittitle>Ferry tickets</unittitle>" in run("export", "tiny/B1", "--to", "ead")
    assert run("export", "tiny/B1", "--to", "tally") == "<count>1</count>"
    with announcing([*command, "serve", "--port", 0], cwd=tmp_path) as server:
        found, record, sets, prefixes = (
            requests.get(server.address + path, headers={"Accept": "text/html"}).text
            for path in (
                "search?q=ferry&format=tiny",
                "id/tiny/B1",
                "oai?verb=ListSets",
                "oai?verb=ListMetadataFormats",
            )
        )
    assert "<mark>Ferry</mark> tickets" in found
    assert "Ferry tickets</h1>" in record
    assert "<metadataPrefix>tally<" in prefixes
    assert "<setName>Tiny records</setName>" in sets
