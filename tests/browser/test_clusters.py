from playwright.sync_api import expect

from tests.support import CARS


def test_clusters_are_found_from_the_menu_selected_and_refined(open_dashboard):
    view = {"type": "parallel", "axes": ["mpg", "weight", "horsepower"]}
    d = open_dashboard(CARS, {"views": {"lines": view}})
    for name in ("View actions", "Clusters…", "Find clusters"):
        d.push(name, "lines")
    bands = d.view("lines").locator("[data-cluster]")
    expect(bands).to_have_count(6)
    name, size = bands.first.get_attribute("aria-label").removesuffix(" records").split(": ")
    point = bands.first.locator(".course").evaluate(
        """line => {
          const {x, y} = line.getPointAtLength(40).matrixTransform(line.getScreenCTM());
          return [x, y];
        }"""
    )
    d.page.mouse.move(*point)
    expect(d.page.get_by_role("tooltip")).to_contain_text(f"{name}Records{size}")
    d.click(point)
    assert d.counts()[1] == int(size)

    box = d.slider("Level of detail").bounding_box()
    middle = box["y"] + box["height"] / 2
    d.drag((box["x"] + box["width"] / 2, middle), (box["x"] + box["width"], middle))
    expect(bands).to_have_count(26)
    assert d.counts()[1] == int(size)
    d.press("ArrowLeft")
    expect(bands).to_have_count(25)
    d.press("Control+z")
    d.press("Control+z")
    expect(bands).to_have_count(6)
    expect(d.slider("Level of detail")).to_have_value("6")

    bands.last.focus()
    d.press("Enter")
    assert f": {d.counts()[1]} record" in bands.last.get_attribute("aria-label")
