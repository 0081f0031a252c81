"""The note view: Markdown text that can be edited in the page."""

from pathlib import Path
from typing import Any

import param

from dashboard.view.view import Frame, View
from dashboard.views.note.markdown import nodes_of


class Note(View):
    caption = "Note"
    script = Path(__file__).with_name("note.js")
    styles = (Path(__file__).with_name("note.css"),)
    shows_records = False
    arranging_help = (
        ("Edit, in a note's title bar", "write the note in Markdown"),
        ("Ctrl+Enter, Escape", "keep or discard what you wrote"),
    )

    text: Any = param.String("", precedence=-1, doc="The note, in Markdown.")

    def draw(self) -> Frame:
        nodes = self.keep("nodes", self.text, lambda: nodes_of(self.text))
        return Frame(data={"text": self.text, "nodes": nodes})
