from playwright.sync_api import expect

YEARS = {"year": [year for year in range(2000, 2012) for _ in range(3)], "n": list(range(36))}
VIEWS = {"dots": {"type": "scatter", "x": "year", "y": "n"}}
# The window each time the view turns busy or has been painted.
WATCH = """cell => {
  window.seen = [];
  const note = () => {
    const painted = cell.getAttribute("aria-busy") === "false";
    const entry = painted ? cell.getRootNode().querySelector(".player b").textContent : "busy";
    if (seen.at(-1) !== entry) seen.push(entry);
  };
  new MutationObserver(note).observe(cell, {attributeFilter: ["aria-busy"]});
}"""


def test_a_run_paints_every_step_and_is_undone_as_one(open_dashboard):
    layout = {"views": VIEWS, "filters": {"year": {"min": 2006, "max": 2006}}}
    page = open_dashboard(YEARS, {**layout, "play": {"dimension": "year", "speed": 30}})
    window = page.page.locator(".player b")
    page.view("dots").evaluate(WATCH)
    page.press("p")
    expect(window).to_have_text("2011")
    expect(page.page.get_by_role("button", name="Play", exact=True)).to_be_visible()
    steps = [each for year in range(2007, 2012) for each in ("busy", str(year))]
    assert page.page.evaluate("seen") == steps
    page.push("Undo")
    expect(window).to_have_text("2006")


def test_a_chip_opens_the_player_whose_window_is_moved_and_widened(open_dashboard):
    page = open_dashboard(YEARS, {"views": VIEWS, "filters": {"year": {"max": 2001}}})
    window = page.page.locator(".player b")
    page.push("Play through year")
    expect(page.page.get_by_role("button", name="Play", exact=True)).to_be_focused()
    page.press(".")
    expect(window).to_have_text("2001–2002")

    box = page.slider("year window").bounding_box()
    middle = box["y"] + box["height"] / 2
    page.drag((box["x"] + box["width"] / 10, middle), (box["x"] + box["width"], middle))
    expect(window).to_have_text("2010–2011")
    page.push("Undo")
    expect(window).to_have_text("2001–2002")

    page.push("Player settings")
    page.page.get_by_label("Width in steps").fill("4")
    page.press("Enter")
    page.press("Escape")
    page.push("Close the player")
    expect(window).to_have_count(0)
    assert page.counts() == (12, 0)
