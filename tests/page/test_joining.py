"""The page's own modules travel as one, and a plug-in can still import from each."""

import re

from dashboard.page import assets
from dashboard.page.joining import JOINED, stand_in
from dashboard.views.registry import VIEW_TYPES


def test_the_page_uses_only_the_forms_of_import_and_export_that_can_be_joined():
    left = re.findall(r"^(?:import|export) .*", assets.modules()[JOINED], re.MULTILINE)
    assert left == ["export default modules;"]


def test_a_stand_in_has_every_export():
    source = "export const A = 1;\nfunction b() {}\nexport default class C {}"
    assert stand_in("m", source).splitlines()[1:] == [
        'export const A = modules["m"].A;',
        'export default modules["m"].default;',
    ]


def test_a_script_of_a_plug_in_stays_as_it_was_written(tmp_path, monkeypatch):
    source = 'import * as dom from "brushline/view/widgets/dom.js";\nexport { dom as default };'
    (script := tmp_path / "own.js").write_text(source)
    monkeypatch.setattr(VIEW_TYPES["note"], "script", script)
    modules = assets.modules()
    assert modules[assets.module_name(script)] == source
    assert "export const patch" in modules["brushline/view/widgets/dom.js"]
