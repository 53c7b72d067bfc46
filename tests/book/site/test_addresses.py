"""A released address leads to its content, or to a line that says where it went."""

from pathlib import Path

import pytest
import yaml
from built_pages import parse
from playwright.sync_api import expect

RELEASED = yaml.safe_load(
    Path(__file__).with_name("released_anchors.yml").read_text(encoding="utf-8")
)


@pytest.mark.parametrize("page", RELEASED)
def test_released_anchors_remain(site, page):
    article = parse(site / f"{page}.html").article
    missing = set(RELEASED[page]) - {tag["id"] for tag in article.select("[id]")}
    assert missing == set(), f"list these in book/moved/{Path(page).name}.yml"
    assert [line["id"] for line in article.select(".moved") if not line.a] == []


def test_only_its_own_address_shows_where_a_section_went(visit):
    tab = visit("book/paper/stratified.html#prop-pairs")
    expect(tab.page.locator(".moved:visible")).to_have_count(1)
    expect(tab.page.locator("#prop-pairs")).to_be_in_viewport()
    tab.page.evaluate("location.hash = ''")
    expect(tab.page.locator(".moved:visible")).to_have_count(0)
    tab.page.go_back()
    tab.page.locator("#prop-pairs a").click()
    expect(tab.page.locator("#prop-pairs")).to_contain_text("Matched pairs")
    assert tab.page.url.endswith("uses/experiments.html#prop-pairs")
