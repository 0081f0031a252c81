"""The layout format as a JSON Schema, for editors and for the manual's reference."""

import json

from dashboard.layout.schema.sections import layout_schema

__all__ = ["layout_schema", "schema_text"]


def schema_text() -> str:
    return json.dumps(layout_schema(), indent=1) + "\n"
