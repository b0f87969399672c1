"""The gain from a second job on a viability sweep, as whole commands."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import simulator
from benchmarks.timing import seconds, show
from simulator.parallel import available_cores

REPEATS = 3
SWEEP = {
    "kind": "sweep",
    "study": "rts_viability",
    "vary": {
        "price_cap.rule": ["fixed", "acer_2023", "acer_2017"],
        "candidates.ocgt.hurdle_premium": {"from": "2%", "to": "9.5%", "step": "0.5%"},
    },
}
# A sweep of about a minute, and one so short that loading the workers is a good part of it.
SIZES = {192: {"seeds": [1, 2, 3, 4]}, 48: {}}


def command_seconds(folder: Path, jobs: int) -> float:
    command = [sys.executable, "-m", "simulator", "run", "sweep.yaml", "--jobs", str(jobs), "--out", str(jobs)]
    return seconds(lambda: subprocess.run(command, cwd=folder, check=True, capture_output=True), 1, warm_up=False)


def main(folder: Path) -> None:
    simulator.run("rts_viability", {"monte_carlo_years": 20})  # compiles
    for runs, more_keys in SIZES.items():
        (folder / "sweep.yaml").write_text(json.dumps(SWEEP | more_keys))
        pairs = [[command_seconds(folder, jobs) for jobs in (1, 2)] for _ in range(REPEATS)]
        assert (folder / "1" / "runs.csv").read_bytes() == (folder / "2" / "runs.csv").read_bytes()
        pairs.sort(key=lambda pair: pair[0] / pair[1])
        (one, two), ratios = pairs[REPEATS // 2], ", ".join(f"{one / two:.2f}" for one, two in pairs)
        detail = f"{one:.1f} s and {two:.1f} s, the median of {ratios}"
        show(f"Two jobs against one, {runs} viability runs", one / two, detail, at_least=1.7)


if __name__ == "__main__":
    if available_cores() < 2:
        print("Skipped: this benchmark needs two cores.")
        sys.exit(0)
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
