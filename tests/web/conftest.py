import shutil

import pytest

from support import town as towns


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api")
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        pytest.skip("chromium is not on the PATH")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=chromium, args=["--disable-gpu", "--disable-quic"])


@pytest.fixture
def page(browser):
    """Fails the test on any script error, dialog, or request to another host."""
    page, trouble = browser.new_page(viewport={"width": 1280, "height": 800}), []
    page.on("pageerror", lambda error: trouble.append(error))
    page.on("dialog", lambda dialog: trouble.append(dialog.message))
    page.on("request", lambda sent: sent.url.startswith(("file:", "http://127.0.0.1:")) or trouble.append(sent.url))
    yield page
    assert page.locator("img").count() == 0
    page.close()
    assert not trouble


@pytest.fixture(scope="session")
def town(tmp_path_factory):
    for module in ("osmium", "shapely", "pyogrio", "pyproj"):
        pytest.importorskip(module)
    return towns.write(tmp_path_factory.mktemp("town"))
