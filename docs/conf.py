"""Sphinx's settings. The manual builds, and reads, without a network."""

import doctest
import importlib
import sys
from pathlib import Path

sys.path[:0] = [str(Path(__file__).parent / folder) for folder in ("_extensions", "examples")]
importlib.import_module("short_types")

project = "galois_multcodes"
release = importlib.import_module(project).__version__
extensions = [
    "sphinx.ext.autodoc",
    "sphinx.ext.doctest",
    "sphinx.ext.mathjax",
    "sphinx.ext.napoleon",
    "sphinx_math_dollar",
    "matplotlib.sphinxext.plot_directive",
    "sphinx_immaterial",
    "benchmark_table",
    "inherited_members",
    "search_words",
]
exclude_patterns = ["_build"]
default_role = "literal"
nitpick_ignore_regex = [
    ("py:.*", r"(collections|concurrent|galois|np|numpy|scipy|secrets)(\..*)?"),  # Links would need a network.
    ("py:class", r".*(LocalConcatenated|Galois)Code"),  # They are private, and their functions describe them.
]

autodoc_typehints = "signature"
autodoc_preserve_defaults = True
doctest_global_setup = "import galois; import numpy as np; import galois_multcodes as mc"
doctest_default_flags = doctest.ELLIPSIS  # Sphinx's default would ignore the messages of exceptions.
plot_formats = ["svg"]
plot_html_show_formats = plot_html_show_source_link = False

html_theme = "sphinx_immaterial"
html_title = project
html_static_path, html_css_files = ["_static"], ["manual.css"]
html_show_copyright = html_show_sourcelink = False
html_theme_options = {
    "font": False,  # The theme would download its fonts.
    "features": ["navigation.sections", "navigation.top", "navigation.footer", "toc.follow", "content.code.copy"],
    "palette": {"primary": "black", "accent": "deep-orange"},
    "icon": {"logo": "material/matrix"},
}
object_description_options = [
    ("py:.*", {"include_fields_in_toc": False, "include_rubrics_in_toc": False}),
    ("py:parameter", {"include_in_toc": False}),
]
