"""Figures are vectors on the site, dark in the dark theme, and PNG in notebooks."""

import io
import re

import numpy as np
from built_pages import parse
from PIL import Image


def test_every_drawn_figure_is_a_small_self_contained_vector_with_a_twin(site):
    files = [
        page.parent / image["src"]
        for page in site.glob("book/**/*.html")
        for image in parse(page).select(".cell_output img")
    ]
    assert files
    for file in files:
        assert file.suffix == ".svg"
        assert file.with_stem(f"{file.stem}-dark").exists()
        assert file.stat().st_size < 1_000_000, "Draw it with rasterized=True."
        assert not re.search(r'<text|@font-face|href="http', file.read_text("utf-8"))


def test_the_notebook_edition_has_its_figures_as_png_alone(edition):
    text = "".join(file.read_text("utf-8") for file in edition.rglob("*.ipynb"))
    assert '"image/png"' in text
    assert not re.search('"image/svg|"application/pdf', text)


def test_a_figure_follows_the_theme_but_prints_light(visit):
    tab = visit("book/paper/hac.html")
    figure = tab.page.locator(".cell_output img").first
    for theme, media, dark in [
        ("light", "screen", False),
        ("dark", "screen", True),
        ("dark", "print", False),
    ]:
        tab.page.emulate_media(media=media)
        tab.page.evaluate("t => document.documentElement.dataset.theme = t", theme)
        # The twin is fetched only when the theme first calls for it.
        for _ in range(100):
            grey = np.array(Image.open(io.BytesIO(figure.screenshot())).convert("L"))
            if np.ptp(grey[5:-5, 5:-5]) > 150 and (np.median(grey) < 40) == dark:
                break
        assert np.ptp(grey[5:-5, 5:-5]) > 150, (theme, media)
        assert np.median(grey) < 40 if dark else np.median(grey) > 250, (theme, media)
    assert tab.errors == []
