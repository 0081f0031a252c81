"""Logging in at an OpenID Connect provider, by the authorization code flow with PKCE."""

import json
import logging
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

from dashboard.layout.sections.access import People
from dashboard.model.errors import UserError
from dashboard.server.identity import Identity, user
from dashboard.server.login.method import Attempt, NotAllowedError, ProviderLogin, Voucher
from dashboard.server.login.rechecks import Rechecks
from dashboard.server.login.trust import VERIFIABLE, Claims, Issuer
from dashboard.server.setup import Setup
from dashboard.server.site import is_loopback

log = logging.getLogger(__name__)

# Short, since a provider that gives no refresh token is not asked again while a ticket lasts.
_TICKET_SECONDS = 12 * 3600
_PATIENCE_SECONDS = 10
_CLOCK_SKEW_SECONDS = 60
_ALGORITHMS = [f"{kind}{bits}" for kind in ("RS", "PS", "ES") for bits in (256, 384, 512)]
_FAILURES = OSError, ValueError, KeyError, TypeError, AuthlibBaseError, JoseError


@dataclass
class OidcLogin(ProviderLogin):
    """Settings and keys are fetched for each login, so the provider may change them at any time.

    `allowed` says which of the provider's users get in; without it, all do.
    """

    issuer: str
    client_id: str
    client_secret: str | None = field(default=None, repr=False)
    scopes: str = "openid email profile"
    name_claim: str = "email"
    groups_claim: str = "groups"
    allowed: People | None = None
    allows_anyone: bool = False
    has_managed_names: bool = False

    def __post_init__(self) -> None:
        self._known = Issuer(_protected(self.issuer))
        self._known.check_audience(bool(self.allowed or self.allows_anyone))
        self._known.check_claims(self.name_claim, self.groups_claim, self.has_managed_names)

    def start(self, setup: Setup) -> None:
        super().start(setup)
        self._rechecks = Rechecks(self.tickets, self._renew)

    def identify(self, request: HTTPServerRequest, ticket: str | None) -> Identity | None:
        holder = self.tickets.holder(ticket)
        if not (ticket and holder and holder.logged_in_by(self._proof)):
            return None
        self._rechecks.start_if_due(ticket, holder.name)
        visitor = user(holder.name, holder.groups)
        return visitor if self._allows(visitor) else None

    def standing(
        self, request: HTTPServerRequest, ticket: str | None, visitor: Identity
    ) -> list[Identity] | None:
        standing = super().standing(request, ticket, visitor)
        return None if ticket and self._rechecks.is_in_doubt(ticket) else standing

    def ticket_for(self, voucher: Voucher) -> str:
        visitor = voucher.visitor
        ticket = self.tickets.issue(visitor.name or "", (), self._proof, _TICKET_SECONDS)
        self.tickets.update(ticket, visitor.groups, voucher.grant)
        self._rechecks.postpone(ticket)
        return ticket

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

    def redeem(self, attempt: Attempt, code: str) -> Voucher:
        try:
            provider = self._discover()
            asked = {"code": code, "code_verifier": attempt.verifier}
            tokens = self._tokens(provider, attempt, grant_type="authorization_code", **asked)
            signed = self._verified(tokens["id_token"], provider, "nonce", attempt.nonce)
            try:
                claims = self._completed(signed, provider, tokens)
            except OSError as error:
                if self._lacks_name(signed):
                    raise
                claims, name = signed, _claim(signed, self.name_claim)
                log.warning("%r gets no groups, as the user info failed: %r", name, error)
        except _FAILURES as error:
            raise UserError(f"the answer of {self.issuer} was refused: {error!r}") from None
        visitor = self._visitor(claims)
        self._warn_of_missing_groups(visitor.name, claims)
        if not self._allows(visitor):
            raise NotAllowedError(
                f"{visitor.name!r} matches no --oidc-allow-user or --oidc-allow-group."
            )
        return Voucher(visitor, _grant(tokens.get("refresh_token"), signed))

    def _renew(self, grant: str) -> Voucher | None:
        refresh, signed = json.loads(grant)
        try:
            provider = self._discover()
            tokens = self._tokens(provider, None, grant_type="refresh_token", refresh_token=refresh)
            if "id_token" in tokens:
                signed = self._verified(tokens["id_token"], provider, "sub", signed["sub"])
            claims = self._completed(signed, provider, tokens)
        except _FAILURES as error:
            if getattr(error, "error", None) == "invalid_grant":
                return None
            raise UserError(f"{self.issuer} gave no usable answer: {error!r}") from None
        try:
            visitor = self._visitor(claims)
        except UserError:
            return None
        return Voucher(visitor, _grant(tokens.get("refresh_token") or refresh, signed))

    def _allows(self, visitor: Identity) -> bool:
        return self.allowed is None or self.allowed.names(visitor.name, visitor.groups)

    def _visitor(self, claims: Claims) -> Identity:
        name, groups = _claim(claims, self.name_claim), _claim(claims, self.groups_claim)
        if not (name and isinstance(name, str)):
            raise UserError(
                f'the provider sent no claim "{self.name_claim}". '
                "Check --oidc-name-claim and --oidc-scopes."
            )
        self._known.check_verified(self.name_claim, claims)
        listed = groups if isinstance(groups, list) else [groups]
        return user(name, (each for each in listed if isinstance(each, str)))

    def _warn_of_missing_groups(self, name: str | None, claims: Claims) -> None:
        groups = _claim(claims, self.groups_claim)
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

    @property
    def _proof(self) -> str:
        """A ticket that does not say that its address was verified lets nobody in."""
        verified = " verified" if self.name_claim in VERIFIABLE else ""
        return f"{self.issuer} {self.client_id} {self.name_claim}{verified}"

    def _tokens(self, provider: Claims, attempt: Attempt | None, **asked: str) -> Claims:
        with self._client(provider, attempt) as client:
            auth = None
            if client.token_endpoint_auth_method == "client_secret_basic":  # RFC 6749, 2.3.1
                auth = tuple(
                    quote(each or "", safe="") for each in (self.client_id, self.client_secret)
                )
            return client.fetch_token(_protected(provider["token_endpoint"]), auth=auth, **asked)

    def _lacks_name(self, claims: Claims) -> bool:
        is_unproven = self.name_claim in VERIFIABLE and f"{self.name_claim}_verified" not in claims
        return is_unproven or _claim(claims, self.name_claim) is None

    def _completed(self, signed: Claims, provider: Claims, tokens: Claims) -> Claims:
        """The ID token's claims, and from the user info those that it lacks."""
        is_lacking = self._lacks_name(signed) or _claim(signed, self.groups_claim) is None
        if not (is_lacking and "userinfo_endpoint" in provider):
            return signed
        bearer = f"Bearer {tokens['access_token']}"
        more = _fetch(provider["userinfo_endpoint"], Authorization=bearer)
        if more["sub"] != signed["sub"]:
            raise ValueError("the user's details are someone else's")
        claims = {**more, **signed}
        for claim in VERIFIABLE:  # a mark counts only for the address that it came with
            mark = f"{claim}_verified"
            marks = (it for it in (signed, more) if it.get(claim) == claims.get(claim))
            claims[mark] = next((it[mark] for it in marks if mark in it), None)
        return claims

    def _verified(self, id_token: str, provider: Claims, claim: str, expected: str) -> Claims:
        """`claim` ties the token to the request that it answers."""
        keys = KeySet.import_key_set(_fetch(provider["jwks_uri"]))
        claims = jwt.decode(id_token, keys, _ALGORITHMS).claims
        is_shared = claims.get("aud") not in (self.client_id, [self.client_id])
        rules: dict[str, Any] = {
            "iss": {"essential": True, "value": provider["issuer"]},
            "aud": {"essential": True, "value": self.client_id},
            "azp": {"essential": is_shared, "value": self.client_id},
            "sub": {"essential": True},
            "exp": {"essential": True},
        }
        rules[claim] = {"essential": True, "value": expected}
        jwt.JWTClaimsRegistry(leeway=_CLOCK_SKEW_SECONDS, **rules).validate(claims)
        return claims

    def _discover(self) -> Any:
        issuer = self.issuer.rstrip("/")
        provider = _fetch(f"{issuer}/.well-known/openid-configuration")
        if str(provider["issuer"]).rstrip("/") != issuer:
            raise ValueError(f"it calls itself {provider['issuer']}. Give that as --oidc-issuer")
        return provider

    def _client(self, provider: Claims, attempt: Attempt | None) -> Any:
        offered = provider.get("token_endpoint_auth_methods_supported") or ["client_secret_basic"]
        method = "client_secret_basic" if "client_secret_basic" in offered else "client_secret_post"
        # Entra gives a refresh token only for this scope, which other providers may refuse.
        scopes = [
            "openid",
            *self.scopes.split(),
            *(["offline_access"] if self._known.is_entra else []),
        ]
        return OAuth2Session(
            self.client_id,
            self.client_secret,
            token_endpoint_auth_method=method if self.client_secret else "none",
            scope=" ".join(dict.fromkeys(scopes)) if attempt else None,
            redirect_uri=attempt.callback if attempt else None,
            code_challenge_method="S256",
            default_timeout=_PATIENCE_SECONDS,
        )


def _grant(refresh_token: str | None, signed: Claims) -> str | None:
    """The claims go with it, as a provider need not send a new ID token."""
    return json.dumps([refresh_token, signed]) if refresh_token else None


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
