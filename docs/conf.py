"""Sphinx's settings. The menu and the docstrings are added here, so that the Markdown stays plain."""

import re
import sys
from inspect import ismethod
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from tests.support.public import CLASSES, FUNCTIONS, PUBLIC, RETURNED, members

project = html_title = "SIR Lab"
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
html_theme = "furo"
html_show_copyright = html_copy_source = False
myst_enable_extensions = ["dollarmath"]
myst_fence_as_directive = ["math"]
myst_heading_anchors = 4
autodoc_typehints = "none"
napoleon_use_ivar = True
napoleon_use_rtype = False
napoleon_use_param = False  # which would repeat a shared description under each of its arguments
add_module_names = False


def menu(index: str) -> str:
    """A toctree for each section of the index, with the pages of its table."""
    trees = []
    for section in index.split("\n## ")[1:]:
        pages = re.findall(r"^\| \[(.+?)\]\((.+?)\.md\)", section, re.M)
        entries = "".join(f"{title} <{page}>\n" for title, page in pages)
        trees.append(f"\n```{{toctree}}\n:hidden:\n:caption: {section.splitlines()[0]}\n\n{entries}```\n")
    return "".join(trees)


def docstrings() -> str:
    def section(title: str, directives: list[str]) -> str:
        return f"\n## {title}\n\n```{{eval-rst}}\n" + "\n\n".join(directives) + "\n```\n"

    made_by_users = [name for name in CLASSES if PUBLIC[name] not in RETURNED]
    return (
        section("Functions", [f".. autofunction:: sir_core.{name}" for name in FUNCTIONS])
        + section("Classes", [autoclass(f"sir_core.{name}", PUBLIC[name]) for name in made_by_users])
        + section("Results", [autoclass(f"{kind.__module__}.{kind.__name__}", kind) for kind in RETURNED])
    )


def autoclass(path: str, kind: type) -> str:
    """With its public methods and properties, less those that a public base class lists."""
    listed = {name for base in kind.__mro__[1:] if base in PUBLIC.values() for name in members(base)}
    own = [name for name, value in members(kind).items() if hasattr(value, "__get__") or ismethod(value)]
    names = ", ".join(name for name in own if name not in listed)
    return f".. autoclass:: {path}" + (f"\n   :members: {names}" if names else "")


def complete(app, page, source):
    if page == "index":
        source[0] += menu(source[0])
    elif page == "reference/api":
        source[0] += docstrings()


def hide_constructors(app, kind, name, thing, options, signature, returns):
    return ("", None) if thing in RETURNED else None


def setup(app):
    app.connect("source-read", complete)
    app.connect("autodoc-process-signature", hide_constructors)
