import re

from dashboard.cli import main
from dashboard.exports.report import report
from tests.support import ROOT, board_of


def test_a_report_has_every_tab_and_the_filters_in_words(tmp_path):
    out = tmp_path / "report.html"
    assert main(["render", str(ROOT / "layouts" / "airport.yaml"), "-o", str(out)]) == 0
    page = out.read_text("utf-8")
    assert page.count("<section") == 6
    assert "25,171 of 336,776 records. Filters: Date: last 4 weeks." in page
    assert not re.search(r'<script|(?:src|href)="(?!data:|#)', page)


def test_text_stays_text_and_filtered_out_rows_stay_out():
    views = {"rows": {"type": "records"}, "note": {"type": "note", "text": "**<i>a</i>**"}}
    layout = {"title": "</title><script>", "filters": {"n": {"max": 1}}, "views": views}
    viewer = board_of({"name": ["<b>x</b>", "secret"], "n": [1, 2]}, layout).viewer
    page = report(viewer, link="javascript:alert(1)").decode()
    assert "&lt;b&gt;x&lt;/b&gt;" in page
    assert [each for each in ("<script", "<i>", "secret", "javascript:") if each in page] == []


def test_marks_have_their_tooltips_and_any_clause_its_words():
    views = {
        "dots": {"type": "scatter", "x": "n", "y": "m"},
        "bars": {"type": "histogram", "dimension": "kind"},
        "lines": {"type": "parallel", "axes": ["n", "m"]},
    }
    layout = {
        "data": {"label": "name"},
        "keep": [{"not": {"where": {"n": {"min": 9}}}}],
        "selection": {"pareto": {"n": "max", "m": "min"}},
        "views": views,
    }
    frame = {"name": ["Ann", "Bo", "secret"], "kind": list("aab"), "n": [1, 2, 9], "m": [5, 7, 6]}
    page = report(board_of(frame, layout).viewer).decode()
    assert "<title>Bo\nn: 2\nm: 7</title>" in page
    assert re.search(r"<title>kind: a\n[^<]*: 2", page)
    assert re.search(r"<line [^>]*><title>Ann</title>", page)
    assert "Filters: not (n: ≥ 9)." in page
    assert "Selected: the best trade-offs of highest n and lowest m." in page
    assert "secret" not in page
