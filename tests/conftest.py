"""Fixtures for the tests that drive the built command with outside tools."""

import os
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent


@pytest.fixture(scope="session")
def binary():
    path = Path(os.environ.get("LIGHTLOOM_BIN", ROOT / "target" / "debug" / "lightloom"))
    assert path.exists(), f"{path} is missing; run `cargo build` first"
    return path


@pytest.fixture(scope="session")
def browser():
    from playwright.sync_api import sync_playwright

    names = ("chromium", "chromium-browser", "google-chrome")
    # With no system browser, Playwright uses the one that it installs itself.
    executable = next(filter(None, map(shutil.which, names)), None)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=executable)
        yield browser
        browser.close()


@pytest.fixture
def page(browser):
    context = browser.new_context()
    yield context.new_page()
    context.close()
