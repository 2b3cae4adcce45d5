"""Sphinx's settings. The site needs no network, to build or to read."""

import re

import graphstates

project = "graphstates"
release = graphstates.__version__
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
html_theme = "furo"
html_title = "graphstates"
html_show_copyright = False
html_copy_source = False
html_static_path = ["site.css"]
html_css_files = ["site.css"]

# Flags and quoted code in docstrings must keep their plain dashes and quotes.
smartquotes = False
myst_heading_anchors = 4
# The tests run the lessons, and the site shows their stored outputs.
nb_execution_mode = "off"

default_role = "py:obj"
add_module_names = False
autodoc_member_order = "groupwise"
# The docstrings say in words what each argument may be.
autodoc_typehints = "none"
autodoc_inherit_docstrings = True
napoleon_use_ivar = True
napoleon_use_rtype = False


def escape_bars(app, what, name, thing, options, lines):
    """To Sphinx, the bar of a ket such as |0⟩ would begin a substitution."""
    for number, line in enumerate(lines):
        if not line.lstrip().startswith((">>>", "...")):
            lines[number] = re.sub(r"(`[^`]*`)|\|(?=[^ |]*⟩)", lambda m: m[1] or r"\|", line)


def setup(app):
    app.connect("autodoc-process-docstring", escape_bars)
