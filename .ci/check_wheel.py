"""Fail unless a wheel holds the code, scripts, styles, demos and data of this checkout."""

import posixpath
import sys
from collections.abc import Iterator
from pathlib import Path
from zipfile import ZipFile

from ruamel.yaml import YAML

ROOT = Path(__file__).resolve().parents[1]
DEMOS = "dashboard/demos/"

# Each pattern in the checkout, with the prefix that its files gain in the wheel.
SHIPPED = {
    "dashboard/**/*.py": "",
    "dashboard/**/*.js": "",
    "dashboard/**/*.css": "",
    "dashboard/**/*.html": "",
    "dashboard/**/*.svg": "",
    "dashboard/**/*.gz": "",
    "dashboard/**/*.npz": "",
    "layouts/*.yaml": DEMOS,
    "data/*.parquet": DEMOS,
    "data/*.csv": DEMOS,
    "data/README.md": DEMOS,
}


def problems(wheel: ZipFile) -> Iterator[str]:
    names = set(wheel.namelist())
    for pattern, prefix in SHIPPED.items():
        expected = {prefix + path.relative_to(ROOT).as_posix() for path in ROOT.glob(pattern)}
        if not expected:
            yield f"nothing in the checkout matches {pattern}"
        for name in sorted(expected - names):
            yield f"the wheel lacks {name}"
    for name in sorted(names):
        if name.startswith(DEMOS) and name.endswith(".yaml"):
            path = YAML(typ="safe").load(wheel.read(name))["data"]["path"]
            if posixpath.normpath(posixpath.join(posixpath.dirname(name), path)) not in names:
                yield f"{name} reads {path}, which is not in the wheel"


def main(path: str) -> None:
    with ZipFile(path) as wheel:
        found = list(problems(wheel))
    if found:
        sys.exit("\n".join(f"{path}: {problem}" for problem in found))
    print(f"{path} holds the code, scripts, styles, demos and data")


if __name__ == "__main__":
    main(sys.argv[1])
