"""Fixtures for tests of the built site: _build/html, or the folder that FWL_SITE names.

Without the site or Chromium these tests skip. With FWL_REQUIRE_BROWSER=1 they fail.

To test a page, call the ``visit`` fixture::

    def test_title(visit):
        tab = visit("book/paper/hac.html", width=390)
        assert tab.page.locator("article h1").is_visible()
        assert tab.errors == []
"""

import os
import re
import shutil
import threading
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from functools import cache, partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import Page, expect, sync_playwright

ROOT = Path(__file__).resolve().parents[3]
SITE = Path(os.environ.get("FWL_SITE") or ROOT / "_build" / "html").resolve()
SLIDES = "_downloads/fwl-slides.html"  # not a page: test_slides.py has its tests
SUB_PATH = "/a-fork/of-the-book"
PATIENCE_MS = 120_000  # only a hang should run into this, however slow the machine


def unavailable(reason):
    if os.environ.get("FWL_REQUIRE_BROWSER") == "1":
        pytest.fail(f"{reason}, and FWL_REQUIRE_BROWSER=1", pytrace=False)
    pytest.skip(reason)


def pytest_generate_tests(metafunc):
    """Run each test that takes ``page_name`` on every page, one page at a time."""
    if "page_name" in metafunc.fixturenames:
        pages = [path.relative_to(SITE).as_posix() for path in SITE.rglob("*.html")]
        # The root page only redirects. With no site, one case is left to say so.
        names = sorted(set(pages) - {"index.html", SLIDES}) or ["no-site"]
        metafunc.parametrize("page_name", names, scope="module")


@pytest.fixture(scope="session")
def site():
    if not (SITE / "index.html").exists():
        unavailable(f"there is no built site in {SITE}: run `make book`")
    return SITE


@pytest.fixture(scope="session")
def edition(site):
    """The notebook edition that was built with the site."""
    return site.parent / "edition"


class SubPathHandler(SimpleHTTPRequestHandler):
    def do_GET(self):
        if self.path.startswith(SUB_PATH + "/"):
            self.path = self.path.removeprefix(SUB_PATH)
            super().do_GET()
        else:
            self.send_error(404)

    def log_message(self, *args):
        pass


@pytest.fixture(scope="session")
def site_url(site):
    """The site on loopback, under a sub-path as on GitHub Pages. Ends in a slash."""
    handler = partial(SubPathHandler, directory=site)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}{SUB_PATH}/"
        server.shutdown()


# With each new tab, Chromium would draw menus for an address bar that nobody sees.
UNSEEN = "WebUIOmniboxPopup,WebUIOmniboxAimPopup"


@cache
def lean_options(executable):
    """Disable UNSEEN, and repeat Playwright's own list, which ours would replace."""
    with (
        sync_playwright() as playwright,
        playwright.chromium.launch(executable_path=executable) as plain,
    ):
        info = plain.new_browser_cdp_session().send("SystemInfo.getInfo")
    theirs = re.search(r"--disable-features=\S+", info["commandLine"])[0]
    return [f"{theirs},{UNSEEN}"]


# Module scope, because Playwright holds an event loop that other tests must not meet.
@pytest.fixture(scope="module")
def browser():
    names = ["chromium", "chromium-browser", "google-chrome"]
    executable = next(filter(None, map(shutil.which, names)), None)
    if executable is None:
        unavailable("there is no chromium on PATH")
    expect.set_options(timeout=PATIENCE_MS)
    options = lean_options(executable)
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=executable, args=options)
        yield chromium
        chromium.close()


@dataclass
class Tab:
    """An open page, and what has happened in it so far."""

    page: Page
    errors: list = field(default_factory=list)  # script errors and failed loads
    requests: list = field(default_factory=list)
    outside: list = field(default_factory=list)  # requests stopped for leaving the site

    def settle(self):
        """Wait for the math, the fonts and the layout that follows them."""
        self.page.evaluate("""async () => {
            while (window.MathJax && !MathJax.startup?.promise)
                await new Promise(requestAnimationFrame);
            await window.MathJax?.startup.promise;
            await document.fonts.ready;
            for (let frame = 0; frame < 3; frame++)
                await new Promise(requestAnimationFrame);
        }""")

    def resize(self, width):
        self.page.set_viewport_size({"width": width, "height": 844})
        self.settle()

    def set_folds(self, opened):
        """Open or close every proof, solution and folded code cell."""
        self.page.evaluate(
            """opened => {
                for (const fold of document.querySelectorAll("article .toggle"))
                    fold.classList.toggle("toggle-hidden", !opened);
                for (const fold of document.querySelectorAll("article details"))
                    fold.open = opened;
            }""",
            opened,
        )
        self.settle()

    def set_theme(self, theme):
        self.page.emulate_media(color_scheme=theme)
        expect(self.page.locator("html")).to_have_attribute("data-theme", theme)
        # Colours measured half way through a fade would be neither theme's.
        self.page.evaluate("document.getAnimations().forEach(fade => fade.finish())")

    def axe_findings(self, within="html", lesser=False):
        """Serious accessibility findings, and with `lesser` all, one line each."""
        if not self.page.evaluate("Boolean(window.axe)"):
            self.page.evaluate(Axe().axe_script)
        run_axe = Path(__file__).with_name("run_axe.js").read_text(encoding="utf-8")
        return [
            f"{rule['id']}: {node['target']} {node['failureSummary']}"
            for rule in self.page.evaluate(run_axe, within)
            for node in rule["nodes"]
            if lesser or node["impact"] in ("serious", "critical")
        ]


@pytest.fixture(scope="module")
def open_tab(browser):
    """A context manager that opens ``base + name`` and stops requests outside base."""

    @contextmanager
    def open_tab(base, name, width=1280, **options):
        viewport = {"width": width, "height": 844}
        with browser.new_context(viewport=viewport, **options) as context:
            context.set_default_timeout(PATIENCE_MS)
            tab = Tab(context.new_page())

            def stop(route):
                tab.outside.append(route.request.url)
                route.abort()

            def note_message(message):
                if message.type == "error":
                    tab.errors.append(f"{message.text} {message.location['url']}")

            context.route(lambda url: not url.startswith(base), stop)
            tab.page.on("request", lambda request: tab.requests.append(request.url))
            tab.page.on("pageerror", lambda error: tab.errors.append(str(error)))
            tab.page.on("console", note_message)
            tab.page.goto(base + name)
            yield tab

    return open_tab


@pytest.fixture
def visit(site, site_url, open_tab):
    """Open a page of the site, served or ``from_disk``, with its math typeset.

    Takes ``width`` and the options of Playwright's ``new_context``, like ``has_touch``.
    """
    with ExitStack() as tabs:

        def visit(name, from_disk=False, **options):
            base = site.as_uri() + "/" if from_disk else site_url
            tab = tabs.enter_context(open_tab(base, name, **options))
            tab.settle()
            return tab

        yield visit
