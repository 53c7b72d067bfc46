"""The edition opens, runs and reads well in JupyterLab, as `make lab` starts it."""

import json
import os
import re
import secrets
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tools.edition.copies import lay_out
from tools.edition.links import LOCAL_SITE

TOOLS = Path(__file__).resolve().parents[3] / "tools"
CHAPTER, BEFORE = "paper/clusters.ipynb", "paper/standard-errors.ipynb"
LOOPBACK = "http://127.0.0.1:"


@pytest.fixture
def lab(browser, site, edition, tmp_path):
    """The address that `make lab` opens, in a project whose chapter has no outputs."""
    shutil.copytree(TOOLS, tmp_path / "tools")
    built = shutil.copytree(edition, tmp_path / "_build/edition")
    (tmp_path / "_build/html").symlink_to(site)
    # If the site was built with an address, make the link what it is without one.
    text = (built / BEFORE).read_text(encoding="utf-8")
    text = re.sub(r"https://[^)\s]*/(?=book/paper/)", LOCAL_SITE, text)
    # Only its links are followed, and drawing its code and proofs takes long.
    before = json.loads(text)
    before["cells"] = [
        cell
        for cell in before["cells"]
        if cell["cell_type"] == "markdown"
        and "<details>" not in "".join(cell["source"])
    ]
    (built / BEFORE).write_text(json.dumps(before), encoding="utf-8")
    notebook = json.loads((edition / CHAPTER).read_text(encoding="utf-8"))
    for cell in notebook["cells"]:
        if cell["cell_type"] == "code":
            cell.update(outputs=[], execution_count=None)
    (built / CHAPTER).write_text(json.dumps(notebook), encoding="utf-8")
    lay_out(built, tmp_path / "edition")

    token = secrets.token_hex()
    command = [
        *(sys.executable, "-m", "tools.edition.lab", "--no-browser", "--allow-root"),
        *("--ip=127.0.0.1", "--port=0", "--expose-app-in-browser"),
        "--core-mode",  # no extensions, whatever is installed
        # The last two keep the server from asking the internet for anything.
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
    ]
    private = {
        f"JUPYTER_{kind}_DIR": str(tmp_path / f".{kind}")
        for kind in ("CONFIG", "DATA", "RUNTIME")
    }
    environment = os.environ | private | {"JUPYTER_TOKEN": token}
    with subprocess.Popen(command, cwd=tmp_path, env=environment) as server:
        try:
            # The page that Jupyter would hand to the reader's browser.
            page = tmp_path / f".RUNTIME/jpserver-file-to-run-{server.pid}-open.html"
            deadline = time.monotonic() + 120
            while not (page.exists() and "</html>" in page.read_text()):
                assert server.poll() is None, "JupyterLab stopped"
                assert time.monotonic() < deadline, "JupyterLab did not start"
                time.sleep(0.2)
            yield re.search(r'href="(.*?)"', page.read_text())[1]
        finally:
            server.terminate()


def wait_for(page, file):
    page.wait_for_function(
        """path => {
            const panel = window.jupyterapp?.shell.currentWidget;
            return panel?.context?.path === path
                && panel.sessionContext.session?.kernel?.status === "idle";
        }""",
        arg=f"edition/{file}",
    )


def show(page, pattern):
    """Scroll to the last cell whose source matches, and return it once it is drawn."""
    index = page.evaluate(
        """async pattern => {
            const notebook = jupyterapp.shell.currentWidget.content;
            const index = notebook.widgets.findLastIndex(
                cell => RegExp(pattern, "s").test(cell.model.sharedModel.getSource()));
            await notebook.scrollToItem(index, "center");
            return index;
        }""",
        pattern,
    )
    return page.locator(f".jp-Notebook:visible [data-windowed-list-index='{index}']")


def test_chapter_runs_and_renders(lab, open_tab, edition, tmp_path):
    with open_tab(LOOPBACK, lab.removeprefix(LOOPBACK)) as tab:
        page = tab.page
        wait_for(page, "contents.ipynb")
        page.locator(".jp-Notebook li a", has_text=re.compile(r"^3\. ")).click()
        wait_for(page, CHAPTER)
        cells = page.evaluate("""async () => {
            await jupyterapp.commands.execute("notebook:run-all-cells");
            await jupyterapp.commands.execute("docmanager:save");
            const notebook = jupyterapp.shell.currentWidget.model.toJSON();
            return notebook.cells.filter(cell => cell.cell_type === "code");
        }""")
        outputs = [output for cell in cells for output in cell["outputs"]]
        assert [out for out in outputs if out["output_type"] == "error"] == []
        assert all(cell["execution_count"] for cell in cells if cell["source"])
        assert any("image/png" in out.get("data", {}) for out in outputs)

        theorem = show(page, r"^> \*\*Theorem 3").locator("blockquote")
        expect(theorem).to_contain_text("Theorem 3")
        expect(theorem.locator("mjx-container [style*=color]").first).to_be_attached()
        assert page.locator("mjx-merror").count() == 0

        solution = show(page, "^<details>.*```python").locator("details")
        expect(solution).to_be_visible()
        expect(solution.locator("pre").first).to_be_hidden()
        solution.locator("summary").click()
        expect(solution.locator("pre").first).to_be_visible()

        # A link leads to its result, in this notebook and in another.
        for result, address in [("Theorem 3", "#"), ("Theorem 2", r"[\w./-]+#")]:
            cell = show(page, rf"^[^<].*\[{result}\]\({address}")
            cell.locator("a", has_text=result).first.click()
            titles = page.locator(".jp-Notebook:visible blockquote strong")
            expect(titles.get_by_text(result, exact=True)).to_be_in_viewport()

        # "On the site" leads to a page whose scripts run.
        wait_for(page, BEFORE)
        with page.context.expect_page() as opened:
            show(page, "On the site").locator("a[href*='#explorer']").click()
        expect(
            opened.value.locator(".explorer input[type=range]").first
        ).to_be_visible()

        show(page, "Next: ").locator("a", has_text="Next: ").click()
        wait_for(page, CHAPTER)

    # The chapter was run and saved, but not edited, so a newer edition replaces it.
    saved = tmp_path / "edition" / CHAPTER
    assert "(ipykernel)" in saved.read_text(encoding="utf-8")
    assert lay_out(edition, tmp_path / "edition") == []
    assert saved.read_bytes() == (edition / CHAPTER).read_bytes()
