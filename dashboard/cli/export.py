"""Write the active records to a file."""

import argparse

OPERANDS = ""


def configure(parser: argparse.ArgumentParser) -> None: ...


def run(given: argparse.Namespace) -> None: ...
