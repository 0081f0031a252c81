"""Add, list and remove the users who may log in."""

import argparse
import os
import sys
from getpass import getpass
from pathlib import Path

from dashboard.accounts import Account, checked_name, read_accounts, write_accounts
from dashboard.model.errors import UserError, did_you_mean

OPERANDS = "{add NAME | list | remove NAME} --users FILE [options]"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "action",
        choices=["add", "list", "remove"],
        help="Adding a user again sets a new password.",
    )
    parser.add_argument("name", nargs="?", metavar="NAME", help="Whom to add or remove.")
    usual = os.environ.get("BRUSHLINE_USERS") or None
    parser.add_argument(
        "--users",
        type=Path,
        default=usual,
        required=not usual,
        metavar="FILE",
        help="The users file; `add` makes it.",
    )
    parser.add_argument(
        "--groups",
        metavar="A,B",
        help="The user's groups, for a layout's `access`. By default they stay as they are.",
    )
    parser.add_argument(
        "--password-stdin", action="store_true", help="Read the password from standard input."
    )


def run(given: argparse.Namespace) -> None:
    if given.action == "list":
        for name, account in sorted(read_accounts(given.users).items()):
            print(f"{name}\t{','.join(account.groups)}".rstrip())
    elif given.name is None:
        raise UserError(f"a name is missing. Write: brushline user {given.action} NAME")
    elif given.action == "add":
        _add(given)
    else:
        _remove(given.name, given.users)


def _add(given: argparse.Namespace) -> None:
    name, password = checked_name(given.name), _password(given.password_stdin)
    accounts = read_accounts(given.users) if given.users.exists() else {}
    old = accounts.get(name)
    if given.groups is None:
        groups = list(old.groups) if old else []
    else:
        groups = [each.strip() for each in given.groups.split(",") if each.strip()]
    write_accounts(given.users, {**accounts, name: Account.of(password, groups)})
    print(f"Changed the password of {name}." if old else f"Added {name}.")


def _remove(name: str, path: Path) -> None:
    accounts = read_accounts(path)
    if accounts.pop(name, None) is None:
        raise UserError(f'{path}: no user "{name}". {did_you_mean(name, accounts)}')
    write_accounts(path, accounts)
    print(f"Removed {name}.")


def _password(from_stdin: bool) -> str:
    if from_stdin:
        return sys.stdin.readline().rstrip("\r\n")
    if not sys.stdin.isatty():
        raise UserError("there is no terminal to ask for the password. Add --password-stdin.")
    password = getpass("Password: ")
    if password != getpass("Once more: "):
        raise UserError("the two passwords differ. Try again.")
    return password
