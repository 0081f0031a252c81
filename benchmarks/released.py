"""The released code, from the repository's history, to take turns with today's."""

import subprocess
from functools import cache
from io import BytesIO
from pathlib import Path
from zipfile import ZipFile

from benchmarks.serving import ROOT

COMMIT = "ead8d37"


@cache
def released() -> Path:
    """Its folder, which is kept for its compiled kernels."""
    folder = ROOT / "build" / f"released-{COMMIT}"
    if not folder.is_dir():
        command = ["git", "archive", "--format=zip", COMMIT, "dashboard", "layouts", "data"]
        archive = subprocess.run(command, cwd=ROOT, capture_output=True, check=True).stdout
        ZipFile(BytesIO(archive)).extractall(folder)
    return folder
