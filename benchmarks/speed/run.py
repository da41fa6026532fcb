"""Time earnotch beside its yardsticks: python benchmarks/speed/run.py [--cities 100] [--repeats 3]."""

import argparse
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

import national
import polars as pl
import psutil

HERE = Path(__file__).parent
EARNOTCH = (sys.executable, "-m", "earnotch")


@dataclass(frozen=True)
class Measure:
    seconds: float
    megabytes: float
    output: str


def measure(*command: object) -> Measure:
    """Memory is the largest sum over the process and its children, Prefect's server included."""
    with tempfile.TemporaryFile("w+") as output:
        started, peak = time.perf_counter(), 0
        process = psutil.Popen([str(part) for part in command], stdout=output, stderr=subprocess.DEVNULL)
        while True:
            try:
                status = process.wait(0.01 if time.perf_counter() - started < 1 else 0.1)
                break
            except psutil.TimeoutExpired:
                peak = max(peak, _resident(process))
        seconds = time.perf_counter() - started
        if status:
            raise SystemExit(f"{command} ended with status {status}")
        output.seek(0)
        return Measure(seconds, peak / 1e6, output.read())


def _resident(process: psutil.Process) -> int:
    try:
        return sum(member.memory_info().rss for member in (process, *process.children(recursive=True)))
    except psutil.Error:
        return 0


def scale(folder: Path, cities: int) -> Iterator[tuple[str, float]]:
    root = folder / f"national-{cities}"
    national.write_history(root, cities)
    for name, script in (("DuckDB floor", "floor.py"), ("pandas script", "analyst.py")):
        found = measure(sys.executable, HERE / script, root)
        yield f"{cities} cities: {name} (s)", float(found.output)
        yield f"{cities} cities: {name} (MB)", found.megabytes
    first = measure(*EARNOTCH, "run", root, "--month", national.LAST_MONTH, "--no-report")
    yield f"{cities} cities: first run (s)", first.seconds
    yield f"{cities} cities: first run (MB)", first.megabytes
    require_agreement(root)
    national.write_next_month(root, cities)
    time.sleep(1)  # A run waits that long for a new file to settle.
    more = measure(*EARNOTCH, "run", root, "--month", national.NEXT_MONTH, "--no-report")
    yield f"{cities} cities: one more month (s)", more.seconds
    shutil.rmtree(root)


def require_agreement(root: Path) -> None:
    ours = pl.read_csv(root / "out" / national.LAST_MONTH / "estimates.csv", infer_schema_length=None)
    theirs = pl.read_csv(root / "analyst.csv").filter(pl.col("estimate") > 0)
    both = theirs.join(ours.filter(group="all"), on=["city", "zone", "month"], how="left")
    gap = (both["estimate_right"] / both["estimate"] - 1).abs().fill_null(1).max()
    if gap > 1e-6:
        raise SystemExit(f"The pandas script and earnotch differ by up to {gap:.2%}")


def small_things(folder: Path) -> Iterator[tuple[str, float]]:
    yield "--help (s)", measure(*EARNOTCH, "--help").seconds
    yield "calc chapman (s)", measure(*EARNOTCH, "calc", "chapman", "--marked=20", "--seen=28", "--resighted=9").seconds
    yield "trivial Prefect flow (s)", measure(sys.executable, HERE / "trivial_flow.py").seconds
    one = folder / "one-row"
    measure(*EARNOTCH, "init", one)
    (one / "inbox" / "releases" / "one.csv").write_text("date,count\n2024-12-01,1\n")
    time.sleep(1)
    yield "start-up: a run on one row (s)", measure(*EARNOTCH, "run", one, "--month=2024-12", "--no-report").seconds
    demo = folder / "demo"
    measure(*EARNOTCH, "demo", demo, "--no-report")
    again = ("run", demo, "--month", next((demo / "out").iterdir()).name)
    without = measure(*EARNOTCH, *again, "--no-report").seconds
    yield "both reports and the workbook for ten zones (s)", measure(*EARNOTCH, *again).seconds - without
    shutil.rmtree(one)
    shutil.rmtree(demo)


def rendering(folder: Path, cities: int) -> Iterator[tuple[str, float]]:
    root = folder / "rendering"
    national.write_history(root, cities)
    settings = (root / "earnotch.toml").read_text()
    run = (*EARNOTCH, "run", root, "--month", national.LAST_MONTH)
    measure(*run, "--no-report")
    for processes in (1, 2):
        (root / "earnotch.toml").write_text(f"{settings}[workers]\nprocesses = {processes}\n")
        shutil.rmtree(root / "out")
        yield f"{cities} cities: run with reports, processes = {processes} (s)", measure(*run).seconds
    shutil.rmtree(root)


def ratios(found: dict[str, float], cities: int) -> dict[str, float]:
    """Within one round, as a shared machine's speed drifts from one round to the next."""

    def net(name: str, size: int = cities) -> float:
        return found[f"{size} cities: {name} (s)"] - found["start-up: a run on one row (s)"]

    return {
        "first run / DuckDB floor": net("first run") / found[f"{cities} cities: DuckDB floor (s)"],
        "first run / pandas script": net("first run") / found[f"{cities} cities: pandas script (s)"],
        "one more month / first run": net("one more month") / net("first run"),
        "first run / that on a tenth of the data": net("first run") / net("first run", cities // 10),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cities", type=int, default=100)
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    figures = defaultdict(list)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        os.environ.update(
            PREFECT_HOME=str(folder / "prefect"), PREFECT_SERVER_ANALYTICS_ENABLED="false", DO_NOT_TRACK="1"
        )
        measure(sys.executable, HERE / "trivial_flow.py")  # Its first run also creates Prefect's database.
        for _ in range(options.repeats):
            tenth = options.cities // 10
            parts = small_things(folder), scale(folder, tenth), scale(folder, options.cities), rendering(folder, tenth)
            found = dict(chain(*parts))
            for label, value in (found | ratios(found, options.cities)).items():
                figures[label].append(value)
    print(f"{'Median (least to most)':>85}")
    for label, values in figures.items():
        print(f"{label:<55}{statistics.median(values):>10.2f}  ({min(values):.2f} to {max(values):.2f})")


if __name__ == "__main__":
    main()
