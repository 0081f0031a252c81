"""The flags that choose how visitors log in."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from dashboard.model.errors import UserError

if TYPE_CHECKING:
    from dashboard.server.login import Login


def add_login_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("login, by one of --users, --oidc-issuer, --user-header")
    group.add_argument(
        "--users", type=Path, metavar="FILE", help="A file made by `brushline user add`."
    )
    for flag, value, default, meaning in (
        ("--oidc-issuer", "URL", None, "The OpenID Connect provider."),
        ("--oidc-client-id", "ID", None, "What the provider calls this server."),
        ("--oidc-client-secret", "SECRET", None, "Best given in the environment."),
        ("--oidc-scopes", "WORDS", "openid email profile", "What to ask the provider for."),
        ("--oidc-name-claim", "CLAIM", "email", "The claim that names a user."),
        ("--oidc-groups-claim", "CLAIM", "groups", "The claim that lists a user's groups."),
        ("--user-header", "HEADER", None, "The header in which --proxy names the user."),
        ("--groups-header", "HEADER", None, "The one in which it lists groups, with commas."),
    ):
        usual = f' By default "{default}".' if default else ""
        group.add_argument(flag, metavar=value, default=default, help=meaning + usual)
    for flag, value, meaning in (
        ("--oidc-allow-user", "NAME", "A user to let in, and no others. Repeat it for each."),
        ("--oidc-allow-group", "GROUP", "Likewise, a group whose members are let in."),
    ):
        group.add_argument(flag, action="append", default=[], metavar=value, help=meaning)
    for flag, meaning in (
        ("--oidc-allow-anyone", "Let in all whom a public provider, such as Google, accepts."),
        ("--oidc-managed-names", "Only the provider's administrators can set the name claim."),
    ):
        group.add_argument(flag, action="store_true", help=meaning)


def login_of(given: argparse.Namespace) -> Login | None:
    from dashboard.layout.sections.access import People
    from dashboard.server.login.header import HeaderLogin
    from dashboard.server.login.passwords import PasswordLogin

    if sum(map(bool, (given.users, given.oidc_issuer, given.user_header))) > 1:
        raise UserError("there is one way to log in. Give --users, --oidc-issuer or --user-header.")
    if given.groups_header and not given.user_header:
        raise UserError("--groups-header needs --user-header. Add it.")
    if bool(given.oidc_issuer) != bool(given.oidc_client_id):
        raise UserError("--oidc-issuer and --oidc-client-id need each other. Give both.")
    users, groups = tuple(given.oidc_allow_user), tuple(given.oidc_allow_group)
    allowed = People(users, groups) if users or groups else None
    if allowed and not given.oidc_issuer:
        raise UserError("--oidc-allow-user and --oidc-allow-group need --oidc-issuer. Add it.")
    if allowed and given.oidc_allow_anyone:
        raise UserError("--oidc-allow-anyone contradicts a list of users or groups. Give one.")
    if given.users:
        return PasswordLogin(given.users)
    if given.user_header:
        return HeaderLogin(given.user_header, given.groups_header)
    if given.oidc_issuer:
        from dashboard.server.login.oidc import OidcLogin

        return OidcLogin(
            given.oidc_issuer,
            given.oidc_client_id,
            given.oidc_client_secret,
            given.oidc_scopes,
            given.oidc_name_claim,
            given.oidc_groups_claim,
            allowed,
            given.oidc_allow_anyone,
            given.oidc_managed_names,
        )
    return None
