"""The HTML around a dashboard, and the pages that hold none."""

from pathlib import Path
from urllib.parse import quote

from jinja2 import Environment, FileSystemLoader

from dashboard.server.random_table import MOST_MEASURES, MOST_RECORDS
from dashboard.server.site import INDEX, size_in_words

_FOLDER = Path(__file__).resolve().parent / "templates"

TEMPLATES = Environment(loader=FileSystemLoader(_FOLDER), autoescape=True)
TEMPLATES.globals.update(index=INDEX, most_records=MOST_RECORDS, most_measures=MOST_MEASURES)
TEMPLATES.globals["size_in_words"] = size_in_words
TEMPLATES.globals["icon"] = "data:image/svg+xml," + quote((_FOLDER / "icon.svg").read_bytes())
