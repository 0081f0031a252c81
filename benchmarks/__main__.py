"""Run the benchmarks, print their table or JSON, and exit with 1 if a target is missed."""

import argparse
import json
import platform
import sys
from dataclasses import asdict, dataclass

from benchmarks import tables
from benchmarks.brush import Result, Timing, measure
from dashboard.engine.threads import CORES
from dashboard.views.parallel.raster import warm_up

MILLION = 1_000_000
LEAST_SPEEDUP = {MILLION: 25, 10 * MILLION: 60}
MOST_COLOR_COST = 3

# Each is the data, its rows, raster pixels per CSS pixel, and repetitions.
QUICK = [(tables.clustered, MILLION, 1, 9)]
FULL = [
    (tables.clustered, MILLION, 1, 21),
    (tables.clustered, MILLION, 2, 9),
    (tables.uniform, MILLION, 1, 9),
    (tables.uniform, MILLION, 2, 5),
    (tables.clustered, 10 * MILLION, 1, 5),
]

_LINE = "{:<10} {:>10} {:>11} {:>15} {:>15} {:>17} {:>9} {:>12}"


@dataclass(frozen=True)
class Target:
    name: str
    measured: float
    met: bool


def main() -> int:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("--quick", action="store_true", help="only 1M clustered rows")
    parser.add_argument("--json", action="store_true", help="print JSON instead of a table")
    options = parser.parse_args()
    warm_up()
    if not options.json:
        print(f"A new brush keeps 30% of the rows, on 10 axes and {CORES} cores. Median (p95) ms.")
        titles = "data", "rows", "canvas", "plain", "coloured", "Datashader", "speed-up"
        print(_LINE.format(*titles, "colour cost"), flush=True)
    results, targets = [], []
    for table, rows, sharpness, repeats in QUICK if options.quick else FULL:
        result = measure(table.__name__, table(rows), sharpness, repeats)
        results.append(
            asdict(result) | {"speedup": result.speedup, "color_cost": result.color_cost}
        )
        if table is tables.clustered and sharpness == 1:
            targets += _targets(result)
        if not options.json:
            print(_line(result), flush=True)
    if options.json:
        machine = {"cores": CORES, "platform": platform.platform()}
        report = {"machine": machine, "results": results, "targets": list(map(asdict, targets))}
        print(json.dumps(report, indent=2))
    else:
        for target in targets:
            print(f"{'met' if target.met else 'MISSED':<7}{target.name}: {target.measured:.1f}")
    return 0 if all(target.met for target in targets) else 1


def _targets(result: Result) -> list[Target]:
    rows, least = f"{result.rows:,} rows", LEAST_SPEEDUP[result.rows]
    speedup, cost = result.speedup, result.color_cost
    return [
        Target(f"{rows}, speed-up of at least {least}", speedup, speedup >= least),
        Target(f"{rows}, colour cost of at most {MOST_COLOR_COST}", cost, cost <= MOST_COLOR_COST),
    ]


def _line(result: Result) -> str:
    times = map(_milliseconds, (result.plain, result.colored, result.datashader))
    ratios = f"{result.speedup:.0f}x", f"{result.color_cost:.1f}x"
    return _LINE.format(result.data, f"{result.rows:,}", result.canvas, *times, *ratios)


def _milliseconds(timing: Timing) -> str:
    return f"{timing.median_ms:.1f} ({timing.p95_ms:.1f})"


if __name__ == "__main__":
    sys.exit(main())
