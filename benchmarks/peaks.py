"""The most memory that a process has held, which only Linux tells of another process."""

import re
import sys
from pathlib import Path

IS_KNOWN = sys.platform == "linux"


def peak_bytes(pid: int) -> int:
    status = Path(f"/proc/{pid}/status").read_text()
    return 1024 * int(re.findall(r"VmHWM:\s*(\d+)", status)[0])
