"""Reads a layout's `play`."""

from dataclasses import replace

from dashboard.chart.player.steps import steps_of
from dashboard.engine.engine import Engine
from dashboard.layout.entry import Entry
from dashboard.layout.sections.columns import parse_value
from dashboard.model.column import DRAWABLE, ORDERED, find_column
from dashboard.model.errors import UserError
from dashboard.model.play import FASTEST, SLOWEST, Play


def read_play(section: Entry, engine: Engine | None) -> Play | None:
    """A bare name is short for `{dimension: name}`."""
    if not section.given:
        return None
    play, named = None, section
    if section.is_mapping:
        section.fields(vars(Play("")))
        named = section["dimension"]
    if not named.given:
        section.refuse("name the dimension to play through, as in {dimension: year}")
    elif engine:
        with named.checking():
            usual = Play(find_column(engine.columns, named.text(), DRAWABLE).name)
            steps_of(engine, usual)
            play = usual
    if (speed := section["speed"]).given:
        with speed.checking():
            if not SLOWEST <= speed.number() <= FASTEST:
                raise UserError(f"give from {SLOWEST} to {FASTEST} steps a second.")
            play = play and replace(play, speed=speed.value)
    if (step := section["step"]).given and play and engine:
        with step.checking():
            chosen = replace(play, step=_step(step))
            steps_of(engine, chosen)
            play = chosen
    if (last := section["last"]).given and play and engine:
        with last.checking():
            column = find_column(engine.columns, play.dimension, ORDERED)
            chosen = replace(play, last=parse_value(last, column))
            steps_of(engine, chosen)
            play = chosen
    return play


def _step(entry: Entry) -> float | str:
    if isinstance(entry.value, str):
        return entry.value
    number = entry.number()
    return number if number % 1 else int(number)
