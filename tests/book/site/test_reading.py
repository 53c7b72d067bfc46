"""Things a reader does: arrive, use a phone, unfold, download and print."""

import re

import pytest
from axe_playwright_python.sync_playwright import Axe
from matplotlib.colors import rgb_to_hsv, to_rgb
from playwright.sync_api import expect

CHAPTER = "book/paper/clusters.html"
PROOF = "article .dropdown:not(.solution)"


@pytest.mark.parametrize("from_disk", [False, True], ids=["sub-path", "disk"])
def test_root_leads_to_the_landing_page(site, site_url, open_tab, from_disk):
    base = site.as_uri() + "/" if from_disk else site_url
    with open_tab(base, "index.html") as tab:
        tab.page.wait_for_url(base + "book/index.html")
        expect(tab.page.locator("article h1")).to_be_visible()


def test_phone_menus_lead_to_a_chapter_and_a_section(visit):
    tab = visit("book/index.html", width=390, has_touch=True)
    tab.page.locator(".primary-toggle").tap()
    tab.page.locator("dialog[open] a[href$='clusters.html']").tap()
    tab.page.wait_for_url(re.compile(CHAPTER))
    tab.settle()
    tab.page.locator(".secondary-toggle").tap()
    tab.page.locator("dialog[open] a[href='#exercises']").tap()
    expect(tab.page.locator("dialog[open]")).to_have_count(0)
    expect(tab.page.locator("#exercises > h2")).to_be_in_viewport()
    assert tab.errors == []


def test_chapter_works_by_mouse_and_keyboard(visit):
    tab = visit(CHAPTER, width=390)
    proof = tab.page.locator(PROOF).first
    expect(proof.locator("> :nth-child(2)")).to_be_hidden()
    proof.locator("> .admonition-title").click()
    expect(proof.locator("> :nth-child(2)")).to_be_visible()

    solution = tab.page.locator("article .solution").first
    expect(solution.locator("> section")).to_be_hidden()
    solution.locator("button.toggle-button").press("Enter")
    expect(solution.locator("> section")).to_be_visible()

    wide_code = tab.page.locator("pre[tabindex='0']:visible").first
    wide_code.press("ArrowRight")
    expect(wide_code).not_to_have_js_property("scrollLeft", 0)


def test_download_button_saves_the_notebook(visit, site):
    tab = visit(CHAPTER)
    tab.page.get_by_label("Download this page").click()
    with tab.page.expect_download() as started:
        tab.page.locator(".btn-download-source-button").click()
    assert started.value.suggested_filename == "clusters.ipynb"
    source = site / "_sources/book/paper/clusters.ipynb"
    assert started.value.path().read_bytes() == source.read_bytes()


def test_chapter_prints_with_its_proofs_open(visit):
    tab = visit(CHAPTER, color_scheme="dark")

    def printed_pages():
        return len(re.findall(rb"/Type\s*/Page\b", tab.page.pdf(format="A4")))

    tab.page.evaluate("""addEventListener("beforeprint", () => {
        window.printedTheme = document.documentElement.dataset.theme })""")
    with_folds = printed_pages()
    assert tab.page.evaluate("printedTheme") == "light"
    expect(tab.page.locator("html")).to_have_attribute("data-theme", "dark")
    tab.page.emulate_media(media="print")
    expect(tab.page.locator("article h1")).to_be_visible()
    expect(tab.page.locator("#pst-primary-sidebar")).to_be_hidden()
    heights = tab.page.locator("article .dropdown > :nth-child(2)").evaluate_all(
        "parts => parts.map(part => part.getBoundingClientRect().height)"
    )
    assert min(heights) > 10

    # The PDF itself holds the folds' contents: without them it is shorter.
    tab.page.evaluate("""document.querySelectorAll(".dropdown > .admonition-title ~ *")
        .forEach(part => part.remove())""")
    assert printed_pages() < with_folds
    assert tab.errors == []


def test_wide_math_scrolls_in_its_own_box_by_keyboard(visit):
    tab = visit("book/reference/notation.html", width=390)
    tab.page.evaluate(r"""async () => {
        const sum = "x + ".repeat(30) + "x";
        document.querySelector("article h1").insertAdjacentHTML("afterend", `
            <p>See <span class="math probe">\\(${sum}\\)</span>.</p>
            <div class="math probe">\\[${sum}\\]</div>`);
        await MathJax.typesetPromise([...document.querySelectorAll(".probe")]);
    }""")
    boxes = tab.page.locator(".probe mjx-container[tabindex='0']")
    expect(boxes).to_have_count(2)
    for box in boxes.all():
        box.press("ArrowRight")
        expect(box).not_to_have_js_property("scrollLeft", 0)
    assert tab.page.evaluate("document.documentElement.scrollWidth") == 390


def test_full_and_partial_keep_their_hues_and_contrast_in_every_box(visit):
    tab = visit("book/index.html")
    tab.page.evaluate(r"""async () => {
        const math = String.raw`<p class="math probe">\(\Full{V} = \Partial{V}\)</p>`;
        const boxes = ["", "admonition", "admonition proof", "admonition exercise"];
        document.querySelector("article h1").insertAdjacentHTML("afterend",
            boxes.map(box => `<div class="${box}">${math}</div>`).join(""));
        await MathJax.typesetPromise([...document.querySelectorAll(".probe")]);
    }""")
    tab.page.evaluate(Axe().axe_script)
    for theme in ("light", "dark"):  # paper takes the light theme
        tab.set_theme(theme)
        for macro, figure in [("full", "#0072B2"), ("partial", "#D55E00")]:
            seen = tab.page.locator(f".probe mjx-math .math-{macro}").evaluate_all(
                """symbols => symbols.map(symbol => {
                    const {Color, getContrast} = axe.commons.color;
                    const colour = (element, part) =>
                        new Color().parseString(getComputedStyle(element)[part]);
                    let box = symbol;
                    const ground = () => colour(box, "backgroundColor");
                    while (!ground().alpha) box = box.parentElement;
                    const ink = colour(symbol, "color");
                    return [ink.toHexString(), getContrast(ground(), ink)];
                })"""
            )
            assert len(seen) == 4
            for ink, contrast in seen:
                assert contrast >= 4.5
                hue, wanted = (rgb_to_hsv(to_rgb(c))[0] for c in (ink, figure))
                assert hue == pytest.approx(wanted, abs=0.02)


# Each look is measured once, so each fault differs in one way from text that passes.
FAINT = """<div style="color: #222; position: relative"><p>This passes.</p>
<pre><span id="ink" class="faint" style="color: #ddd">x = 1</span></pre>
<div style="background: #333"><p id="ground">The same ink.</p></div>
<div style="opacity: 0.2"><p id="faded">The same ink.</p></div>
<p style="color: #888; font-size: 30px">Large text may be fainter.</p>
<p id="small" style="color: #888">Small text may not.</p>
<div style="background: #333; height: 60px"></div>
<span id="placed" style="position: absolute; bottom: 20px">The same ink.</span></div>"""


def test_axe_check_sees_each_way_of_being_faint(visit):
    tab = visit("book/index.html")
    tab.page.locator("article h1").evaluate(
        "(title, html) => title.insertAdjacentHTML('afterend', html)", FAINT
    )
    found = re.findall(r"color-contrast: \['#(\w+)", " ".join(tab.axe_findings()))
    assert found == ["ink", "ground", "faded", "small", "placed"]
