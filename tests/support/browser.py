"""Drives a real Chromium. Tests in tests/server have the `chromium` fixture at hand."""

import os
import shutil
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import sync_playwright

WIDE = {"width": 1280, "height": 800}
NARROW = {"width": 375, "height": 740}

_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@pytest.fixture(scope="module")
def chromium():
    """The Chromium on PATH, headless."""
    program = shutil.which("chromium")
    if program is None:
        pytest.skip("chromium is not on PATH")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=_FLAGS)
        yield browser
        browser.close()


@contextmanager
def visiting(browser, address, *, script=True, locale="en-GB"):
    """A page in a fresh profile, whose `goto` takes paths relative to the server's address.

    The block fails if a script throws, the content security policy blocks anything, or a page
    tries to load from another host, which is not let through.
    """
    context = browser.new_context(
        base_url=address, viewport=WIDE, java_script_enabled=script, locale=locale
    )
    faults = []

    def refuse(route):
        faults.append(f"a request to {route.request.url}")
        route.abort()

    def note_blocked(message):
        if "Content Security Policy" in message.text:
            faults.append(message.text)

    context.route(lambda url: urlsplit(url).netloc != urlsplit(address).netloc, refuse)
    page = context.new_page()
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("console", note_blocked)
    try:
        yield page
    finally:
        context.close()
    assert not faults


def accessibility_faults(page):
    """Whatever axe-core finds on the page as it stands, of any impact."""
    page.wait_for_load_state()  # a click returns before the next page has its style sheets
    # Preloading would fetch the style sheets by script, which proves nothing about the page.
    options = {"resultTypes": ["violations"], "preload": 0}
    return [
        f"{found['impact']}: {found['id']}: {node['html'][:200]}"
        for found in Axe().run(page, options=options).response["violations"]
        for node in found["nodes"]
    ]


def check_page(page, name):
    """Assert that axe-core finds nothing, and that a phone need not scroll sideways.

    If FONDSGRAPH_SCREENSHOTS names a folder, a wide and a narrow screenshot go there.
    """
    assert accessibility_faults(page) == []
    for label, size in (("narrow", NARROW), ("wide", WIDE)):
        page.set_viewport_size(size)
        if folder := os.environ.get("FONDSGRAPH_SCREENSHOTS"):
            page.screenshot(path=Path(folder, f"{name}-{label}.png"), full_page=True)
        assert page.evaluate("document.documentElement.scrollWidth") <= size["width"]
