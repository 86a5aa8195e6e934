"""Ends the description of each class of codes with links to the members that it inherits."""

import inspect
from typing import Any

from sphinx.application import Sphinx

import galois_multcodes as mc

BASES = (mc.PolynomialCode, mc.Code)  # Their pages describe every member that codes share.


def links_to_members(base: type) -> dict[str, list[str]]:
    """For the public members that the class is the first to have. An override is described where its original is."""
    links: dict[str, list[str]] = {"Attributes": [], "Methods": []}
    for name in sorted(vars(base), key=str.lower):
        if name.startswith("_") or (base is not mc.Code and hasattr(mc.Code, name)):
            continue
        kind = "Methods" if inspect.isfunction(vars(base)[name]) else "Attributes"
        links[kind].append(f":py:obj:`~galois_multcodes.{base.__name__}.{name}`")
    return links


def list_inherited(app: Sphinx, what: str, name: str, described: Any, options: Any, lines: list[str]) -> None:
    if what != "class":
        return
    for base in BASES:
        if base in described.__mro__[1:]:
            lines += ["", f".. rubric:: Inherited from :py:class:`~galois_multcodes.{base.__name__}`", ""]
            for kind, links in links_to_members(base).items():
                lines += [f"{kind}: {', '.join(links)}.", ""]


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("autodoc-process-docstring", list_inherited, priority=600)  # After napoleon has read the docstring.
    return {"parallel_read_safe": True}
