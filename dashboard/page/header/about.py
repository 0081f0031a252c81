"""The line that says what a first dashboard is about, as `about.js` shows it."""

from dataclasses import dataclass
from typing import Any

from dashboard.defaults import built_around
from dashboard.layout.sections.about import about_columns
from dashboard.model.errors import UserError
from dashboard.view.context import Context
from dashboard.view.gestures import gesture


@dataclass
class About:
    viewer: Context

    def describe_about(self) -> dict[str, Any] | None:
        viewer, about = self.viewer, self.viewer.state.about
        return {"names": about, "labels": [*map(viewer.label, about)]} if about else None

    @gesture
    def set_about(self, names: list[str]) -> None:
        viewer = self.viewer
        if not (about := about_columns(viewer.columns, names)):
            raise UserError("Choose a column for the dashboard to be about.")
        if about != viewer.state.about:
            viewer.session.change(built_around(viewer.engine, viewer.state, about))
