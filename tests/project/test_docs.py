"""Runs each page's sh, python and sparql blocks in order, in a scratch folder with the examples.

A text block right after a block is output: its lines must come in this order, with … for anything.
"""

import os
import re
import shutil
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest

import fondsgraph
from tests.support.processes import COMMAND, announcing
from tools.generate import ROOT

PAGES = [
    ROOT / "README.md",
    *sorted((ROOT / "docs").rglob("*.md"), key=lambda p: (p.parent.name != "tutorials", p)),
]
BLOCK = re.compile(r"(?ms)^```(sh|python|sparql)\n(.*?)^```$(?:\n\n```text\n(.*?)^```$)?")
SHOWN_ADDRESS = "http://127.0.0.1:8000/"
EXPECTED_EXIT = re.compile(r"^(.*?) +# exit (\d)$", re.MULTILINE)


def text_of(page):
    return page.read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def examples_store(tmp_path_factory):
    store = fondsgraph.Store(tmp_path_factory.mktemp("examples"))
    store.import_(ROOT / "examples/data")
    return store


@pytest.mark.parametrize(
    "page", [p for p in PAGES if BLOCK.search(text_of(p))], ids=lambda p: p.stem
)
@pytest.mark.thorough(after=1)
def test_the_pages_commands_and_queries_work(page, tmp_path, examples_store):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    env = os.environ | {"PATH": path, "FONDSGRAPH_STORE": "", "LC_ALL": "C.UTF-8"}
    with ExitStack() as running:
        address = SHOWN_ADDRESS
        for language, code, shown in BLOCK.findall(text_of(page)):
            if language == "sparql":
                assert examples_store.query(code), f"no answer to:\n{code}"
                continue
            if code == "fondsgraph serve\n":
                command = [*COMMAND, "serve", "--port", 0]
                server = running.enter_context(announcing(command, tmp_path, env))
                said = server.said + server.stdout.readline() + server.stdout.readline()
                address = server.address
            else:
                assert address != SHOWN_ADDRESS or address not in code
                said = output_of(language, code.replace(SHOWN_ADDRESS, address), tmp_path, env)
            lines = iter(said.replace(address, SHOWN_ADDRESS).splitlines())
            for line in shown.splitlines():
                wanted = re.compile(".*".join(map(re.escape, line.split("…"))))
                assert any(map(wanted.fullmatch, lines)), f"{line}\nis not in\n{said}"


def output_of(language, code, folder, env):
    script = EXPECTED_EXIT.sub(r"code=0; \1 || code=$?; test $code = \2", code)
    command = ["bash", "-ec", script] if language == "sh" else [sys.executable, "-c", code]
    done = subprocess.run(
        command,
        cwd=folder,
        env=env,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
    )
    assert done.returncode == 0, code + done.stdout[-2000:]
    return done.stdout


@pytest.mark.parametrize("page", [*PAGES, ROOT / "CHANGELOG.md"], ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", text_of(page), flags=re.DOTALL)
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", text_of(linked), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


def test_the_readme_lists_every_page():
    listed = set(re.findall(r"\]\((docs/[^)#]*\.md)", text_of(ROOT / "README.md")))
    assert listed == {page.relative_to(ROOT).as_posix() for page in PAGES[1:]}


def test_the_api_page_names_the_whole_interface():
    page = text_of(ROOT / "docs/python.md")
    methods = [name for name in vars(fondsgraph.Store) if not name.startswith("_")]
    for name in fondsgraph.__all__:
        assert getattr(fondsgraph, name).__doc__
    assert [
        name for name in fondsgraph.__all__ + methods if not re.search(rf"\b{name}\b", page)
    ] == []
