"""Draw one view as SVG or PNG."""

import argparse

OPERANDS = ""


def configure(parser: argparse.ArgumentParser) -> None: ...


def run(given: argparse.Namespace) -> None: ...
