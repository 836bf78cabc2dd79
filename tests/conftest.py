import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import fondsgraph

pytest.register_assert_rewrite("tests.support")

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=30,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def reference():
    """The folder with the publishers' own XSDs and other people's samples."""
    folder = os.environ.get("FONDSGRAPH_REFERENCE")
    if not folder:
        pytest.skip("FONDSGRAPH_REFERENCE is not set, so the official files are not at hand")
    return Path(folder).resolve()


@pytest.fixture
def store(tmp_path):
    """An empty store, in tmp_path / "store"."""
    return fondsgraph.Store(tmp_path / "store")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """With FONDSGRAPH_NO_SKIP set, as in CI, a skipped test is a failed one."""
    report = yield
    if report.skipped and os.environ.get("FONDSGRAPH_NO_SKIP"):
        report.outcome = "failed"
        report.longrepr = f"skipped, which is not allowed here: {report.longrepr}"
    return report
