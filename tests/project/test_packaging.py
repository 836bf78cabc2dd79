import shutil
import subprocess
import sys
import tomllib
import zipfile
from importlib import import_module
from pathlib import Path

import pytest
import requests
from packaging.requirements import Requirement

from tests.support.processes import announcing
from tests.support.source import PACKAGE_FOLDERS, ROOT


def shipped_files():
    """Each file of the package's folders, under its name in a wheel."""
    return {
        f"{package.replace('.', '/')}/{file.relative_to(ROOT / folder).as_posix()}"
        for package, folder in PACKAGE_FOLDERS.items()
        for file in (ROOT / folder).rglob("*")
        if file.is_file() and file.suffix != ".pyc"
    }


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    source = tmp_path_factory.mktemp("source")
    for folder in PACKAGE_FOLDERS.values():
        shutil.copytree(ROOT / folder, source / folder)
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    command = [sys.executable, "-m", "build", "--wheel", "--no-isolation", source]
    subprocess.run(command, check=True, capture_output=True)
    return next(source.glob("dist/*.whl"))


@pytest.mark.thorough
def test_the_wheel_holds_every_file_and_only_our_package(wheel):
    with zipfile.ZipFile(wheel) as archive:
        assert {name for name in archive.namelist() if ".dist-info/" not in name} == shipped_files()


@pytest.mark.thorough
def test_the_demo_runs_from_the_wheel(wheel, tmp_path):
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(tmp_path)
    where = [sys.executable, "-c", "import fondsgraph.store as s; print(s.__file__)"]
    assert Path(subprocess.check_output(where, cwd=tmp_path, text=True).strip()).is_relative_to(
        tmp_path
    )
    with announcing(
        [sys.executable, "-m", "fondsgraph", "demo", "--verbose", "--port", 0], cwd=tmp_path
    ) as demo:
        page = requests.get(f"{demo.address}search?q=dakovo", headers={"Accept": "text/html"})
    assert "Ogledni vodovod <mark>Đakovo</mark>" in page.text
    for shown in (
        "8 units; published",
        "violation: Kolicina",
        "Arhinet",
        "+ <RegistraturnaJedinica",
    ):
        assert shown in demo.said


def test_the_installed_modules_are_the_files_that_one_edits():
    for package, folder in PACKAGE_FOLDERS.items():
        assert Path(import_module(package).__file__) == ROOT / folder / "__init__.py"


def test_each_folder_of_tests_is_a_folder_of_the_source():
    tested = {file.parent.relative_to(ROOT / "tests") for file in ROOT.glob("tests/**/test_*.py")}
    assert {folder for folder in tested if not (ROOT / folder).is_dir()} == {Path("project")}


@pytest.mark.parametrize(
    ("system", "machine", "installed"),
    [
        ("linux", "x86_64", {"shacl"}),
        ("linux", "aarch64", set()),
        ("win32", "AMD64", {"shacl"}),
        ("win32", "ARM64", set()),
        ("darwin", "arm64", {"shacl"}),
        ("darwin", "x86_64", {"shacl"}),
    ],
)
def test_a_machine_is_asked_only_for_builds_that_exist(system, machine, installed):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    there = {"sys_platform": system, "platform_machine": machine}
    needs = map(Requirement, project["dependencies"])
    assert {need.name for need in needs if need.marker and need.marker.evaluate(there)} == installed
