"""The site in deploy/nginx.conf, in front of a server with the systemd unit's settings."""

import shutil
import signal
import socket
import subprocess
from contextlib import ExitStack, contextmanager
from uuid import UUID

import pandas as pd
from playwright.sync_api import expect

from tests.browser.page import DashboardPage
from tests.deployment import BRUSHLINE, DEPLOY, get, program, serving, settings_in, until
from tests.support import CARS, ROOT, flights

PASSWORD = "a long enough password"
TABLE = pd.DataFrame({"a": [0, 10, 20, 50, 50, 80, 100], "b": range(7)})
BY_ORIGIN = """
views: {lines: {type: parallel, axes: [mpg, weight]}}
dimensions: {mpg: {range: [0, 50]}}
access:
  editors: {users: [ada]}
  rows:
    - {groups: [board], where: all}
    - {groups: [home], where: {origin: North America}}
    - {groups: [abroad], where: {origin: [Europe, Asia]}}
"""
AROUND_THE_SITE = """
daemon off; master_process off; pid nginx.pid; events {}
http {
    access_log off;
    client_body_temp_path t; proxy_temp_path t; fastcgi_temp_path t;
    uwsgi_temp_path t; scgi_temp_path t;
    include site.conf;
}
"""


@contextmanager
def nginx(folder, upstream):
    certify = "req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -keyout key.pem"
    command = [program("openssl"), *certify.split(), "-out", "certificate.pem"]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    with socket.create_server(("127.0.0.1", 0)) as a, socket.create_server(("127.0.0.1", 0)) as b:
        plain, secure = a.getsockname()[1], b.getsockname()[1]
    site = (DEPLOY / "nginx.conf").read_text()
    for shipped, here in {
        ":5006": f":{upstream}",
        "listen 80": f"listen 127.0.0.1:{plain}",
        "listen 443": f"listen 127.0.0.1:{secure}",
        "dashboards.example.org": "localhost",
        "/etc/ssl/brushline": folder,
        "/var/log/nginx": folder,
    }.items():
        site = site.replace(shipped, str(here))
    (folder / "site.conf").write_text(site)
    (folder / "nginx.conf").write_text(AROUND_THE_SITE)
    command = [program("nginx"), "-p", folder, "-c", "nginx.conf", "-e", "stderr"]
    with subprocess.Popen(command) as process:
        try:
            until(lambda: process.poll() is not None or (folder / "nginx.pid").exists())
            assert get(plain, "/brushline/").getheader("Location").startswith("https://")
            yield f"https://localhost:{secure}/brushline/"
        finally:
            process.terminate()


def add_user(unit, name, groups):
    add = "user", "add", name, "--users", unit["BRUSHLINE_USERS"], "--password-stdin"
    subprocess.run([*BRUSHLINE, *add, "--groups", groups], input=PASSWORD, text=True, check=True)


def log_in(page, url, name):
    page.goto(url)
    page.locator("input:not([type=hidden])").first.fill(name)
    page.locator("input[type=password]").fill(PASSWORD)
    with page.expect_navigation():
        page.keyboard.press("Enter")


def test_a_user_logs_in_brushes_and_uploads_under_the_sub_path(browser, tmp_path):
    program("nginx")
    unit, log = settings_in("brushline.service", "Environment=", tmp_path), tmp_path / "log"
    (tmp_path / "lib/brushline").mkdir(parents=True)
    add_user(unit, "ada", ",".join(str(UUID(int=7**at % 2**128)) for at in range(50, 250)))
    TABLE.to_csv(tmp_path / "t.csv", index=False)
    layout = tmp_path / "t.yaml"
    layout.write_text("data: {path: t.csv}\nviews: {lines: {type: parallel, axes: [a, b]}}")

    with (
        serving(log, layout, **unit) as (server, port),
        nginx(tmp_path, port) as url,
        browser.new_context(ignore_https_errors=True, reduced_motion="reduce") as context,
    ):
        until(lambda: get(port, "/readyz").status == 200)
        dashboard = DashboardPage(page := context.new_page())
        addresses = []
        page.on("request", lambda request: addresses.append(request.url))
        log_in(page, url.rstrip("/"), "ada")
        expect(dashboard.status).to_contain_text("7 records")
        dashboard.settle()
        dashboard.drag(dashboard.on_axis("a", 0.35), dashboard.on_axis("a", 0.9))
        expect(dashboard.status).to_contain_text(f"{TABLE.a.between(35, 90).sum()} of 7")
        assert {(each["secure"], each["httpOnly"]) for each in context.cookies()} == {(True, True)}
        assert context.request.get(f"{url}metrics").status == 404
        assert "brushline_gesture_seconds_count 0.0" not in get(port, "/metrics").text

        over_a_megabyte = b"a,b\n" + b"%s,1\n" % (b"x" * 2000) * 600
        file = {"name": "mine.csv", "mimeType": "text/csv", "buffer": over_a_megabyte}
        with page.expect_file_chooser() as choosing:
            page.get_by_role("button", name="Open a file").click()
        choosing.value.set_files(file)
        page.get_by_role("dialog").get_by_role("button", name="Open", exact=True).click()
        page.wait_for_url(f"{url}d/**")
        expect(page.locator(".count")).to_contain_text("600 records")
        dashboard.settle()
        assert dashboard.problems == []
        assert [each for each in addresses[1:] if each[:4] == "http" and url not in each] == []

        server.send_signal(signal.SIGTERM)
        assert server.wait(60) == 0
    logged = log.read_text()
    assert "'ada' opened 't'" in logged
    assert not any(each in logged for each in (PASSWORD, "Traceback", "ERROR"))


def test_the_demos_and_a_restricted_dashboard_are_brushed(browser, tmp_path):
    program("nginx")
    unit, log = settings_in("brushline.service", "Environment=", tmp_path), tmp_path / "log"
    (tmp_path / "lib/brushline").mkdir(parents=True)
    add_user(unit, "ada", "finance")
    add_user(unit, "bob", "sales")
    (tmp_path / "data").symlink_to(ROOT / "data")
    site = shutil.copytree(ROOT / "layouts", tmp_path / "site")
    TABLE.to_parquet(site / "pay.parquet")
    (site / "pay.yaml").write_text(
        "data: {path: pay.parquet}\naccess: {groups: [finance]}\n"
        "views: {lines: {type: parallel, axes: [a, b]}}"
    )
    brushes = {
        "flights": (flights().dep_delay, 100, 200),
        "airport": (flights().dep_delay, 100, 200),
        "cars": (pd.read_csv(CARS).mpg, 20, 30),
        "countries": (pd.read_csv(ROOT / "data/countries.csv").year, 1980, 2000),
        "pay": (TABLE.a, 20, 60),
    }

    with (
        serving(log, site, **unit) as (_, port),
        nginx(tmp_path, port) as url,
        browser.new_context(ignore_https_errors=True, reduced_motion="reduce") as adas,
        browser.new_context(ignore_https_errors=True) as bobs,
    ):
        until(lambda: get(port, "/readyz").status == 200)
        log_in(adas.new_page(), f"{url}dashboards", "ada")
        log_in(bobs.new_page(), f"{url}dashboards", "bob")
        for name, (values, low, high) in brushes.items():
            until(lambda name=name: adas.request.get(f"{url}d/{name}").ok)
            dashboard = DashboardPage(adas.new_page())
            dashboard.visit(f"{url}d/{name}")
            if name in ("airport", "countries"):
                dashboard.push("Clear all")
            if name == "airport":
                dashboard.page.get_by_role("tab", name="Look closer").click()
            dashboard.drag(*(dashboard.on_tick(values.name, each) for each in (low, high)))
            expect(dashboard.status).to_contain_text(f"{values.between(low, high).sum():,} of")
            assert dashboard.problems == []
            dashboard.page.close()
        assert bobs.request.get(f"{url}d/cars").ok
        assert bobs.request.get(f"{url}d/pay").status == 404

        for layout in site.glob("*.yaml"):
            layout.unlink()
        until(lambda: "brushline_dashboards 0.0" in get(port, "/metrics").text)
        assert [bobs.request.get(f"{url}d/{name}").status for name in ("pay", "site")] == [404] * 2
    assert "Traceback" not in log.read_text()


def view_as(dashboard, name):
    dashboard.push("View as")
    dashboard.page.get_by_label("User").fill(name)
    dashboard.page.keyboard.press("Enter")
    expect(dashboard.page.get_by_role("region", name="View as")).to_contain_text(f"as {name}")


def test_two_users_brush_their_own_rows_and_an_editor_views_as_one(browser, tmp_path):
    program("nginx")
    unit, log = settings_in("brushline.service", "Environment=", tmp_path), tmp_path / "log"
    (tmp_path / "lib/brushline").mkdir(parents=True)
    for name, group in {"ada": "board", "bob": "home", "cy": "abroad"}.items():
        add_user(unit, name, group)
    (layout := tmp_path / "cars.yaml").write_text(f"data: {{path: {CARS}}}{BY_ORIGIN}")
    cars = pd.read_csv(CARS)
    is_home = cars.origin == "North America"
    own = {"ada": cars, "bob": cars[is_home], "cy": cars[~is_home]}

    def brushed(name):
        return f"{own[name].mpg.between(20, 30).sum()} of {len(own[name])} records"

    with ExitStack() as stack:
        _, port = stack.enter_context(serving(log, layout, **unit))
        url = stack.enter_context(nginx(tmp_path, port))
        until(lambda: get(port, "/readyz").status == 200)
        pages = {}
        for name in own:
            context = browser.new_context(ignore_https_errors=True, reduced_motion="reduce")
            pages[name] = DashboardPage(stack.enter_context(context).new_page())
            log_in(pages[name].page, f"{url}d/cars", name)
            expect(pages[name].status).to_contain_text(f"{len(own[name])} records")
            pages[name].settle()
        for name in "bob", "cy":
            pages[name].drag(*(pages[name].on_tick("mpg", each) for each in (20, 30)))
        for name in "bob", "cy":
            expect(pages[name].status).to_contain_text(brushed(name))
            expect(pages[name].page.get_by_role("button", name="View as")).to_have_count(0)

        ada = pages["ada"]
        pages["bob"].page.wait_for_url("**#v1.*")
        ada.page.goto(pages["bob"].page.url)
        expect(ada.status).to_contain_text(brushed("ada"))
        view_as(ada, "cy")
        expect(ada.status).to_contain_text(brushed("cy"))
        ada.push("Clear all")
        ada.page.get_by_role("button", name="Back to my own view").click()
        expect(ada.status).to_contain_text(brushed("ada"))
        view_as(ada, "bob")
        ada.page.reload()
        expect(ada.page.get_by_role("region", name="View as")).to_contain_text("as bob")
        expect(ada.status).to_contain_text(brushed("bob"))
        assert [each.problems for each in pages.values()] == [[], [], []]
    assert "'ada', viewing as 'cy' with the groups ['abroad'], opened 'cars'" in log.read_text()
    assert "Traceback" not in log.read_text()
