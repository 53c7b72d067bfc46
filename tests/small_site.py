"""Build a few pages with Sphinx, in the test's own process."""

import io

from sphinx.application import Sphinx
from sphinx.util.docutils import docutils_namespace


def build_site(source):
    """Build `source`, which holds conf.py, into its html/. Returns the warnings."""
    folders, warnings = (
        (source, source, source / "html", source / "trees"),
        io.StringIO(),
    )
    with docutils_namespace():
        Sphinx(*folders, "html", status=None, warning=warnings).build()
    return warnings.getvalue()
