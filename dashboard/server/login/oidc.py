"""Logging in at an OpenID Connect provider, by the authorization code flow with PKCE."""

import logging
import re
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import quote, urlsplit

import requests
from authlib.common.errors import AuthlibBaseError  # type: ignore[import-untyped]
from authlib.integrations.requests_client import OAuth2Session  # type: ignore[import-untyped]
from joserfc import jwt
from joserfc.errors import JoseError
from joserfc.jwk import KeySet
from tornado.httputil import HTTPServerRequest

from dashboard.model.errors import UserError
from dashboard.server.identity import Identity, user
from dashboard.server.login.method import Attempt, ProviderLogin
from dashboard.server.site import is_loopback

log = logging.getLogger(__name__)

_ENTRA = re.compile(r"(^|\.)(microsoftonline\.(com|us|cn)|windows\.net|ciamlogin\.com)$")
_CHANGEABLE = "email", "preferred_username", "upn", "unique_name"
# Short, since the provider is not asked again while a ticket lasts.
_TICKET_SECONDS = 12 * 3600
_PATIENCE_SECONDS = 10
_CLOCK_SKEW_SECONDS = 60
_ALGORITHMS = [f"{kind}{bits}" for kind in ("RS", "PS", "ES") for bits in (256, 384, 512)]
_FAILURES = OSError, ValueError, KeyError, TypeError, AuthlibBaseError, JoseError


@dataclass
class OidcLogin(ProviderLogin):
    """Settings and keys are fetched for each login, so the provider may change them at any time."""

    issuer: str
    client_id: str
    client_secret: str | None = field(default=None, repr=False)
    scopes: str = "openid email profile"
    name_claim: str = "email"
    groups_claim: str = "groups"

    def __post_init__(self) -> None:
        _protected(self.issuer)
        host = urlsplit(self.issuer).hostname or ""
        if _ENTRA.search(host) and self.name_claim in _CHANGEABLE:
            log.warning(
                'Entra\'s claim "%s" can be changed and reused, so it must not decide access. '
                "Give --oidc-name-claim oid.",
                self.name_claim,
            )

    def identify(self, request: HTTPServerRequest, ticket: str | None) -> Identity | None:
        holder = self.tickets.holder(ticket)
        if holder and holder.logged_in_by(self._proof):
            return user(holder.name, holder.groups)
        return None

    def ticket_for(self, visitor: Identity) -> str:
        return self.tickets.issue(visitor.name or "", visitor.groups, self._proof, _TICKET_SECONDS)

    def address_for(self, attempt: Attempt) -> str:
        try:
            provider = self._discover()
            with self._client(provider, attempt) as client:
                address, _ = client.create_authorization_url(
                    _protected(provider["authorization_endpoint"]),
                    state=attempt.state,
                    nonce=attempt.nonce,
                    code_verifier=attempt.verifier,
                )
        except _FAILURES as error:
            raise UserError(f"{self.issuer} gave no settings: {error!r}") from None
        return str(address)

    def redeem(self, attempt: Attempt, code: str) -> Identity:
        try:
            claims = self._claims(attempt, code)
        except _FAILURES as error:
            raise UserError(f"the answer of {self.issuer} was refused: {error!r}") from None
        name, groups = _claim(claims, self.name_claim), _claim(claims, self.groups_claim)
        if not (name and isinstance(name, str)):
            raise UserError(
                f'the provider sent no claim "{self.name_claim}". '
                "Check --oidc-name-claim and --oidc-scopes."
            )
        if self.name_claim == "email" and claims.get("email_verified") in (False, "false"):
            raise UserError(f"the provider has not verified the address {name!r}.")
        if groups is None and (
            claims.get("hasgroups") or _claim(claims, f"_claim_names.{self.groups_claim}")
        ):
            log.error(
                "%r is in too many groups for the provider to send, and so gets none. "
                "Have it send only this application's groups, or use roles.",
                name,
            )
        elif groups is None and self.groups_claim != "groups":
            log.warning('The provider sent no claim "%s" for %r', self.groups_claim, name)
        listed = groups if isinstance(groups, list) else [groups]
        return user(name, (each for each in listed if isinstance(each, str)))

    @property
    def _proof(self) -> str:
        return f"{self.issuer} {self.client_id} {self.name_claim}"

    def _claims(self, attempt: Attempt, code: str) -> dict[str, Any]:
        provider = self._discover()
        with self._client(provider, attempt) as client:
            auth = None
            if client.token_endpoint_auth_method == "client_secret_basic":  # RFC 6749, 2.3.1
                auth = tuple(
                    quote(each or "", safe="") for each in (self.client_id, self.client_secret)
                )
            tokens = client.fetch_token(
                _protected(provider["token_endpoint"]),
                auth=auth,
                code=code,
                code_verifier=attempt.verifier,
            )
        claims = self._verified(tokens["id_token"], provider, attempt.nonce)
        name, groups = (_claim(claims, each) for each in (self.name_claim, self.groups_claim))
        if None in (name, groups) and "userinfo_endpoint" in provider:
            try:
                bearer = f"Bearer {tokens['access_token']}"
                more = _fetch(provider["userinfo_endpoint"], Authorization=bearer)
            except _FAILURES as error:
                if name is None:
                    raise
                log.warning("%r gets no groups, as the user info failed: %r", name, error)
                return claims
            if more["sub"] != claims["sub"]:
                raise ValueError("the user's details are someone else's")
            claims = {**more, **claims}
        return claims

    def _verified(self, id_token: str, provider: dict[str, Any], nonce: str) -> dict[str, Any]:
        keys = KeySet.import_key_set(_fetch(provider["jwks_uri"]))
        claims = jwt.decode(id_token, keys, _ALGORITHMS).claims
        jwt.JWTClaimsRegistry(
            leeway=_CLOCK_SKEW_SECONDS,
            iss={"essential": True, "value": provider["issuer"]},
            aud={"essential": True, "value": self.client_id},
            azp={"value": self.client_id},
            nonce={"essential": True, "value": nonce},
            sub={"essential": True},
            exp={"essential": True},
        ).validate(claims)
        return claims

    def _discover(self) -> Any:
        issuer = self.issuer.rstrip("/")
        provider = _fetch(f"{issuer}/.well-known/openid-configuration")
        if str(provider["issuer"]).rstrip("/") != issuer:
            raise ValueError(f"it calls itself {provider['issuer']}. Give that as --oidc-issuer")
        return provider

    def _client(self, provider: dict[str, Any], attempt: Attempt) -> Any:
        offered = provider.get("token_endpoint_auth_methods_supported") or ["client_secret_basic"]
        method = "client_secret_basic" if "client_secret_basic" in offered else "client_secret_post"
        return OAuth2Session(
            self.client_id,
            self.client_secret,
            token_endpoint_auth_method=method if self.client_secret else "none",
            scope=" ".join(dict.fromkeys(["openid", *self.scopes.split()])),
            redirect_uri=attempt.callback,
            code_challenge_method="S256",
            default_timeout=_PATIENCE_SECONDS,
        )


def _claim(claims: Any, name: str) -> Any:
    """Dots lead into a nested claim, unless they are part of its name, as in an address."""
    if not isinstance(claims, dict):
        return None
    if name in claims:
        return claims[name]
    outer = (key for key in claims if name.startswith(f"{key}."))
    return next((_claim(claims[key], name[len(key) + 1 :]) for key in outer), None)


def _fetch(url: str, **headers: str) -> Any:
    response = requests.get(_protected(url), headers=headers, timeout=_PATIENCE_SECONDS)
    response.raise_for_status()
    return response.json()


def _protected(url: str) -> str:
    parts = urlsplit(url)
    if parts.scheme == "https" or (parts.scheme == "http" and is_loopback(parts.hostname or "")):
        return url
    raise UserError(f'"{url}" is not protected by TLS. Give the provider\'s https:// address.')
