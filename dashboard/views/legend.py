"""A colouring's legend, as `legend.js` shows it."""

from typing import Any

from dashboard.views.color import Coloring


def legend(title: str, coloring: Coloring) -> dict[str, Any]:
    pairs = zip(coloring.colors, coloring.labels, strict=True)
    return {
        "title": title,
        "ramp": coloring.ends and {"colors": coloring.colors[:-1], "ends": coloring.ends},
        "entries": [
            {"color": color, "label": label} for color, label in pairs if label is not None
        ],
    }
