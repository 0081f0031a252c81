"""Joins Brushline's ES modules into one, as a browser takes 3 ms to load each of the hundred.

Only the plain forms of `import` and `export` are known here, so a plug-in's modules stay apart.
"""

import re
from collections.abc import Mapping

JOINED = "brushline/joined.js"

_IMPORT = re.compile(r'^import (\w+)?,? ?(?:\{([\w\s,]*)\})? from (".+");$', re.MULTILINE)
_EXPORT = re.compile(
    r"^export (default )?((?:class|const|function|async function) (\w+))", re.MULTILINE
)


def joined(sources: Mapping[str, str]) -> str:
    """One module, whose default export has the exports of each. Each must follow its imports."""
    parts = (f'modules["{name}"] = {_scoped(source)};' for name, source in sources.items())
    return "\n".join(["const modules = {};", *parts, "export default modules;"])


def stand_in(name: str, source: str) -> str:
    """A module that exports what this one did before it was joined."""
    exports = (
        f'export {default or f"const {own} = "}modules["{name}"].{default.strip() or own};'
        for default, _, own in _EXPORT.findall(source)
    )
    return "\n".join([f'import modules from "{JOINED}";', *exports])


def _scoped(source: str) -> str:
    def imported(match: re.Match[str]) -> str:
        default, named, module = match.groups("")
        return f"const {{{default and f'default: {default},'}{named}}} = modules[{module}];"

    exports = (f"{default.strip() or own}: {own}" for default, _, own in _EXPORT.findall(source))
    body = _EXPORT.sub(r"\2", _IMPORT.sub(imported, source))
    return f"(() => {{\n{body}\nreturn {{ {', '.join(exports)} }};\n}})()"
