import re
from pathlib import Path

from tests.support.source import PACKAGE_FOLDERS, ROOT


def test_only_the_store_and_the_sparql_engine_run_sql():
    files = [file for folder in PACKAGE_FOLDERS.values() for file in (ROOT / folder).rglob("*.py")]
    running = {
        file.relative_to(ROOT)
        for file in files
        if re.search(r"\.execute(many|script)?\(", file.read_text(encoding="utf-8"))
    }
    running.remove(Path("model/collation.py"))  # it asks DuckDB for sort keys, and reads no table
    running.remove(Path("ingest/oai/spool.py"))  # a harvest waits in a database of its own
    assert {file.parts[0] for file in running} == {"sparql", "store"}, running
