"""The explorers: what a reader sees must be what fwl gives for the same data."""

import re
from functools import cache

import explorers
import matplotlib.pyplot as plt
import nbformat
import numpy as np
import pandas as pd
import pytest
from built_pages import parse
from matplotlib.colors import to_rgb
from numpy.testing import assert_allclose
from scipy import stats
from small_site import build_site
from sphinx.errors import ExtensionError

import fwl
import fwl.plot
from tools.notebooks.execution import Cache

CONTROLS, STRATA = "book/paper/standard-errors.html", "book/paper/stratified.html"
FIGURES = {CONTROLS: "fig-standard-errors-growing", STRATA: "fig-stratified-explorer"}
KINDS = ["classical", "HC0", "HC1", "HC2", "HC3", "HC4"]
# What the caption of Chapter 5's figure says.
DESIGN = {"eA": 0.1, "eB": 0.3, "eC": 0.5, "var1": 4, "var0": 1, "heterogeneity": 1}
EFFECTS, SIZE = np.array([3.0, 1.0, 0.0]), 200

both_pages = pytest.mark.parametrize("name", FIGURES, ids=["controls", "strata"])


@cache
def standard_errors(K):
    auto = fwl.datasets.load("auto")
    noise = np.random.default_rng(0).standard_normal((len(auto), 58))
    X1 = np.column_stack([np.ones(len(auto)), auto["displacement"], noise])
    fit = fwl.partition(auto["price"].to_numpy(), X1[:, :K], auto[["weight"]].values)
    return fit.compare(*KINDS)[["full", "partial", "ratio"]].to_numpy()


def experiment(eA, eB, eC, var1, var0, heterogeneity):
    """Units whose arms have exactly the sizes, means and variances asked for."""
    effects = EFFECTS.mean() + heterogeneity * (EFFECTS - EFFECTS.mean())
    arms = []
    for stratum, e, effect in zip("ABC", [eA, eB, eC], effects, strict=True):
        n1 = round(SIZE * e)
        for z, count, variance in [(1, n1, var1), (0, SIZE - n1, var0)]:
            y = z * effect + np.sqrt(variance) * stats.zscore(np.arange(count))
            arms.append(pd.DataFrame({"y": y, "z": z, "stratum": stratum}))
    return pd.concat(arms, ignore_index=True)


def read(page):
    """The explorer's text, and where its marks are drawn, in pixels."""
    # A locator would walk every glyph of the page's formulas at each reading.
    return page.evaluate("""() => {
        const box = document.querySelector(".explorer");
        const all = (within, selector, take) =>
            [...within.querySelectorAll(selector)].map(take);
        const number = element => parseFloat(element.innerText.replace("−", "-"));
        const edges = element => element.getBoundingClientRect();
        const centre = element => edges(element).x + edges(element).width / 2;
        const share = bar => edges(bar).width / edges(bar.parentElement).width;
        const byRow = (selector, take) =>
            all(box, "tbody tr", row => all(row, selector, take));
        return {
            sliders: Object.fromEntries(all(box, "input", input =>
                [input.name, number(input.nextElementSibling)])),
            rows: byRow("td:not(.explorer-picture)", number),
            estimates: all(box, "[data-estimate]", number),
            points: byRow(".ring, .diamond", centre),
            bars: byRow(".bar", share),
            ticks: all(box, ".explorer-axis span", t => [number(t), centre(t)]),
        };
    }""")


def assert_rounds(shown, exact, digits):
    # The data in the page has six decimals, which can tip a near tie.
    assert_allclose(shown, exact, rtol=0, atol=0.5 * 10**-digits + 10 ** -(digits + 3))


def check_controls(seen):
    exact = standard_errors(int(seen["sliders"]["controls"]))
    assert_rounds(seen["rows"], exact, 2)
    ticks, pixels = np.transpose(seen["ticks"])
    axis = np.polyfit(np.log(ticks), pixels, 1)
    assert_allclose(seen["points"], np.polyval(axis, np.log(exact[:, :2])), atol=1)


def check_strata(seen):
    units = experiment(**seen["sliders"])
    s = fwl.stratified(units, outcome="y", treatment="z", strata="stratum")
    assert_rounds(seen["rows"][:3], s.table[["pi", "omega", "tau"]], 2)
    assert_rounds(seen["estimates"], [s.tau_ate, s.tau_ols], 2)

    # The script uses Theorem 6, so take these two from the regression itself.
    fit = fwl.ols("y ~ z + C(stratum)", units, focus="z").full
    printed = [fit.se(kind).item() ** 2 for kind in ("classical", "HC0")]
    exact = np.array([*printed, s.var_design(ddof=0)])
    variances, ratios = np.transpose(seen["rows"][3:])
    assert_rounds(variances, exact, 4)
    assert_rounds(ratios, exact / exact[2], 2)

    assert_allclose(seen["bars"][:3], s.table[["pi", "omega"]], atol=0.005)
    assert_allclose(np.ravel(seen["bars"][3:]), exact / exact.max(), atol=0.005)


def check(name, page):
    seen = read(page)
    {CONTROLS: check_controls, STRATA: check_strata}[name](seen)
    return seen


def key_in(page, **positions):
    for name, position in positions.items():
        slider = page.locator(f".explorer input[name={name}]")
        step = float(slider.get_attribute("step"))
        steps = round((position - float(slider.input_value())) / step)
        slider.focus()
        for _ in range(abs(steps)):
            page.keyboard.press("ArrowRight" if steps > 0 else "ArrowLeft")
    seen = check(STRATA, page)
    assert positions.items() <= seen["sliders"].items()
    return seen


@pytest.fixture(scope="module")
def tabs(site_url, open_tab):
    """Both chapters on a phone. They are slow to typeset, so tests share them."""
    phone = {"width": 390, "has_touch": True}
    with (
        open_tab(site_url, CONTROLS, **phone) as controls,
        open_tab(site_url, STRATA, **phone) as strata,
    ):
        controls.settle()
        strata.settle()
        yield {CONTROLS: controls, STRATA: strata}


@pytest.fixture
def tab(tabs, name):
    tab = tabs[name]
    tab.page.locator(".explorer").get_by_role("button", name="Reset").press("Enter")
    yield tab
    assert tab.errors == tab.outside == []


@both_pages
def test_starts_as_its_figure_even_from_disk(visit, name):
    tab = visit(name, from_disk=True)
    start = {CONTROLS: {"controls": 60}, STRATA: DESIGN}[name]
    assert check(name, tab.page)["sliders"] == start
    tab.page.locator(".explorer input").first.press("Home")
    assert check(name, tab.page)["sliders"] != start
    tab.page.locator(".explorer").get_by_role("button", name="Reset").click()
    assert check(name, tab.page)["sliders"] == start
    assert tab.errors == tab.outside == []


@pytest.mark.parametrize("name", [CONTROLS])
def test_every_number_of_controls_and_what_the_text_says_of_them(tab):
    tab.page.locator(".explorer").get_by_role("slider", name="Controls").focus()
    for K in range(60, 1, -1):
        seen = check(CONTROLS, tab.page)
        assert seen["sliders"] == {"controls": K}
        ratio = dict(zip(KINDS, np.array(seen["rows"])[:, 2], strict=True))
        assert ratio["HC0"] == 1
        assert ratio["classical"] == ratio["HC1"]
        tab.page.keyboard.press("ArrowLeft")
    assert read(tab.page)["sliders"] == {"controls": 2}
    assert_allclose(list(ratio.values()), 1, atol=0.05)
    assert tab.page.locator(".explorer tbody th").all_inner_texts() == KINDS


@pytest.mark.parametrize("name", [STRATA])
def test_what_the_text_says_of_the_design(tab):
    def variances(seen):
        return [row[0] for row in seen["rows"][3:]]

    V, V_ehw, V0 = variances(read(tab.page))
    assert V < V0 < V_ehw
    V, V_ehw, V0 = variances(key_in(tab.page, var1=1, var0=4))
    assert V > V0
    V, V_ehw, V0 = variances(key_in(tab.page, heterogeneity=0))
    assert V_ehw == V0
    weights = key_in(tab.page, eA=0.3, eC=0.3)["rows"][:3]
    assert all(pi == omega for pi, omega, _ in weights)


@pytest.mark.parametrize("name", [STRATA])
def test_every_corner_of_the_design_by_keyboard(tab):
    sliders = tab.page.query_selector_all(".explorer input")
    for slider in sliders:
        slider.press("Home")
    corners = set()
    for count in range(1, 2 ** len(sliders) + 1):
        corners.add(tuple(check(STRATA, tab.page)["sliders"].values()))
        # A Gray code visits every corner, and moves one slider at a time.
        moved = ((count & -count).bit_length() - 1) % len(sliders)
        at_top = (count ^ count >> 1) >> moved & 1
        sliders[moved].press("End" if at_top else "Home")
    assert len(corners) == 64


@both_pages
def test_tab_key_reaches_every_control_in_order(tab):
    controls = tab.page.query_selector_all(".explorer :is(input, button)")
    controls[0].focus()
    for control in controls:
        assert control.evaluate("control => control.matches(':focus-visible')")
        tab.page.keyboard.press("Tab")


@both_pages
def test_a_finger_can_tap_and_drag_every_slider(tab, name):
    screen = tab.page.context.new_cdp_session(tab.page)

    def touch(kind, *points):
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})

    for slider in tab.page.query_selector_all(".explorer input"):
        key, low, high = map(slider.get_attribute, ["name", "min", "max"])
        slider.evaluate("s => s.scrollIntoView({block: 'center', behavior: 'instant'})")
        box = slider.bounding_box()
        assert box["height"] >= 40

        def at(share, box=box):
            y = box["y"] + box["height"] / 2
            return {"x": box["x"] + share * box["width"], "y": y}

        for share, end in [(0.3, 0), (0.7, 1)]:
            tab.page.touchscreen.tap(**at(share))
            tapped = check(name, tab.page)["sliders"][key]
            along = (tapped - float(low)) / (float(high) - float(low))
            assert along == pytest.approx(share, abs=0.08)

            touch("touchStart", at(share))
            for passing in np.linspace(share, end, 4)[1:]:
                touch("touchMove", at(passing))
            tab.settle()
            # The numbers must follow the finger before it lifts.
            assert check(name, tab.page)["sliders"][key] == float([low, high][end])
            touch("touchEnd")


@both_pages
def test_explorer_fits_a_phone_with_its_results_in_sight(tab):
    box = tab.page.locator(".explorer")
    box.locator("input").last.press("End")
    assert box.evaluate("box => box.scrollWidth <= box.clientWidth")
    assert tab.page.evaluate("document.documentElement.scrollWidth") <= 390
    top = box.locator("table").first.bounding_box()["y"]
    last = box.locator("input").last.bounding_box()
    assert last["y"] + last["height"] - top < 600


@both_pages
@pytest.mark.parametrize("theme", ["dark", "light"])
def test_colours_are_the_figures_and_axe_finds_nothing(tab, name, theme):
    tab.set_theme(theme)
    assert tab.axe_findings(within=".explorer", lesser=True) == []

    drawn = tab.page.locator(".explorer tbody .explorer-mark").evaluate_all(
        "marks => marks.map(mark => getComputedStyle(mark).color.match(/\\d+/g))"
    )
    figure = {
        CONTROLS: ["C0", "C1"] * 6,
        STRATA: ["0.7", "C0"] * 3 + ["C1", "C0", "C2"],
    }
    with plt.rc_context():
        fwl.plot.use_style()
        expected = [to_rgb(colour) for colour in figure[name]]
    assert_allclose(np.array(drawn, dtype=float), 255 * np.array(expected), atol=1)


def assert_figure_stands_alone(page, name):
    assert page.locator(f"#{FIGURES[name]} img").is_visible()
    assert page.locator(".explorer").count() == 1
    assert page.locator(".explorer").is_hidden()


@both_pages
def test_print_has_the_figure_alone(tab, name):
    assert tab.page.locator(".explorer").is_visible()
    tab.page.emulate_media(media="print")
    try:
        assert_figure_stands_alone(tab.page, name)
    finally:
        tab.page.emulate_media(media="screen")


@both_pages
def test_without_scripts_the_figure_stands_alone(site_url, open_tab, name):
    with open_tab(site_url, name, java_script_enabled=False) as tab:
        assert_figure_stands_alone(tab.page, name)


def test_only_pages_with_an_explorer_load_its_script(site):
    pages = {
        path.relative_to(site).as_posix(): path.read_text(encoding="utf-8")
        for path in site.rglob("*.html")
    }
    placed = {"book/index.html", "book/paper/fwl.html", "book/reference/software.html"}
    for part in ["_static/explorers.js", "_static/explorers.css", 'class="explorer"']:
        assert {name for name, text in pages.items() if part in text} == {
            *FIGURES,
            *placed,
        }
    for name, figure in FIGURES.items():
        box = parse(site / name).select_one(".explorer")
        assert box.find_previous_sibling().select_one(f"figure#{figure}")


@pytest.mark.parametrize("lost", FIGURES.values())
def test_build_fails_without_a_figure(tmp_path, lost):
    (kept,) = set(FIGURES.values()) - {lost}
    (tmp_path / "index.rst").write_text(f".. _{kept}:\n\nTitle\n=====\n")
    (tmp_path / "conf.py").write_text("extensions = ['explorers']")
    message = f"the figure {lost}, but no page has it"
    with pytest.raises(ExtensionError, match=message):
        build_site(tmp_path)


def test_data_comes_from_the_cells_above_the_figure(tmp_path):
    def cell(source, **metadata):
        return nbformat.v4.new_code_cell(source, metadata=metadata)

    cells = [
        cell("import pandas as pd\nx = pd.DataFrame({'a': [1]})"),
        cell("raise RuntimeError", mystnb={"figure": {"name": "earlier"}}),
        cell("x += 1"),
        cell("raise RuntimeError", mystnb={"figure": {"name": "ours"}}),
        cell("x = 0"),
    ]
    notebook = tmp_path / "chapter.ipynb"
    nbformat.write(nbformat.v4.new_notebook(cells=cells), notebook)
    table = explorers.table_before("ours", "x", notebook, Cache(tmp_path))
    assert table.to_dict("list") == {"a": [2]}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"e": [0.5, 0.33]}, "eB = 0.33"),
        ({"var0": 20}, "var0 = 20"),
        ({"var1": [1, 2]}, "differ between strata"),
    ],
)
def test_a_design_that_the_sliders_cannot_show_is_refused(change, message):
    design = pd.DataFrame(
        {"stratum": ["A", "B"], "size": 20, "e": 0.5, "effect": 1, "var1": 1, "var0": 1}
    )
    with pytest.raises(ExtensionError, match=re.escape(message)):
        explorers.stratified(design.assign(**change))
