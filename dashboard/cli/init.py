"""Print a commented starter layout."""

import argparse

OPERANDS = ""


def configure(parser: argparse.ArgumentParser) -> None: ...


def run(given: argparse.Namespace) -> None: ...
