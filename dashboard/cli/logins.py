import argparse
from typing import Any


def add_login_flags(parser: argparse.ArgumentParser) -> None: ...


def login_of(given: argparse.Namespace) -> Any: ...
