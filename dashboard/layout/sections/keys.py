"""Reads and writes the keys that a dataclass declares with `model.keys.key`."""

from collections.abc import Callable
from dataclasses import Field
from typing import Any, Literal, get_args, get_origin

from dashboard.layout.entry import Entry
from dashboard.model.errors import UserError
from dashboard.model.keys import declared, given_type
from dashboard.model.number_format import number_format

Reader = Callable[[Entry], Any]
_READERS: dict[type, Reader] = {bool: Entry.flag, int: Entry.whole_number, float: Entry.number}


def entries_of(section: Entry, model: Any) -> dict[str, Entry]:
    """The keys that are given. One that the model does not declare is a mistake."""
    keys = declared(model)
    bare = [name for name, each in keys.items() if each.metadata["bare"] and not section.is_mapping]
    entries = {bare[0]: section} if bare else section.fields(keys)
    return {name: entry for name, entry in entries.items() if entry.given}


def read_keys(section: Entry, model: Any, **readers: Reader) -> dict[str, Any]:
    """The keys that are given and sound. `readers` are for those whose type says too little."""
    given = {}
    for name, entry in entries_of(section, model).items():
        with entry.checking():
            read = readers.get(name)
            given[name] = read(entry) if read else read_as(declared(model)[name], entry)
    return given


def read_as(key: Field[Any], entry: Entry) -> Any:
    kind = given_type(key.type)
    if get_origin(kind) is Literal:
        return entry.choice("choice" if key.name == "better" else key.name, get_args(kind))
    if get_origin(kind) is tuple:
        return tuple(entry.read_items(Entry.text))
    value = _READERS.get(kind, Entry.text)(entry)
    if (bounds := key.metadata["bounds"]) and not bounds[0] <= value <= bounds[1]:
        raise UserError(f"{entry.text()} does not fit. Give {bounds[0]} to {bounds[1]}.")
    return value


def set_keys(value: Any) -> dict[str, Any]:
    """Those that differ from their defaults."""
    keys = declared(value)
    return {name: own for name in keys if (own := getattr(value, name)) != keys[name].default}


def read_format(entry: Entry) -> str:
    number_format(entry.text())
    return entry.text()
