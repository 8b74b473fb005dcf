"""Builds the manual: ``sphinx-build -W docs site``, with ddisk installed."""

import ddisk

project = "ddisk"
author = "The ddisk developers"
copyright = author
release = ddisk.__version__

extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 2
html_theme = "furo"
default_role = "code"
autodoc_typehints = "none"
autodoc_member_order = "bysource"
autodoc_default_options = {"members": True, "inherited-members": "tuple,BaseException"}
