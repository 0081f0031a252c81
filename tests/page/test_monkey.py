"""Random gestures on boards without a browser. MONKEY_SEEDS="1 2 3" tries other sequences."""

import json
import logging
import re
from random import Random
from xml.etree.ElementTree import fromstring

import pyarrow as pa
import pytest

from dashboard.catalog import dashboard_of
from dashboard.exports.pictures import graphical_views, picture
from dashboard.layout import plain_state, state_of
from dashboard.model.errors import UserError
from dashboard.page.board import Board
from dashboard.sources import table_from_arrow
from tests.monkey.gestures import Gesturer
from tests.monkey.table import LAYOUT, SEEDS, orders

pytestmark = pytest.mark.slow

ORDERS = pa.Table.from_pandas(orders(300), preserve_index=False)
TABLES = {
    "orders": ORDERS,
    "no record": ORDERS.slice(0, 0),
    "one record": ORDERS.drop_null().slice(0, 1),
    "all missing": pa.table({each.name: pa.nulls(5, each.type) for each in ORDERS.schema}),
}


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("table", TABLES)
def test_any_gesture_is_done_or_refused_and_its_state_can_be_saved(table, seed, caplog):
    dashboard = dashboard_of(table_from_arrow(TABLES[table]), LAYOUT)
    board = Board(dashboard)
    viewer, gesturer = board.viewer, Gesturer(board, Random(f"{table} {seed}"))
    states = [viewer.state]
    for _ in range(200):
        for view in board.views.values():
            view.width or view.resize(600, 350)
        gesture = gesturer.next()
        board.perform(gesture)
        for update in board.updates():
            gesturer.note(json.loads(json.dumps(update.message, allow_nan=False)))
        assert [each for each in caplog.records if each.levelno >= logging.ERROR] == [], gesture
        if viewer.state != states[-1]:
            states.append(viewer.state)
            written = json.dumps(plain_state(viewer.state, viewer.columns), allow_nan=False)
            assert state_of(json.loads(written), dashboard.engine) == viewer.state, gesture
    assert len(states) > 20

    drawn = 0
    for view in graphical_views(viewer.state):
        try:
            assert fromstring(picture(viewer, view, "svg", (800, 500))).tag.endswith("svg")
            drawn += 1
        except UserError as refusal:
            if table == "orders":  # only for settings that the page refuses in the same words
                board.views[view].resize(800, 500)
                with pytest.raises(UserError, match=re.escape(str(refusal))):
                    board.views[view].frame()
    assert drawn or table != "orders"
