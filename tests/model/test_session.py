from dashboard.model.clauses import Filter, Range
from dashboard.model.session import Session
from dashboard.model.state import State


def from_(minimum):
    return State().with_filter(Filter("a", (Range(minimum, None),)))


def test_undo_and_redo_walk_through_the_changes():
    session = Session(State())
    session.change(from_(1))
    session.change(from_(2))
    session.undo()
    assert session.state == from_(1)
    session.undo()
    assert (session.state, session.can_undo) == (State(), False)
    session.redo()
    session.redo()
    assert (session.state, session.can_redo) == (from_(2), False)


def test_a_new_change_forgets_what_was_undone():
    session = Session(State())
    session.change(from_(1))
    session.undo()
    session.change(from_(2))
    assert not session.can_redo


def test_the_moves_of_one_drag_are_undone_together():
    session = Session(State())
    for drag, minimum in [(1, 1), (1, 2), (2, 3), (2, 4)]:
        with session.step(drag):
            session.change(from_(minimum))
    session.undo()
    assert session.state == from_(2)
    session.undo()
    assert session.state == State()


def test_a_drag_that_returns_to_its_start_leaves_nothing_to_undo():
    session = Session(State())
    with session.step(1):
        session.change(from_(1))
        session.change(State())
    assert not session.can_undo
