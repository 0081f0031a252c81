"""The schema of a layout's `play`."""

from dashboard.layout.schema.forms import COLUMN, NUMBER, about, keys, keys_of
from dashboard.model.play import FASTEST, SLOWEST, Play
from dashboard.views.playing.steps import TIME_UNITS

PLAY_KEYS = keys_of(
    Play,
    {
        "dimension": "The dimension to play through. Its filter is the window.",
        "step": "How far the window moves. By default a value, a round number or a unit of time.",
        "speed": "Steps a second, at most.",
    },
    dimension=COLUMN,
    step={
        "title": "number, or unit of time",
        "anyOf": [{**NUMBER, "exclusiveMinimum": 0}, {"enum": list(TIME_UNITS)}],
    },
    speed={**NUMBER, "minimum": SLOWEST, "maximum": FASTEST},
)

PLAY = about(
    {"title": "column, or keys", "anyOf": [COLUMN, keys(PLAY_KEYS, "dimension")]},
    "Opens a player that moves a dimension's filter along it: `dimension`, `step` and `speed`.",
)
