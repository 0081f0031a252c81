"""The schema of a layout's `play`."""

from dashboard.chart.player.steps import TIME_UNITS
from dashboard.layout.schema.forms import COLUMN, END, NUMBER, about, keys, keys_of
from dashboard.model.play import FASTEST, SLOWEST, Play

PLAY_KEYS = keys_of(
    Play,
    dimension=COLUMN,
    step={
        "title": "number, or unit of time",
        "anyOf": [{**NUMBER, "exclusiveMinimum": 0}, {"enum": list(TIME_UNITS)}],
    },
    last=END,
    speed={**NUMBER, "minimum": SLOWEST, "maximum": FASTEST},
)

PLAY = about(
    {"title": "column, or keys", "anyOf": [COLUMN, keys(PLAY_KEYS, "dimension")]},
    "A player that moves a dimension's filter along it: `dimension`, `step`, `last` and `speed`.",
)
