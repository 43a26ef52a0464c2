"""The manual as a searchable site. Its source is the whole project, so the pages' links need no change."""

from typing import Any

project = html_title = "Lithoscope"
extensions = ["myst_parser"]
include_patterns = ["README.md", "docs/**.md", "examples/**.md"]
root_doc = "README"
myst_heading_anchors = 3
html_theme = "furo"
html_show_copyright = html_show_sourcelink = False

_CONTENTS = {
    "Getting started": "tutorial opendtect workbench report study-file input-files own-volumes python upgrading",
    "Methods": "rock-physics avo ties repairs inversion facies properties prospects",
    "Speed and accuracy": "performance validation opendtect-hosts",
    "Examples": "../examples/*/README",
    "Reference": "reference/* reference/python/* architecture",
}


def _add_contents(_: Any, page: str, source: list[str]) -> None:
    for caption, pages in _CONTENTS.items() if page == root_doc else ():
        listed = "\n".join(f"docs/{each}".replace("docs/../", "") for each in pages.split())
        source[0] += f"\n```{{toctree}}\n:hidden:\n:glob:\n:caption: {caption}\n\n{listed}\n```\n"


def setup(app: Any) -> None:
    app.connect("source-read", _add_contents)
