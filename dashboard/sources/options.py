"""The reader's guesses that a user can override."""

from dataclasses import dataclass, fields
from typing import Any, Literal, get_args
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from dashboard.model.errors import UserError
from dashboard.model.keys import key

SEPARATORS = {
    "comma": ",",
    "semicolon": ";",
    "tab": "\t",
    "pipe": "|",
    "space": " ",
    "whitespace": "whitespace",
    "fixed": "fixed",
    "none": "",
}
_SPELLED = SEPARATORS | {"\\t": "\t", "point": "."}


@dataclass(frozen=True)
class ReadOptions:
    """How to read a file. A field left at None is detected."""

    format: str | None = key("The kind of file, whatever its name, such as csv or json.")
    sheet: str | None = key("The sheet of a workbook, by name or by number from 1.")
    member: str | None = key("The file to read in a zip archive.")
    table: str | None = key(
        "The table to read: by name in SQLite, and by number in text or a sheet."
    )
    records: str | None = key("The key that holds the rows in JSON, such as data.items.")
    encoding: str | None = key("The text encoding, such as utf-8, utf-16 or cp1252.")
    separator: str | None = key(
        "The character between cells, or tab, space, whitespace, fixed or none."
    )
    quote: str | None = key("The character that encloses a cell, or none.")
    escape: str | None = key("The character that makes the next one literal, or none.")
    comment: str | None = key("The text that starts a comment line, or none.")
    line_end: str | None = key("Text that ends a row, besides LF, CRLF and CR.")
    skip_rows: int | None = key("How many lines of the file lie above the table.")
    header: bool | None = key("Whether the table's first row holds the headings.")
    headings: tuple[str, ...] | None = key("A name for every column, in place of the file's.")
    keep_empty_rows: bool | None = key("Whether an empty row is a record with every value missing.")
    ragged_rows: Literal["keep", "skip", "refuse"] | None = key(
        "What to do with a row of too many or too few cells."
    )
    trim: bool | None = key("Whether spaces around a cell's text are removed.")
    missing: tuple[str, ...] | None = key(
        "The only markers, besides an empty cell, that mean missing."
    )
    decimal: str | None = key("The decimal mark: point or comma.")
    thousands: str | None = key("The character that groups digits, or space or none.")
    strip_symbols: bool | None = key("Whether cells with a percent or currency sign are numbers.")
    true_values: tuple[str, ...] | None = key("The words that mean true.")
    false_values: tuple[str, ...] | None = key("The words that mean false.")
    date_format: str | None = key("How dates are spelled, as a strptime pattern, excel or epoch.")
    day_first: bool | None = key("Whether 01/02/2024 is the first of February.")
    timezone: str | None = key(
        "A zone such as Europe/Oslo. Times are shown in it, and read in it if they state none."
    )
    text_columns: tuple[str, ...] | None = key(
        "Columns to keep as typed, never read as numbers or dates."
    )

    latest_year: int | None = key("The last year that two digits can mean, such as 2068.")
    keep_totals: bool | None = key("Whether rows of totals and subtotals are kept as records.")
    plain_json: bool | None = key("Whether GeoJSON is read as any JSON: properties.name and so on.")
    third_coordinate: str | None = key("What to call a GeoJSON point's third number. By default z.")
    join_headings: bool | None = key("Whether headings in several rows are joined into names.")
    unpivot: tuple[str, ...] | None = key(
        "A list of columns, or years. Each record becomes one for each of these columns."
    )

    def __post_init__(self) -> None:
        """Turn names such as `tab` into characters, and refuse what cannot work."""
        for name in ("separator", "quote", "escape", "comment", "decimal", "thousands"):
            if (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, _SPELLED.get(value.lower(), value))
        self._check_characters()
        if self.skip_rows is not None and self.skip_rows < 0:
            raise UserError(f"skip_rows: {self.skip_rows} is negative. Give a count of lines.")
        if self.ragged_rows not in (None, "keep", "skip", "refuse"):
            raise UserError(f'ragged_rows: "{self.ragged_rows}" is not keep, skip or refuse.')
        try:
            "a".encode(self.encoding or "utf-8")
        except (LookupError, ValueError):
            raise UserError(
                f'encoding: "{self.encoding}" is not known. Try utf-8, utf-16 or cp1252.'
            ) from None
        try:
            if self.timezone is not None:
                ZoneInfo(self.timezone)
        except (ZoneInfoNotFoundError, ValueError, OSError):
            raise UserError(
                f'timezone: "{self.timezone}" is not known. Use a name such as UTC or Europe/Oslo.'
            ) from None

    @property
    def given(self) -> dict[str, Any]:
        """The fields that are not left to be detected."""
        return {name: value for name, value in vars(self).items() if value is not None}

    def _check_characters(self) -> None:
        for name in ("separator", "quote", "escape"):
            value = getattr(self, name) or ""
            if name == "separator" and value in ("whitespace", "fixed"):
                continue
            if len(value.encode()) > 1 or value in ("\n", "\r", "\0"):
                raise UserError(f"{name}: {value!r} will not do. Give one ASCII character or none.")
        marks = [mark for mark in (self.separator, self.quote, self.escape) if mark]
        if len(set(marks)) < len(marks):
            raise UserError("separator, quote and escape must be different characters.")
        if self.decimal not in (None, ".", ","):
            raise UserError(f'decimal: "{self.decimal}" is not a decimal mark. Use point or comma.')
        if self.thousands and (len(self.thousands) > 1 or self.thousands.isalnum()):
            raise UserError(f'thousands: "{self.thousands}" will not do. Give one mark or none.')
        if self.decimal and self.decimal == self.thousands:
            raise UserError("decimal and thousands must be different characters.")


# By option: the type of a value that is given, and what it means.
OPTION_KINDS: dict[str, Any] = {each.name: get_args(each.type)[0] for each in fields(ReadOptions)}
OPTION_HELP: dict[str, str] = {each.name: each.metadata["help"] for each in fields(ReadOptions)}
