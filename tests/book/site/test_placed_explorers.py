"""The front page's explorer, Chapter 1's and the form: what they show is fwl's."""

import json
import re
from pathlib import Path

import explorer_ratio
import numpy as np
import pytest
from numpy.testing import assert_allclose
from playwright.sync_api import expect

import fwl

FRONT, CHAPTER = "book/index.html", "book/paper/fwl.html"
FORM = "book/reference/software.html"
FACTORS = {factor["name"]: factor for factor in explorer_ratio.factors()}
PANEL = fwl.datasets.load("fatalities").eval("rate = 10000 * fatal / pop")
PANEL["g"] = PANEL["state"]
FIT = fwl.ols("rate ~ beertax + unemp | state + year", PANEL)
COUNTS = {"n": 336, "K": 54, "L": 2, "G": 48}

every_page = pytest.mark.parametrize("name", [FRONT, CHAPTER, FORM])


@pytest.fixture(scope="module")
def tabs(site, open_tab):
    """The three pages from disk, on a phone whose reader has asked for less motion."""
    base = site.as_uri() + "/"
    phone = {"width": 390, "has_touch": True, "reduced_motion": "reduce"}
    with (
        open_tab(base, FRONT, **phone) as front,
        open_tab(base, CHAPTER, **phone) as chapter,
        open_tab(base, FORM, **phone) as form,
    ):
        tabs = {FRONT: front, CHAPTER: chapter, FORM: form}
        for tab in tabs.values():
            tab.settle()
        yield tabs
        assert all(tab.errors == tab.outside == [] for tab in tabs.values())


def enter(page, **values):
    page.evaluate(
        """values => Object.entries(values).forEach(([name, value]) => {
            const input = document.querySelector(`.explorer [name=${name}]`);
            input.value = value;
            input.dispatchEvent(new Event("input", {bubbles: true}));
        })""",
        values,
    )


def every(page, selector, take="e.innerText"):
    found = f"[...document.querySelectorAll('.explorer {selector}')]"
    return page.evaluate(f"{found}.map(e => {take})")


def numbers(page):
    cells = every(page, "tbody td")
    return [float(text.replace("−", "-").replace("…", "nan")) for text in cells]


def assert_rounds(shown, exact):
    assert_allclose(shown, exact, rtol=0, atol=0.00501)


@pytest.mark.parametrize("percent", [0, 30, 75, 99, 100])
def test_each_position_removes_that_share_of_what_weight_predicts(tabs, percent):
    page, auto = tabs[FRONT].page, fwl.datasets.load("auto")
    left = auto[["length", "price"]] - auto[["length", "price"]].mean()
    for column in left:
        slope = np.polyfit(auto["weight"], auto[column], 1)[0]
        left[column] -= percent / 100 * slope * (auto["weight"] - auto["weight"].mean())
    enter(page, removed=percent)
    full = fwl.ols("price ~ length + weight", auto).params["length"]
    drawn = fwl.ols("price ~ length", left).params["length"]
    assert_rounds(numbers(page)[:2], [full, drawn])
    assert np.isnan(numbers(page)[3]) == (percent < 100)

    def read(selector, axis, place):
        ticks = f"[+e.getAttribute('{axis}').slice(0, -1), +e.dataset.{axis}]"
        scale = np.polyfit(*np.transpose(every(page, f"[data-{axis}]", ticks)), 1)
        at = every(page, selector, f"parseFloat(e.getAttribute('{place}'))")
        return np.polyval(scale, at)

    assert_allclose(read("circle", "x", "cx"), left["length"], atol=1e-4)
    assert_allclose(read("circle", "y", "cy"), left["price"], atol=1e-4)
    for line, slope in [(".fitted", drawn), (".target", full)]:
        assert_allclose(read(line, "y", "y2") / read(line, "x", "x2"), slope, atol=1e-4)


def test_each_estimator_by_keyboard_and_what_is_said_of_it(tabs):
    page, auto = tabs[FRONT].page, fwl.datasets.load("auto")
    fit = fwl.ols("price ~ length + weight", auto, focus="length")
    page.locator("[name=removed]").press("End")
    page.keyboard.press("Tab")
    for kind in ["classical", "HC0", "HC1", "HC2", "HC3"]:
        full, partial = fit.se(kind).item(), fit.partial.se(kind).item()
        assert_rounds(numbers(page)[2:], [full, partial])
        (verdict,) = every(page, "[data-verdict]")
        assert verdict.startswith("Identical") == np.isclose(full, partial)
        assert verdict.startswith("Equal up") == np.isclose(
            full**2 / partial**2, 73 / 71
        )
        page.keyboard.press("ArrowRight")


def test_with_reduced_motion_play_jumps_to_the_end(tabs):
    page = tabs[FRONT].page
    enter(page, removed=0)
    page.get_by_role("button", name="Play").tap()
    assert every(page, "[name=removed]", "e.value") == ["100"]
    assert every(page, "[data-play]") == ["Play"]


def test_the_theorem_plays_within_one_screen_and_yields_to_the_reader(visit):
    page = visit(FRONT).page
    slider = page.locator("[name=removed]")
    expect(slider).to_have_value("100")
    assert page.locator(".explorer-still").is_hidden()
    box = page.locator(".explorer").bounding_box()
    assert box["y"] + box["height"] < 760
    page.get_by_role("button", name="Play").click()
    slider.press("Home")
    assert every(page, "[data-play]") == ["Play"]


@pytest.mark.parametrize("angle", [10, 45, 90])
def test_the_projection_is_a_regression_on_three_rows(tabs, angle):
    page, theta = tabs[CHAPTER].page, np.radians(angle)
    focus = 1.7 * np.array([[np.cos(theta)], [np.sin(theta)], [0]])
    fit = fwl.partition(np.array([3.6, 2.4, 1.8]), np.array([[1.7], [0], [0]]), focus)
    enter(page, angle=angle)
    exact = [
        [each.params.item(), np.linalg.norm(each.resid), each.se("classical").item()]
        for each in (fit.full, fit.partial)
    ]
    assert_rounds(numbers(page), np.transpose(exact).ravel())
    assert_rounds(float(*every(page, "[data-estimate]")), np.linalg.norm(fit.X2_tilde))
    assert len(every(page, "circle")) == int(round(fit.params.item(), 2))


def test_dragging_to_look_along_the_control_makes_one_triangle(tabs):
    page = tabs[CHAPTER].page

    def gap():
        corners = every(page, ".face", "[...e.points].map(p => [p.x, p.y])")
        return np.abs(np.subtract(*corners)).max()

    enter(page, turn=-25, tilt=30)
    assert gap() > 50
    scene = page.locator(".projection-scene")
    scene.evaluate("s => s.scrollIntoView({block: 'center', behavior: 'instant'})")
    y = scene.bounding_box()["y"] + 100
    screen = page.context.new_cdp_session(page)
    for kind, points in [
        ("touchStart", [{"x": 250, "y": y}]),
        ("touchMove", [{"x": 200, "y": y}]),
        ("touchMove", [{"x": 120, "y": y + 60}]),
        ("touchEnd", []),
    ]:
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    expect(page.locator("[name=turn]")).to_have_value("-90")
    enter(page, tilt=0)
    assert gap() < 0.01


def ask(page, first, second, **counts):
    """The form's summary, and for each convention offered its condition and calls."""
    enter(page, first=first, second=second, **dict.fromkeys(COUNTS, "") | counts)
    parts = "[...e.querySelectorAll('b, [data-fit], code')].map(p => p.innerText)"
    offers = every(page, "li:not([hidden])", parts)
    return *every(page, "[role=status]"), {name[:-1]: rest for name, *rest in offers}


def run(call):
    return eval(call, {"fit": FIT, "fwl": fwl})["beertax"]


def printed(name, style=".7f"):
    return [format(run(FACTORS[name][size]), style) for size in ("larger", "smaller")]


@pytest.mark.parametrize("style", [".7f", ".2e", ".9e"])
@pytest.mark.parametrize("name", FACTORS)
def test_every_pair_of_calls_offered_reconciles_the_two_numbers(tabs, name, style):
    larger, smaller = printed(name, style)
    _, offers = ask(tabs[FORM].page, smaller, larger, **COUNTS)
    assert name in offers
    half = 0.5 * 10.0 ** -{".7f": 7, ".2e": 3, ".9e": 10}[style]
    for _, *calls in offers.values():
        ratio = run(calls[0]) / run(calls[1])
        assert (float(larger) - half) / (float(smaller) + half) <= ratio
        assert ratio <= (float(larger) + half) / (float(smaller) - half)
    if style != ".2e":
        assert list(offers) == [name]


@pytest.mark.parametrize("blank", COUNTS)
@pytest.mark.parametrize("name", FACTORS)
def test_a_blank_count_is_solved_for(tabs, name, blank):
    _, offers = ask(tabs[FORM].page, *printed(name, ".9f"), **COUNTS | {blank: ""})
    symbols = str(FACTORS[name]["ratio"]).replace("k_star", "kG").replace("k", "KL")
    expected = (
        f"Fits only if {blank} = {COUNTS[blank]}." if blank in symbols else "Fits:"
    )
    assert offers[name][0].startswith(expected)


def test_few_digits_leave_a_range_and_two_blanks_leave_nothing(tabs):
    page = tabs[FORM].page
    _, offers = ask(page, "1.02", "1.00")
    G = np.arange(2, 1000)
    G = G[(G / (G - 1) >= (1.015 / 1.005) ** 2) & (G / (G - 1) <= (1.025 / 0.995) ** 2)]
    assert list(offers) == ["CR1 / CR0"]
    assert offers["CR1 / CR0"][0] == f"Fits only if G is from {G[0]} to {G[-1]}."
    assert "HC1 / HC0 (n, K and L)" in every(page, "[data-unchecked]")[0]
    _, offers = ask(page, *printed("HC1 / HC0"), n=336)
    assert offers["HC1 / HC0"][0] == "Fits only if K + L = 56."


def test_conventions_that_coincide_are_all_named(tabs):
    summary, offers = ask(tabs[FORM].page, "1.091865", "1.000000", **COUNTS | {"L": 1})
    assert list(offers) == ["full / partial", "CR1S / CR1"]
    assert "cannot tell them apart" in summary


def test_different_estimators_fit_no_factor(tabs):
    page = tabs[FORM].page
    pair = [f"{FIT.se(kind)['beertax']:.6f}" for kind in ("HC3", "HC1")]
    summary, offers = ask(page, *pair, **COUNTS)
    assert offers == {}
    assert "No factor in the table fits" in summary
    assert page.locator("[data-next]").is_visible()


@pytest.mark.parametrize(
    ("first", "counts", "message"),
    [
        ("0,41", {}, "not a positive number"),
        ("0", {}, "not a positive number"),
        ("-1", {}, "not a positive number"),
        ("0.4", {}, "agree to the digits typed"),
        ("0.5", {"G": 1}, "G must be a whole number from 2"),
        ("0.5", {"n": "1,000"}, "n must be a whole number"),
        ("0.5", {"n": 10, "K": 9}, "more rows"),
        ("0.5", {"n": 10, "G": 11}, "more clusters"),
    ],
)
def test_bad_input_is_named(tabs, first, counts, message):
    summary, offers = ask(tabs[FORM].page, first, "0.41", **counts)
    assert message in summary
    assert offers == {}


def test_the_example_the_table_and_the_notebooks_cell_agree(tabs):
    page = tabs[FORM].page
    page.get_by_role("button", name="Fill in an example").tap()
    assert every(page, "li:not([hidden]) b") == ["nested effects in / out."]
    table = page.locator("#from-the-ratio-to-the-cause > * > table.table").first
    assert table.locator("tbody tr").count() == len(FACTORS)

    notebook = explorer_ratio.SOURCE.with_name("software.ipynb").read_text("utf-8")
    sources = ("".join(cell["source"]) for cell in json.loads(notebook)["cells"])
    (cell,) = (source for source in sources if "factors = {" in source)
    names = {}
    exec(cell[: cell.index("pd.Series")], names)
    assert list(names["factors"]) == list(FACTORS)
    for name, factor in FACTORS.items():
        fractions = [eval(f"({a}) / ({b})", names) for a, b in factor["ratio"]]
        assert_allclose(np.prod(fractions), names["factors"][name])


@every_page
@pytest.mark.parametrize("theme", ["dark", "light"])
def test_fits_a_phone_and_axe_finds_nothing(tabs, name, theme):
    tab = tabs[name]
    if name == FORM:
        ask(tab.page, *printed("CR1 / CR0", ".3f"), n=336, G=48)
    tab.set_theme(theme)
    assert tab.axe_findings(within=".explorer", lesser=True) == []
    assert tab.page.evaluate("document.documentElement.scrollWidth") <= 390


@pytest.mark.parametrize(
    ("name", "still"),
    [
        (FRONT, ".explorer-still img"),
        (CHAPTER, "#fig-fwl-projections img"),
        (FORM, "#from-the-ratio-to-the-cause table"),
    ],
)
def test_without_scripts_the_still_stands_alone(site_url, open_tab, name, still):
    with open_tab(site_url, name, java_script_enabled=False) as tab:
        assert tab.page.locator(still).first.is_visible()
        assert tab.page.locator(".explorer").is_hidden()


def test_the_readme_shows_the_still_and_gives_its_slopes():
    root, auto = Path(__file__).resolve().parents[3], fwl.datasets.load("auto")
    readme = (root / "README.md").read_text(encoding="utf-8").replace("−", "-")
    alt, image = re.search(r"!\[(.+)\]\((.+)\)", readme).groups()
    assert (root / image).is_file()
    for formula in ("price ~ length", "price ~ length + weight"):
        assert f"{fwl.ols(formula, auto).params['length']:+.2f}" in alt
