"""Run the benchmarks, print their table or JSON, and exit with 1 if a target is missed."""

import argparse
import json
import platform
import sys
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from importlib import import_module

from benchmarks.results import Measure, Timing
from dashboard.engine.threads import CORES

# Each is a module of this package with a function `measures(quick)`.
SUITES = (
    "brush",
    "memory",
    "loading",
    "linked",
    "marks",
    "panels",
    "pivots",
    "network",
    "start",
    "columns",
    "queries",
    "dragging",
    "load",
    "team",
    "scopes",
    "cluster",
)

_LINE = "{:<34} {:<9} {:>11} {:>17} {:>19} {:>8} {:<28} {}"


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("suites", nargs="*", help=f"any of {', '.join(SUITES)}; all by default")
    parser.add_argument("--quick", action="store_true", help="fewer rows and repetitions")
    parser.add_argument("--json", action="store_true", help="print JSON instead of a table")
    options = parser.parse_args(arguments)
    if unknown := [name for name in options.suites if name not in SUITES]:
        parser.error(f"there is no suite {unknown[0]!r}: choose from {', '.join(SUITES)}")
    report = _print_json if options.json else _print_table
    measures = report(_run(options.suites or SUITES, options.quick))
    return int(any(measure.met is False for measure in measures))


def _run(suites: Sequence[str], quick: bool) -> Iterator[Measure]:
    for suite in suites:
        yield from import_module(f"benchmarks.{suite}").measures(quick)


def _print_json(running: Iterator[Measure]) -> list[Measure]:
    measures = list(running)
    machine = {"cores": CORES, "platform": platform.platform()}
    results = [asdict(measure) | {"met": measure.met} for measure in measures]
    print(json.dumps({"machine": machine, "measures": results}, indent=2))
    return measures


def _print_table(running: Iterator[Measure]) -> list[Measure]:
    print(f"{CORES} cores. Times are the median (95th percentile) in milliseconds.")
    print(_LINE.format("measure", "data", "rows", "Brushline", "baseline", "result", "", "target"))
    measures = []
    for measure in running:
        measures.append(measure)
        print(_line(measure), flush=True)
    return measures


def _line(measure: Measure) -> str:
    verdict = ""
    if target := measure.target:
        verdict = f"{target.side} {target.limit:g}: {'met' if measure.met else 'MISSED'}"
    subject = measure.name, measure.data, f"{measure.rows:,}"
    times = _milliseconds(measure.ours), _milliseconds(measure.baseline)
    value = f"{measure.value:,.{2 if measure.value < 10 else 0}f}"
    return _LINE.format(*subject, *times, value, measure.unit, verdict).rstrip()


def _milliseconds(timing: Timing | None) -> str:
    return f"{timing.median:.1f} ({timing.p95:.1f})" if timing else ""


if __name__ == "__main__":
    sys.exit(main())
