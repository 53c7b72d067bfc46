"""A page says what it holds, and where it is if the site's address is known."""

import pytest
from bs4 import BeautifulSoup
from small_site import build_site

CONF = """
extensions = ["link_previews"]
root_doc, html_title, html_theme = "book/index", "A book", "basic"
html_use_index = False
html_theme_options = {{"repository_url": {repository!r}}}
"""


def build(folder, repository):
    (folder / "book").mkdir()
    (folder / "book/index.rst").write_text("Title\n=====\n\nFirst words.")
    (folder / "book/descriptions.yml").write_text('index: What "it" holds.')
    (folder / "book/new.rst").write_text(":orphan:\n\nNew\n===")
    (folder / "conf.py").write_text(CONF.format(repository=repository))
    return build_site(folder)


@pytest.mark.parametrize("repository", ["", "https://github.com/Owner/notes"])
def test_tags_and_sitemap(tmp_path, repository):
    warnings = build(tmp_path, repository)
    assert "new.rst: WARNING: book/descriptions.yml has no line" in warnings
    page = BeautifulSoup((tmp_path / "html/book/index.html").read_text(), "html.parser")
    tags = [
        (tag.get("property") or tag.get("name"), tag["content"])
        for tag in page.select("meta[content]")
    ]
    assert [text for name, text in tags if name.endswith("description")] == [
        'What "it" holds.'
    ] * 2
    address = "https://owner.github.io/notes/book/index.html"
    sitemap = tmp_path / "html/sitemap.xml"
    if repository:
        assert page.select_one("link[rel=canonical]")["href"] == address
        assert dict(tags)["og:url"] == address
        assert dict(tags)["og:image"].startswith("https://owner.github.io/notes/_im")
        assert sitemap.read_text().count("<loc>") == 2
        assert f"<loc>{address}</loc>" in sitemap.read_text()
    else:
        assert not page.select("link[rel=canonical], meta[property='og:url']")
        assert not sitemap.exists()
