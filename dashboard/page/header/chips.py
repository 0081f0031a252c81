"""The chips and controls of filters and the selection, and the gestures that convert them."""

from dataclasses import dataclass, replace
from typing import Any

from dashboard.model.clauses import Clause, Filter, Not, Or, Pareto, shallow
from dashboard.model.errors import UserError
from dashboard.page.player.player import Player
from dashboard.view.context import Context
from dashboard.view.gestures import gesture
from dashboard.wording.clauses import in_words, is_made_of_filters
from dashboard.wording.formats import records


@dataclass
class Chips:
    viewer: Context
    player: Player

    def describe(self, selected: int) -> list[dict[str, Any]]:
        viewer, state = self.viewer, self.viewer.state
        chips = [self._filter_chip(name) for name in state.filters if name not in state.controls]
        chips += [self._keep_chip(index) for index in range(len(state.keep))]
        if state.selection is not None:
            remove = ["clear_selection", {}]
            is_named = is_made_of_filters(state.selection)
            text = in_words(viewer, state.selection) if is_named else records(selected)
            chips.append({"label": "Selection", "text": text, "remove": remove})
            chips[-1]["style"] = "selection"
            if isinstance(state.selection, Pareto):
                gaps = (Filter(name, missing=True) for name in state.selection.dimensions)
                lacking = viewer.count(state.active & Or(tuple(gaps)))
                text = records(selected) + f" ({lacking:,} lack an objective)" * bool(lacking)
                chips[-1] |= {"label": "Best trade-offs", "text": text}
        return chips

    def controls(self) -> list[dict[str, Any]]:
        """A control is a filter's chip that stands while there is no filter, too."""
        return [self._filter_chip(name) for name in self.viewer.state.controls]

    def _filter_chip(self, name: str) -> dict[str, Any]:
        chip = {"label": self.viewer.label(name), "edits": name}
        if (clause := self.viewer.state.filters.get(name)) is None:
            return chip | {"text": "All"}
        return {
            **chip,
            "text": self.viewer.filter_words(clause),
            "remove": ["remove_filter", {"dimension": name}],
            "plays": self.player.chip_plays(name),
        }

    def _keep_chip(self, index: int) -> dict[str, Any]:
        """It counts among the records that reach it, as the selection that it was made from did."""
        viewer, state = self.viewer, self.viewer.state
        clause, before = state.keep[index], replace(state, keep=state.keep[:index]).active
        label, named = ("Without", clause.part) if isinstance(clause, Not) else ("Only", clause)
        if isinstance(clause, Filter):
            label, text = f"{viewer.label(clause.dimension)}:", viewer.filter_words(clause)
        elif is_made_of_filters(named):
            text = in_words(viewer, named)
        else:
            text = records(viewer.count(before & named))
        return {"label": label, "text": text, "remove": ["remove_keep", {"key": _key_of(clause)}]}

    def _selection(self) -> Clause:
        if self.viewer.state.selection is None:
            raise UserError("Nothing is selected. Click or drag across some records first.")
        return self.viewer.state.selection

    def _keep(self, clause: Clause) -> None:
        keep = tuple(dict.fromkeys((*self.viewer.state.keep, shallow(clause))))
        self.viewer.change(keep=keep, selection=None)

    @gesture
    def remove_filter(self, dimension: str) -> None:
        self.viewer.session.change(self.viewer.state.without_filter(dimension))

    @gesture
    def clear_selection(self) -> None:
        self.viewer.select(None)

    @gesture
    def keep_selection(self) -> None:
        self._keep(self._selection())

    @gesture
    def exclude_selection(self) -> None:
        self._keep(~self._selection())

    @gesture
    def invert_selection(self) -> None:
        self.viewer.select(shallow(~self._selection()))

    @gesture
    def remove_keep(self, key: str) -> None:
        self.viewer.change(keep=tuple(e for e in self.viewer.state.keep if _key_of(e) != key))

    @gesture
    def clear_all(self) -> None:
        self.viewer.change(filters={}, keep=(), selection=None)


def _key_of(clause: Clause) -> str:
    """Names a filter's chip, whose place changes when another is removed."""
    return f"{hash(clause):x}"
