"""The notebook edition says what the site says, in Markdown that needs no extension."""

import html
import json
import posixpath
import re
from functools import cache
from importlib.metadata import distribution
from pathlib import Path
from urllib.parse import urlsplit

import nbformat
import pytest
import yaml
from bs4 import BeautifulSoup
from forked import forked, run_cells
from nbconvert import HTMLExporter

from tools.notebooks.execution import code_cells

BOOK = Path(__file__).resolve().parents[3] / "book"
CHAPTERS = sorted(p.relative_to(BOOK).as_posix() for p in BOOK.glob("*/*.ipynb"))
KATEX = distribution("sphinxcontrib-katex").locate_file("sphinxcontrib/katex.min.js")
EXPORTER = HTMLExporter()  # one, so that its templates are compiled once
CODE = r"(?s:```.*?```)|`[^`]*`"
FORMULA = r"\$\$(.+?)\$\$|(?<!\\)\$(.+?)\$"

every_chapter = pytest.mark.parametrize("chapter", CHAPTERS)


def read(path):
    return nbformat.read(path, as_version=4)


@cache
def prose(path):
    cells = [cell.source for cell in read(path).cells if cell.cell_type == "markdown"]
    return "\n\n".join(re.sub(CODE, "", cell) for cell in cells)


@cache
def article(site, chapter):
    page = (site / "book" / chapter).with_suffix(".html").read_text(encoding="utf-8")
    found = BeautifulSoup(page, "html.parser").article
    for explorer in found.select(".explorer"):
        explorer.decompose()
    return found


def test_no_directive_role_or_macro_survives(site, edition):
    markup = r":::|\{[a-z:-]+\}`|\{(?:cite|prf|ref|eq)[:}]|^\(.*\)=$|^:\w+:|in-book:"
    paths = [*edition.rglob("*.ipynb"), *site.rglob("*.ipynb")]
    assert len(paths) > 2 * len(CHAPTERS)
    for path in paths:
        nbformat.validate(read(path))
        assert re.findall(rf"{markup}|\\Full|\\Partial", prose(path), re.M) == [], path


def test_links_lead_to_a_cell_that_exists(edition):
    ids = {path: {c.id for c in read(path).cells} for path in edition.rglob("*.ipynb")}
    followed = 0
    for path in ids:
        for url in map(
            urlsplit, re.findall(r"\]\((\S*?)\)", re.sub(FORMULA, "", prose(path)))
        ):
            if not url.scheme and "_build/html" not in url.path:
                cells = ids[(path.parent / url.path).resolve() if url.path else path]
                assert url.fragment.removeprefix("cell-id=") in {"", *cells}, (
                    path,
                    url,
                )
                followed += 1
    assert followed > 100


def test_the_contents_and_the_next_links_follow_the_table_of_contents(site, edition):
    toc = yaml.safe_load((BOOK.parent / "_toc.yml").read_text(encoding="utf-8"))
    names = [toc["root"], *(c["file"] for p in toc["parts"] for c in p["chapters"])]
    files = [name.removeprefix("book/") + ".ipynb" for name in names]
    pages = [(site / f"{name}.html").read_text(encoding="utf-8") for name in names]
    headings = [re.search(r"(?s)<article.*?(<h1.*?</h1>)", page)[1] for page in pages]
    titles = [BeautifulSoup(h1, "html.parser").text.rstrip("#") for h1 in headings]
    order = list(zip(titles, files, strict=True))

    def links(file, cell):
        cells = json.loads((edition / file).read_bytes())["cells"]
        text = "".join(cells[cell]["source"]).replace("`", "")
        return [
            (words, posixpath.normpath(posixpath.join(file, "..", address)))
            for words, address in re.findall(r"\[(.*?)\]\((.*?)\)", text)
        ]

    assert links("contents.ipynb", 0) == order
    captions = re.findall(r"^## (.*)", prose(edition / "contents.ipynb"), re.M)
    assert captions == [part["caption"] for part in toc["parts"]]
    back = [[], *([(f"Previous: {title}", file)] for title, file in order[:-1])]
    on = [*([(f"Next: {title}", file)] for title, file in order[1:]), []]
    for file, before, after in zip(files, back, on, strict=True):
        expected = [*before, ("Contents", "contents.ipynb"), *after]
        assert links(file, 0) == links(file, -1) == expected


@every_chapter
def test_numbers_captions_and_citations_are_the_sites(site, edition, chapter):
    page, text = article(site, chapter), prose(edition / chapter)
    titles = re.findall(r"^[> ]*\*\*([A-Z][a-z]+ [\d.]+)\*\*", text, re.M)
    assert titles == [title.text.strip() for title in page.select(".caption-number")]
    tags = re.findall(r"\\tag\{(.*?)\}", text)
    assert tags == [number.text.strip("()#") for number in page.select(".eqno")]
    assert len(re.findall(FORMULA, text)) == len(page.select(".math"))
    assert text.count("<details>") == len(page.select(".dropdown, .solution"))

    cited = {link["href"] for link in page.select(".bibtex-citation a")}
    assert text.partition("## References\n")[2].count("\n- ") == len(cited)
    for citation in page.select(".bibtex-citation"):
        assert citation.text in text.replace("*", "")


@every_chapter
def test_runs_top_to_bottom_and_gives_no_answer_away(site, edition, chapter, tmp_path):
    notebook, source = read(edition / chapter), read(BOOK / chapter)
    answers, folded = [], False
    for cell in source.cells:
        if cell.cell_type == "markdown":
            for gate in re.findall(r"\{solution-(start|end)\}", cell.source):
                folded = gate == "start"
        elif folded:
            answers.append(cell.source)
    code = [cell.source for cell in code_cells(notebook)]
    folds = [
        cell.source for cell in notebook.cells if cell.source.startswith("<details>")
    ]
    for answer in answers:
        assert any(answer in fold for fold in folds)
        assert not any(answer in cell for cell in code)
    assert code.count("") == len(article(site, chapter).select(".solution:has(.cell)"))

    # nbval gives each chapter a kernel. Here it has to run without its solutions.
    set_up, *_ = forked(run_cells, code, tmp_path, {"__name__": "notebook"})
    assert set_up == ""


def test_katex_reads_every_formula(edition, browser):
    formulas = [
        [html.unescape(display or inline), bool(display)]
        for path in edition.rglob("*.ipynb")
        for display, inline in re.findall(FORMULA, prose(path))
    ]
    assert sum(r"\color" in tex for tex, _ in formulas) > 10
    page = browser.new_page()
    page.add_script_tag(path=KATEX)
    faults = page.evaluate(
        """formulas => formulas.flatMap(([tex, displayMode]) => {
            try { katex.renderToString(tex, {displayMode}); return []; }
            catch (error) { return [error.message]; }
        })""",
        formulas,
    )
    assert faults == []


@every_chapter
def test_nbconvert_shows_boxes_tables_and_closed_folds(site, edition, browser, chapter):
    markup, _ = EXPORTER.from_filename(edition / chapter)
    # Its scripts come from the internet. The formulas stay as TeX without them.
    with browser.new_context(java_script_enabled=False, offline=True) as context:
        page = context.new_page()
        page.set_content(markup)
        shown, ours = article(site, chapter), page.locator(".jp-RenderedMarkdown")
        assert ours.locator("details").count() == len(shown.select(".dropdown"))
        assert ours.locator("details > :not(summary):visible").count() == 0
        boxes = shown.select("div.admonition:not(.dropdown), blockquote")
        assert ours.locator("blockquote").count() == len(boxes)
        assert page.locator("table").count() == len(shown.select("table"))
        assert page.locator("img").count() == len(shown.select("img"))
        page.locator("pre, code").evaluate_all("all => all.forEach(e => e.remove())")
        words = " ".join(ours.all_text_contents())
        assert "Contents" in words
        assert (
            re.findall(r".{0,20}(?:\*\*|\]\(|<\w+>).{0,20}", re.sub(FORMULA, "", words))
            == []
        )
