"""The built pages are slow to parse, so tests share them. Do not change one."""

from functools import cache

from bs4 import BeautifulSoup


@cache
def parse(path):
    return BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")
