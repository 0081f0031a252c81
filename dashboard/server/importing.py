"""Reads an uploaded file as the import dialog asks, and says what came of it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from dashboard.layout import Dashboard, dashboard_of
from dashboard.model.column import ANY_TYPE
from dashboard.model.errors import UserError
from dashboard.sources import ReadOptions, Table, choices, raw_start, read_table
from dashboard.sources.options import OPTION_HELP, OPTION_KINDS, SEPARATORS

_ROWS, _COLUMNS, _CELL = 20, 200, 200
_WORDS = {mark: word for word, mark in SEPARATORS.items()} | {".": "point"}


@dataclass(frozen=True)
class Reading:
    """`preview` is for the dialog. There is no `dashboard` if the file was refused."""

    preview: dict[str, Any]
    dashboard: Dashboard | None


def read_upload(
    path: Path, label: str, given: Mapping[str, str], types: Mapping[str, str], max_bytes: int
) -> Reading:
    """`given` are the read options as they were typed, and `types` the chosen types by column."""
    preview: dict[str, Any] = {"raw": None, "types": ANY_TYPE}
    offered: Mapping[str, list[str]] = {}
    decided: Mapping[str, object] = {}
    dashboard = None
    try:
        options = ReadOptions(**{name: _parse(name, text) for name, text in given.items() if text})
        preview["raw"] = raw_start(path, options)
        offered = choices(path, options)
        if as_text := [name for name, kind in types.items() if kind in ("text", "category")]:
            options = replace(options, text_columns=(*(options.text_columns or ()), *as_text))
        table = read_table(path, options, max_bytes=max_bytes)
        decided = table.decided
        preview |= _describe(table)
        dimensions = {name: {"type": kind} for name, kind in types.items()}
        dashboard = dashboard_of(table, {"title": label, "dimensions": dimensions})
        preview["warnings"] = dashboard.warnings
    except UserError as error:
        preview["error"] = str(error).replace(str(path), label).replace(path.name, label)
    preview["options"] = [
        {
            "name": name,
            "help": words,
            "used": _spell(decided.get(name)),
            "choices": offered.get(name) or _choices(name),
            "isPart": name in offered,
        }
        for name, words in OPTION_HELP.items()
    ]
    return Reading(preview, dashboard)


def _describe(table: Table) -> dict[str, Any]:
    start = table.arrow.slice(0, _ROWS)
    columns = [
        {
            "name": name,
            "type": table.types[name],
            "cells": [cell and cell[:_CELL] for cell in start[name].cast("string").to_pylist()],
        }
        for name in start.column_names[:_COLUMNS]
    ]
    size = {"records": table.arrow.num_rows, "width": table.arrow.num_columns}
    return {"columns": columns, "notes": table.notes, "warnings": table.warnings, **size}


def _choices(name: str) -> list[str]:
    kind = OPTION_KINDS[name]
    if kind is bool:
        return ["yes", "no"]
    return list(get_args(kind)) if get_origin(kind) is Literal else []


def _parse(name: str, text: str) -> Any:
    if name not in OPTION_HELP:
        raise UserError(f'there is no option "{name}".')
    kind = OPTION_KINDS[name]
    if kind is bool:
        if text not in ("yes", "no"):
            raise UserError(f'{name}: "{text}" is not yes or no.')
        return text == "yes"
    if kind is int:
        if not text.strip().isdecimal() or len(text) > 12:
            raise UserError(f'{name}: "{text}" is not a count. Give a whole number.')
        return int(text)
    return tuple(part.strip() for part in text.split(",")) if get_origin(kind) is tuple else text


def _spell(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, tuple | list):
        return ", ".join(map(str, value))
    return "" if value is None else _WORDS.get(str(value), str(value))
