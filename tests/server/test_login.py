"""Passwords, a proxy's header, and the `user` command."""

import io
from argparse import ArgumentParser

import pytest

from dashboard.accounts import read_accounts
from dashboard.cli import main
from dashboard.cli.logins import add_login_flags, login_of
from dashboard.model.errors import UserError
from dashboard.server import Server
from dashboard.server.login.header import HeaderLogin
from dashboard.server.login.passwords import PasswordLogin
from dashboard.server.login.throttle import Throttle
from tests.server.team import PASSWORD, Client, team_server


@pytest.fixture
def server(tmp_path):
    with team_server(tmp_path) as server:
        yield server


def test_users_are_added_listed_changed_and_removed(tmp_path, monkeypatch, capsys):
    file = tmp_path / "users"

    def user(*words, password=PASSWORD):
        monkeypatch.setattr("sys.stdin", io.StringIO(password + "\n"))
        status = main(["user", *words, "--users", str(file), "--password-stdin"])
        return status, "".join(capsys.readouterr())

    user("add", "zoë", "--groups", "sales, finance")
    user("add", "ada")
    assert len({each.hash for each in read_accounts(file).values()}) == 2
    assert (PASSWORD in file.read_text(), file.stat().st_mode & 0o777) == (False, 0o600)
    user("add", "zoë", password="something else")
    assert read_accounts(file)["zoë"].has_password("something else")
    assert user("list") == (0, "ada\nzoë\tsales,finance\n")
    assert "has 5" in user("add", "bob", password="short")[1]
    assert "cannot be a name" in user("add", "a:b")[1]
    assert 'Did you mean "ada"' in user("remove", "adda")[1]
    user("remove", "zoë")
    assert user("list") == (0, "ada\n")


def test_an_unknown_name_looks_like_a_wrong_password(server):
    client = Client(server)
    answers = [client.log_in(name, "a wrong one") for name in ("ada", "eve")]
    assert [each.status_code for each in answers] == [401, 401]
    assert all("The name or the password is wrong" in each.text for each in answers)


def test_after_five_failures_even_the_right_password_waits(server):
    client = Client(server)
    assert [client.log_in("ada", "wrong").status_code for _ in range(6)] == [401] * 5 + [429]
    assert (client.log_in("ada").status_code, client.log_in("bob").status_code) == (429, 303)


def test_the_throttle_counts_by_address_and_by_name_and_forgets():
    now = 0
    throttle = Throttle(lambda: now)
    assert [throttle.attempt(str(n), f"2001:db8::{n}") for n in range(31)] == [0] * 30 + [900]
    assert [throttle.attempt("ada", f"192.0.2.{n}") for n in range(51)] == [0] * 50 + [900]
    now = 901
    for _ in range(60):
        assert throttle.attempt("ada", "192.0.2.1") == 0
        throttle.forgive("ada", "192.0.2.1")


def test_next_stays_on_the_site_and_cookies_within_its_path(tmp_path):
    with team_server(tmp_path, base_path="/bl", proxies=("127.0.0.1",)) as server:
        client = Client(server)
        assert client.get("/d/lunch?a=1").headers["Location"] == (
            "/bl/login?next=%2Fd%2Flunch%3Fa%3D1"
        )
        page = client.get("/login", headers={"Cookie": ""})
        answer = client.log_in("ada", next="/d/lunch?a=1")
        assert answer.headers["Location"] == "/bl/d/lunch?a=1"
        for each in (page, answer):
            flags = set(each.headers["Set-Cookie"].split("; "))
            assert {"HttpOnly", "SameSite=Lax", "Path=/bl"} < flags
        for elsewhere in ("//a.invalid", "/\\a.invalid", "https://a.invalid", "/\t/a", "/%2e./a"):
            assert client.get("/login", params={"next": elsewhere}).headers["Location"] == "/bl/"


def test_cookies_are_secure_behind_tls(tmp_path):
    with team_server(tmp_path, proxies=("127.0.0.1",)) as server:
        client = Client(server)
        client.headers["X-Forwarded-Proto"] = "https"
        for answer in (client.get("/login", headers={"Cookie": ""}), client.log_in("ada")):
            assert "Secure" in answer.headers["Set-Cookie"].split("; ")


def test_logging_out_needs_the_pages_token_and_voids_the_cookie(server):
    ada, copy = Client(server, "ada"), Client(server)
    copy.cookies = dict(ada.cookies)
    assert ada.get("/logout").status_code == 405
    assert ada.ask("POST", "/logout", headers={}).status_code == 403
    assert copy.get("/dashboards").status_code == 200
    ada.ask("POST", "/logout")
    assert copy.get("/dashboards").status_code == 303


def test_a_login_outlasts_a_restart(tmp_path):
    state = tmp_path / "state"
    with team_server(tmp_path, state=state) as server:
        ada = Client(server, "ada")
    with team_server(tmp_path, state=state, port=server.port):
        assert ada.listed() == ["lunch", "payroll"]
    assert (state / "cookie-secret").stat().st_mode & 0o777 == 0o600


def test_a_broken_users_file_lets_nobody_in(server, tmp_path):
    ada = Client(server, "ada")
    (tmp_path / "users").write_text("ada:plain\n")
    assert ada.get("/dashboards").status_code == 303
    with pytest.raises(UserError, match="users:1: not a line of a users file"):
        PasswordLogin(tmp_path / "users")


@pytest.mark.parametrize(("proxy", "status"), [("127.0.0.0/8", 200), ("192.0.2.1", 401)])
def test_a_header_counts_only_from_the_proxys_own_connection(tmp_path, proxy, status):
    with team_server(tmp_path, login=HeaderLogin("X-User", "X-Groups"), proxies=(proxy,)) as server:
        client = Client(server)
        assert client.get("/d/lunch").status_code == 401
        client.headers = {"X-User": "<b>Zoë".encode(), "X-Groups": "a, finance"}
        answer = client.get("/d/payroll", headers={"X-Forwarded-For": "192.0.2.1"})
        assert answer.status_code == status
        assert ("&lt;b&gt;Zoë" in answer.content.decode()) == (status == 200)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--users u --user-header X", "one way to log in"),
        ("--user-header X", "Name the proxy"),
        ("--users no-such-file", "brushline user add"),
        ("--oidc-issuer https://a.invalid", "need each other"),
        ("--oidc-issuer http://a.invalid --oidc-client-id b", "not protected by TLS"),
    ],
)
def test_flags_that_cannot_work_are_refused(flags, message):
    add_login_flags(parser := ArgumentParser())
    with pytest.raises(UserError, match=message):
        Server({}, login=login_of(parser.parse_args(flags.split())))
