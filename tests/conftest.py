import os
from collections import Counter
from functools import partial
from pathlib import Path

import jinja2
import pytest
from flask import Flask
from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers
from werkzeug.security import generate_password_hash

import fondsgraph
from fondsgraph.store.accounts import people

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
# Hypothesis also draws constants from whichever of our modules are loaded, so a test's examples
# would depend on the tests that ran before it. It has no setting for that.
providers._get_local_constants = providers.Constants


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


def pytest_addoption(parser):
    parser.addoption("--thorough", action="store_true", help="Also run the tests marked so.")


def pytest_collection_modifyitems(config, items):
    if config.getoption("thorough"):
        return
    cases, left_out = Counter(), {}
    for item in items:
        if marker := item.get_closest_marker("thorough"):
            cases[item.function] += 1
            if cases[item.function] > marker.kwargs.get("after", 0):
                left_out[item] = None
    config.hook.pytest_deselected(items=[*left_out])
    items[:] = [item for item in items if item not in left_out]


class _CompiledTemplates(jinja2.BytecodeCache):
    """Hundreds of applications are made, with the same templates."""

    def __init__(self):
        self._codes = {}

    def load_bytecode(self, bucket):
        bucket.code = self._codes.get((bucket.key, bucket.checksum))

    def dump_bytecode(self, bucket):
        self._codes[bucket.key, bucket.checksum] = bucket.code


Flask.jinja_options = {"bytecode_cache": _CompiledTemplates()}
# A hash names its own cost. Commands and servers that the tests start use the real one.
people.generate_password_hash = partial(generate_password_hash, method="scrypt:256:8:1")
