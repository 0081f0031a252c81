import pandas as pd
from playwright.sync_api import expect


def test_a_tiles_change_opens_its_waterfall_whose_steps_the_keyboard_selects(open_dashboard):
    months = pd.to_datetime(["2024-05-01", "2024-06-01"]).repeat(3)
    frame = {"at": months, "team": ["Red", "Blue", "Green"] * 2, "x": [90, 80, 70, 91, 30, 70]}
    tiles = {"type": "numbers", "measures": ["sum(x)"], "time": "at"}
    layout = {"filters": {"at": "June 2024"}, "views": {"tiles": tiles}}
    page = open_dashboard(pd.DataFrame(frame), layout)

    page.view("tiles").get_by_role("button", name="on May 2024").click()
    why = page.view("change")
    expect(why).to_contain_text("Sum of x fell by 49. 50 came from Blue")
    why.get_by_role("button", name="team Blue").focus()
    page.press("ArrowDown")
    page.press("Enter")
    expect(why.locator(".picked")).to_contain_text("Red")
    assert page.counts() == (3, 1)
