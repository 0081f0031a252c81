"""SVG to PNG through resvg. It imports nothing of Brushline, so it starts quickly as a program."""

import subprocess
import sys
from pathlib import Path

import resvg_py

FONTS = Path(__file__).with_name("fonts")
_MOST_SECONDS = 60


def png_of(svg: str, scale: float = 1.0) -> bytes:
    """The machine's own fonts serve for a chosen family, and for letters that Roboto lacks."""
    faces = sorted(map(str, FONTS.glob("*.ttf")))
    return bytes(
        resvg_py.svg_to_bytes(svg_string=svg, zoom=scale, font_files=faces, font_family="Roboto")
    )


def png_aside(svg: str, scale: float) -> bytes:
    """In a child process: resvg holds the GIL, which would stop a server's gestures meanwhile."""
    command = [sys.executable, "-P", __file__, str(scale)]
    return subprocess.check_output(command, input=svg.encode(), timeout=_MOST_SECONDS)


if __name__ == "__main__":
    sys.stdout.buffer.write(png_of(sys.stdin.buffer.read().decode(), float(sys.argv[1])))
