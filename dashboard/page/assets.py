"""Gathers the page's scripts and styles into one bundle."""

import json
import logging
import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from dashboard.page.joining import JOINED, joined, stand_in
from dashboard.views.registry import VIEW_TYPES

HERE = Path(__file__).resolve().parent
_PACKAGE = HERE.parent
log = logging.getLogger(__name__)
_IMPORT = re.compile(r'(?<= from ")([^"]+\.js)(?=";)')


def module_name(path: Path) -> str:
    """`brushline/view/plot.js`, say. A script from another package may import by such names."""
    path = path.resolve()
    if path.is_relative_to(_PACKAGE):
        return f"brushline/{path.relative_to(_PACKAGE).as_posix()}"
    return "/".join(path.parts[-3:])


@cache
def bundle() -> str:
    """What `loader.js` needs, as JSON."""
    scripts = {name: module_name(view.script) for name, view in VIEW_TYPES.items()}
    return json.dumps({"sources": modules(), "scripts": scripts, "styles": styles()})


def modules() -> dict[str, str]:
    """The source of every module that the page or a view type reaches, by name."""
    found: dict[str, str] = {}
    own: dict[str, str] = {}

    def include(path: Path) -> str:
        def link(match: re.Match[str]) -> str:
            inside = match[0].removeprefix("brushline/")
            return include((path.parent if inside == match[0] else _PACKAGE) / inside)

        name = module_name(path)
        if name not in found:
            found[name] = source = _IMPORT.sub(link, path.read_text(encoding="utf-8"))
            if path.resolve().is_relative_to(_PACKAGE):
                own[name], found[name] = source, stand_in(name, source)
        return name

    include(HERE / "app.js")
    for kind, view in VIEW_TYPES.items():
        try:
            include(view.script)
        except (OSError, ValueError, RecursionError):  # only views of that type then fail
            log.exception('The script of the view type "%s" cannot be read', kind)
    return {**found, JOINED: joined(own)}


def styles() -> str:
    paths: Iterable[Path] = (
        *sorted(HERE.rglob("*.css"), key=lambda path: path.name),
        _PACKAGE / "drawing" / "guides.css",
        _PACKAGE / "view" / "editor" / "editor.css",
        *(path for view in VIEW_TYPES.values() for path in view.styles),
    )
    return "\n".join(path.read_text(encoding="utf-8") for path in dict.fromkeys(paths))
