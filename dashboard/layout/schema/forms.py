"""The forms that a layout's values take, in JSON Schema. A `title` names the form for a reader."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, get_args, get_origin

from dashboard.model.clauses import Clause, Filter
from dashboard.model.keys import ColumnKey, declared, given_type

Schema = dict[str, Any]

# A layout takes `2024` or `true` as it was typed wherever it wants text.
TEXT: Schema = {"title": "text", "type": ["string", "number", "boolean"]}
COLUMN: Schema = {**TEXT, "title": "column"}
NUMBER: Schema = {"title": "number", "type": "number"}
WHOLE: Schema = {"title": "whole number", "type": "integer"}
FLAG: Schema = {"title": "true or false", "type": "boolean"}
HEX_COLOR: Schema = {"title": "colour", "type": "string", "pattern": "^#[0-9a-fA-F]{6}$"}
END: Schema = {"title": "number or time", "type": ["number", "string", "null"]}


def about(form: Schema, description: str) -> Schema:
    return {**form, "description": description}


def defined(name: str) -> Schema:
    """A form under the schema's `definitions`. Beside a bare `$ref`, other keys would be void."""
    return {"title": name, "allOf": [{"$ref": f"#/definitions/{name}"}]}


def keys(properties: Mapping[str, Schema], *required: str) -> Schema:
    """A mapping with no other keys than these. If it needs none, it may be left empty."""
    return {
        "title": "keys",
        "type": "object" if required else ["object", "null"],
        "properties": dict(properties),
        "additionalProperties": False,
        **({"required": list(required)} if required else {}),
    }


def by_name(name: str, form: Schema) -> Schema:
    title = f"{name}: {form['title']}"
    return {"title": title, "type": ["object", "null"], "additionalProperties": form}


def list_of(form: Schema, length: int | None = None) -> Schema:
    title = f"list of {form['title']}" if length is None else f"{length} × {form['title']}"
    sizes = {} if length is None else {"minItems": length, "maxItems": length}
    return {"title": title, "type": "array", "items": form, **sizes}


def one_or_more(form: Schema) -> Schema:
    return {"title": f"{form['title']}, or a list", "anyOf": [form, list_of(form)]}


def or_null(form: Schema) -> Schema:
    return {**form, "type": [*form["type"], "null"]}


_FORMS: dict[Any, Schema] = {bool: FLAG, int: WHOLE, float: NUMBER, str: TEXT}
_FORMS |= {Clause: defined("clause"), Filter: defined("filter")}


def form_of(annotation: Any) -> Schema:
    kind = given_type(annotation)
    origin, arguments = get_origin(kind), get_args(kind)
    if origin is Annotated:
        return {**TEXT, "title": arguments[1]}
    if origin is Literal:
        return {"enum": list(arguments)}
    if origin is tuple:
        return one_or_more(form_of(arguments[0]))
    if origin is Mapping:
        return by_name("column" if arguments[0] == ColumnKey else "name", form_of(arguments[1]))
    return _FORMS.get(kind) or section(kind)


def section(model: Any, **forms: Schema) -> Schema:
    """The keys of a dataclass. `forms` are for those whose type says too little."""
    own, properties = declared(model), {}
    for name, key in own.items():
        form = forms.get(name) or form_of(key.type)
        form = form | dict(zip(("minimum", "maximum"), key.metadata["bounds"] or (), strict=False))
        is_told = isinstance(key.default, bool) or (
            key.default and isinstance(key.default, str | int)
        )
        properties[name] = about(form, key.metadata["help"]) | (
            {"default": key.default} if is_told else {}
        )
    mapping = keys(properties, *(name for name in own if own[name].metadata["required"]))
    bare = next((form_of(key.type) for key in own.values() if key.metadata["bare"]), None)
    return {"title": f"{bare['title']}, or keys", "anyOf": [bare, mapping]} if bare else mapping


def keys_of(form: Schema) -> dict[str, Schema]:
    """Those of a `section`."""
    return form.get("anyOf", [form])[-1]["properties"]
