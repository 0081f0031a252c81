"""Defining measures and computed columns in the page, with a preview, and choosing the weight."""

from dataclasses import dataclass, replace
from typing import Annotated, Any, Literal

from pydantic import StringConstraints

from dashboard.layout import plain_state
from dashboard.layout.entry import KeyPath
from dashboard.layout.reader import mistakes_in
from dashboard.layout.sections.computed import MOST_COMPUTED
from dashboard.layout.wording import called
from dashboard.model.column import NUMBERS, find_column
from dashboard.model.errors import UserError, cause_of
from dashboard.model.measure import Better, NamedMeasure
from dashboard.model.state import State
from dashboard.page.header.previews import column_preview, measure_preview
from dashboard.view.context import Context
from dashboard.view.gestures import gesture
from dashboard.view.setting_wording import shown_title
from dashboard.view.weighting import weighting_note
from dashboard.wording.quantities import reader_of

Kind = Literal["measure", "column"]
Words = Annotated[str, StringConstraints(strip_whitespace=True, max_length=200)]
Description = Annotated[str, StringConstraints(strip_whitespace=True, max_length=5000)]


@dataclass
class Definitions:
    """It answers `definitions.js` through the header's `outbox`."""

    viewer: Context
    outbox: list[dict[str, Any]]

    @gesture
    def list_definitions(self) -> None:
        self._answer()

    @gesture
    def preview_definition(self, kind: Kind, expression: str, format: Words = "") -> None:  # noqa: A002
        name = max([*self.viewer.columns, *self.viewer.state.measures], key=len) + "_"
        try:
            state = self._with(kind, name, expression, format=format or None)
            if kind == "measure":
                # First among the viewer's own measures, so that the stand-in name is never advised.
                reader_of(self.viewer.columns, self.viewer.state.measures).read(expression)
                preview = measure_preview(self.viewer, self._checked(state, name), name)
            else:
                preview = column_preview(self.viewer, state, name)
        except UserError as error:
            self._answer(problem=_as_sentence(str(error).replace(f'"{name}"', f"this {kind}")))
        else:
            self._answer(preview=preview)

    @gesture
    def define(
        self,
        kind: Kind,
        name: Words,
        expression: str,
        format: Words = "",  # noqa: A002
        better: Better | None = None,
        description: Description = "",
        replaces: bool = False,
    ) -> None:
        """Unless it `replaces` one, a name that is defined already is answered as `taken`."""
        defined = self.viewer.state.measures if kind == "measure" else self.viewer.state.computed
        if name in defined and not replaces:
            self._answer(taken=name)
            return
        try:
            keys = {"format": format or None, "better": better, "description": description or None}
            state = self._with(kind, name, expression, **keys)
            self.viewer.session.change(self._checked(state, name))
        except UserError as error:
            self._answer(problem=_as_sentence(str(error)))
        else:
            self._answer(defined=name)

    @gesture
    def undefine(self, kind: Kind, name: str) -> None:
        state = self.viewer.state

        def without(section: Any) -> dict[str, Any]:
            return {key: each for key, each in section.items() if key != name}

        if kind == "measure":
            state = replace(state, measures=without(state.measures))
        elif name in state.computed:
            order = tuple(each for each in state.order if each != name)
            state = replace(state, computed=without(state.computed), order=order)
            about = tuple(each for each in state.about if each != name)
            state = replace(state, dimensions=without(state.dimensions), about=about)
        if mistakes := self._mistakes(state):
            user = self._called(mistakes[0][0])
            self._answer(
                problem=f'"{name}" is in use. {user} needs it. Change or remove that first.'
            )
        else:
            self.viewer.session.change(state)
            self._answer()

    @gesture
    def weight_by(self, column: str | None) -> None:
        viewer = self.viewer
        viewer.change(weight=find_column(viewer.columns, column, NUMBERS).name if column else None)
        self._answer()

    def _with(self, kind: Kind, name: str, text: str, **keys: Any) -> State:
        state = self.viewer.state
        if not name:
            raise UserError("Give it a name.")
        if kind == "measure":
            old = state.measures.get(name, NamedMeasure(text))
            new = replace(old, expression=text, **keys)
            return replace(state, measures={**state.measures, name: new})
        if name in self.viewer.columns and name not in state.computed:
            raise UserError(f'The table has a column "{name}". Choose another name.')
        if name not in state.computed and len(state.computed) >= MOST_COMPUTED:
            raise UserError(f"There can be {MOST_COMPUTED} computed columns. Remove one first.")
        state = replace(state, computed={**state.computed, name: text})
        return state.with_dimension(name, **keys)

    def _checked(self, state: State, name: str) -> State:
        """The state, if it holds with this definition of `name`. Its own mistakes come first."""
        mistakes = self._mistakes(state)
        for path, reason in mistakes:
            is_own = path[0] in ("measures", "computed") or path[2:3] == ("format",)
            if is_own and path[1:2] == (name,):
                raise UserError(reason)
        for path, reason in mistakes:
            raise UserError(f"{self._called(path)} would not work any more: {cause_of(reason)}")
        return state

    def _mistakes(self, state: State) -> list[tuple[KeyPath, str]]:
        """The layout's own checker says whether everything still holds."""
        return mistakes_in(plain_state(state, self.viewer.columns), self.viewer.base)

    def _called(self, path: KeyPath) -> str:
        viewer = self.viewer
        titles = {view: shown_title(viewer, view) for view in viewer.state.views if view in path}
        return called(plain_state(viewer.state, viewer.columns), path, titles)

    def _answer(self, **outcome: str) -> None:
        viewer, state = self.viewer, self.viewer.state
        numbers = (name for name in viewer.order() if viewer.columns[name].type in NUMBERS)
        weighting = {
            "weight": state.weight,
            "weights": [[name, viewer.label(name)] for name in numbers],
            "weightNote": weighting_note(viewer),
        }
        measures = [{"kind": "measure", "name": n, **vars(m)} for n, m in state.measures.items()]
        columns = [
            {"kind": "column", "name": name, "expression": text}
            | {
                key: getattr(state.dimension(name), key)
                for key in ("format", "better", "description")
            }
            for name, text in state.computed.items()
        ]
        self.outbox.append({"definitions": {"entries": measures + columns, **weighting, **outcome}})


def _as_sentence(words: str) -> str:
    return words[:1].upper() + words[1:]
