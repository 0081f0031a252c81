"""The fonts of pictures, and the widths of their letters as resvg draws them."""

import io
from functools import lru_cache
from xml.etree.ElementTree import tostring

import numpy as np
from PIL import Image

from dashboard.drawing.font import FIRST, LAST, SYSTEM, Font
from dashboard.exports.pictures.nodes import node
from dashboard.exports.pictures.resvg import png_of

# Roboto is installed with Brushline. The others are about as wide, for readers that lack it.
FAMILIES = "Roboto, Helvetica, Arial, 'Liberation Sans', sans-serif"
_EM = 64


def families(font: Font) -> str:
    """The system's own font is of unknown width wherever a file is opened, so it gives way."""
    return font.family.replace(SYSTEM, FAMILIES)


@lru_cache(maxsize=16)
def letter_widths(family: str) -> tuple[float, ...]:
    """In ems and in the heaviest weight of labels, as `screen.js` measures them.

    Only resvg knows which font it will find, so it draws each letter between two bars.
    """
    samples = ["", *map(chr, range(FIRST, LAST + 1))]
    size = {"width": 3 * _EM, "height": 2 * _EM * len(samples)}
    font = {"font-family": family, "font-size": str(_EM), "font-weight": "600"}
    sheet = node("svg", {"xmlns": "http://www.w3.org/2000/svg", **size, **font})
    for row, letter in enumerate(samples):
        sheet.append(node("text", {"y": _EM * (2 * row + 1.3)}))
        sheet[-1].text = f"|{letter}|"
    image = Image.open(io.BytesIO(png_of(tostring(sheet, "unicode"))))
    inked = np.asarray(image.getchannel("A")).reshape(len(samples), 2 * _EM, -1).max(axis=1) > 127
    margins = inked[:, ::-1].argmax(axis=1)
    return tuple(((margins[0] - margins[1:]) / _EM).tolist())
