"""What can be read off the built files, with no browser."""

import json
import zipfile
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urlsplit

import yaml
from built_pages import parse

from tools.pdf import ON_SITE

ROOT = Path(__file__).resolve().parents[3]


@cache
def anchors(path):
    return {element["id"] for element in parse(path).select("[id]")}


def test_links_within_the_site_resolve(site, page_name):
    page = site / page_name
    broken = []
    for element in parse(page).select("[href], [src]"):
        link = element.get("href", element.get("src"))
        url = urlsplit(link)
        if url.scheme:
            continue
        target = (page.parent / unquote(url.path)).resolve() if url.path else page
        if not (target.is_relative_to(site) and target.is_file()) or (
            url.fragment and unquote(url.fragment) not in anchors(target)
        ):
            broken.append(link)
    assert broken == []


def test_references_resolve(site, page_name):
    unresolved = [
        reference.text
        for reference in parse(site / page_name).select(
            ".xref.myst, .xref.std, .xref.prf, .bibtex-citation, .problematic"
        )
        if not (reference.find_parent("a") or reference.find("a"))
        or "problematic" in reference["class"]
    ]
    assert unresolved == []


def test_footer_gives_the_licences(site, page_name):
    footer = parse(site / page_name).select_one(".bd-footer-content").text
    assert "CC BY 4.0" in footer
    assert "MIT" in footer


def test_every_page_has_its_own_description_and_a_preview(site):
    descriptions = []
    for path in [site / "index.html", *site.glob("book/**/*.html")]:
        (description,) = parse(path).select("meta[name=description]")
        descriptions.append(description["content"])
        assert len(descriptions[-1]) <= 160, path
        picture = parse(path).select_one("meta[property='og:image']")["content"]
        # It is the same file on every page, at the site's address if that is known.
        on_site = site / picture[picture.index("_images") :]
        assert (on_site if "://" in picture else path.parent / picture).is_file()
    assert len(set(descriptions)) == len(descriptions) - 1  # the root has the first's


def test_site_is_under_5_mb_and_1_mb_a_notebook(site):
    files = [path for path in site.rglob("*") if path.is_file()]
    notebooks = sum(path.suffix == ".ipynb" for path in files)
    # A reader loads a figure or its dark twin, and the PDF has its own limit.
    counted = [path for path in files if not path.name.endswith(("-dark.svg", ".pdf"))]
    assert sum(path.stat().st_size for path in counted) < 1e6 * (5 + notebooks)


def test_site_holds_the_table_of_contents_and_nothing_else(site):
    contents = yaml.safe_load((ROOT / "_toc.yml").read_text(encoding="utf-8"))
    listed = {contents["root"]} | {
        chapter["file"] for part in contents["parts"] for chapter in part["chapters"]
    }

    def stems(folder, *patterns):
        paths = [path for pattern in patterns for path in folder.rglob(pattern)]
        return {path.relative_to(folder).with_suffix("").as_posix() for path in paths}

    others = {"index", "search", "_downloads/fwl-slides"}
    assert stems(site, "*.html") == listed | others
    assert stems(site, "*.ipynb", "*.md") == {f"_sources/{name}" for name in listed}


def test_no_download_holds_a_solution(site):
    markers = (b"BEGIN SOLUTION", b"# SOLUTION", b"# HIDDEN")
    leaks = []
    for path in site.rglob("*.zip"):
        with zipfile.ZipFile(path) as archive:
            leaks += [
                f"{path.name}: {name}"
                for name in archive.namelist()
                if any(marker in archive.read(name) for marker in markers)
            ]
    assert leaks == []


def test_every_notebook_can_be_downloaded_and_run(site):
    notebooks = sorted((site / "_sources").rglob("*.ipynb"))
    assert notebooks
    for notebook in notebooks:
        name = notebook.relative_to(site / "_sources")
        page = parse(site / name.with_suffix(".html"))
        download = page.select_one("a.btn-download-source-button")["href"]
        assert download.endswith(f"_sources/{name.as_posix()}")
        cells = json.loads(notebook.read_text(encoding="utf-8"))["cells"]
        first = next(cell for cell in cells if cell["cell_type"] == "code")
        assert first["id"] == "set-up", name

        repository = page.select_one("a.btn-source-repository-button")
        launchers = [link["href"] for link in page.select(".dropdown-launch-buttons a")]
        assert len(launchers) == (2 if repository else 0)
        assert all(
            link.endswith(name.relative_to("book").as_posix()) for link in launchers
        )


def test_the_pdf_is_offered_exactly_when_it_is_there(site):
    links = parse(site / "book/index.html").select(f'a[href$="{ON_SITE}"]')
    assert len(links) == (2 if (site / ON_SITE).exists() else 0)
    assert not links or (site / ON_SITE).stat().st_size < 10e6
