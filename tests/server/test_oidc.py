"""OpenID Connect, against a real provider on loopback."""

from urllib.parse import parse_qsl, urlsplit

import pytest
import requests
from joserfc.jwk import RSAKey
from oidc_provider_mock import User, run_server_in_thread

from dashboard.server.login import oidc
from tests.server.team import Client, team_server

USERS = [
    User(sub="1", claims={"email": "di@example.org", "groups": ["finance"]}),
    User(sub="2", claims={"email": "ed@example.org"}),
    User(sub="3", claims={"email": "ada", "email_verified": False}),
]


@pytest.fixture(scope="module")
def issuer():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("AUTHLIB_INSECURE_TRANSPORT", "1")  # for the provider, which has no TLS
        with run_server_in_thread(require_nonce=True, user_claims=USERS) as provider:
            yield f"http://localhost:{provider.server_port}"


@pytest.fixture
def client(issuer, tmp_path):
    with team_server(tmp_path, login=oidc.OidcLogin(issuer, "brushline", "secret")) as server:
        yield Client(server)


def way_back(client, form, **changed):
    """Goes to the provider, and returns the path to which that sends the browser."""
    address = urlsplit(client.ask("POST", "/login?next=/d/lunch").headers["Location"])
    query = dict(parse_qsl(address.query))
    assert (query["code_challenge_method"], len(query["code_challenge"])) == ("S256", 43)
    answer = requests.post(
        address._replace(query="").geturl(),
        form,
        params=query | changed,
        allow_redirects=False,
        timeout=30,
    )
    return answer.headers["Location"].removeprefix(client.server.url[:-1])


@pytest.mark.parametrize(("sub", "listed"), [("1", ["lunch", "payroll"]), ("2", ["lunch"])])
def test_a_user_comes_back_with_name_and_groups(client, sub, listed):
    assert 'href=".././d/lunch"' in client.get(way_back(client, {"sub": sub})).text
    assert client.listed() == listed


@pytest.mark.parametrize(
    ("form", "changed", "status"),
    [
        ({"sub": "1"}, {"state": "another"}, 400),
        ({"sub": "1"}, {"nonce": "another"}, 502),
        ({"sub": "3"}, {}, 502),
    ],
    ids=["state", "nonce", "unverified address"],
)
def test_a_doubtful_answer_logs_nobody_in(client, form, changed, status):
    assert client.get(way_back(client, form, **changed)).status_code == status
    assert client.get("/dashboards").status_code == 303


def test_a_login_cannot_end_in_another_browser(client):
    assert Client(client.server).get(way_back(client, {"sub": "1"})).status_code == 400


def test_a_token_signed_by_another_key_is_refused(client, monkeypatch, caplog):
    fetch, other = oidc._fetch, RSAKey.generate_key(2048).as_dict(private=False)

    def with_other_key(url, **headers):
        answer = fetch(url, **headers)
        for key in answer.get("keys", ()):
            key["n"] = other["n"]
        return answer

    monkeypatch.setattr(oidc, "_fetch", with_other_key)
    assert client.get(way_back(client, {"sub": "1"})).status_code == 502
    assert "BadSignature" in caplog.text
