"""Whole viability commands on all cores, against the time that PyPSA takes to dispatch one year of the same system.

The ERAA study is a benchmark, not a forecast: benchmarks/eraa.py says what in its systems is illustrative, and so are
its candidates' sizes, fixed costs and hurdle premiums. Options:

    --unclustered   also run the ERAA study without clustering, which takes much longer
    --write FOLDER  only save the ERAA study there
    --data FOLDER   the folder that holds eraa2023/
"""

import argparse
import json
import os
import pickle
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass, replace
from pathlib import Path

from ruamel.yaml import YAML

from benchmarks.eraa import NODES, eraa_system
from benchmarks.timing import shared_data, show

PAIRS = 9
UNCLUSTERED = ("--set", "clustering=null")
PEER = """
import pathlib, pickle, sys
from benchmarks.pypsa_peer import pypsa_year
print("seconds", pypsa_year(pickle.loads(pathlib.Path(sys.argv[1]).read_bytes()), seed=1).seconds)
"""
TARGET_YEARS = (2025, 2033)
GAS = {"fuel": "gas", "variable_om_per_mwh": 1.6, "forced_outage_rate": 0.05}
CANDIDATES = {
    "ocgt": {
        **GAS,
        "efficiency": 0.42,
        "capex_per_kw": 594,
        "fixed_om_per_kw_year": 10.6,
        "lifetime_years": 20,
        "hurdle_premium": 0.085,
        "construction_years": 2,
    },
    "battery": {
        "type": "storage",
        "storage_hours": 4,
        "round_trip_efficiency": 0.9,
        "capex_per_kw": 287,
        "capex_per_kwh": 250,
        "fixed_om_per_kw_year": 8,
        "lifetime_years": 15,
        "hurdle_premium": 0.035,
    },
    "dsr": {
        "type": "demand_response",
        "activation_price_per_mwh": 500,
        "max_hours_per_day": 4,
        "fixed_om_per_kw_year": 22,
        "lifetime_years": 10,
        "hurdle_premium": 0.04,
    },
}
UNIT_MW = {"benelux": 500, "france": 500, "germany": 1000}


def write_eraa_study(data: Path, folder: Path) -> Path:
    """Three zones in 2025 and 2033, with gas, battery and demand-response candidates in each."""
    folder.mkdir(parents=True, exist_ok=True)
    sizes = {zone: {"zone": zone, "status": "new", "unit_mw": UNIT_MW[zone], "max_units": 32} for zone in NODES}
    study = {
        "kind": "viability",
        "title": "A benchmark on ERAA 2023 data, not a forecast",
        "seed": 1,
        "monte_carlo_years": 200,
        "target_years": [{"year": year, "system": eraa_system(data, year, folder)} for year in TARGET_YEARS],
        "candidates": [
            {"name": f"{zone}_new_{name}", **sizes[zone], **costs}
            for zone in NODES
            for name, costs in CANDIDATES.items()
        ],
        "finance": {"wacc": 0.055, "risk_free_rate": 0.02},
        "price_cap": {"start_per_mwh": 4000, "rule": "acer_2023", "bid_limit_per_mwh": 20000},
        "clustering": {"medoids": 8, "refresh_every": 50},
    }
    YAML().dump(json.loads(json.dumps(study)), folder / "eraa_viability.yaml")
    return folder / "eraa_viability.yaml"


@dataclass(frozen=True)
class Command:
    summary: dict
    seconds: float
    peak_gb: float

    def __str__(self) -> str:
        counts = f"{self.summary['iterations']} iterations, {self.summary['simulated_years']:,} simulated years"
        return f"{self.seconds:.1f} s, {counts}, {'converged' if self.summary['converged'] else 'NOT CONVERGED'}"


def run_command(study: str | Path, scratch: Path, *words: str) -> Command:
    """Time `hurdle run` from the start of Python to the saved report."""
    command = [sys.executable, "-m", "simulator", "run", str(study), "--out", str(scratch / "out"), *words]
    started = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - started
    if status:
        sys.exit(f"{' '.join(command)} failed")
    peak_gb = usage.ru_maxrss / (2**30 if sys.platform == "darwin" else 2**20)
    return Command(json.loads((scratch / "out" / "summary.json").read_text(encoding="utf-8")), seconds, peak_gb)


def final_systems(study: str | Path, summary: dict) -> list:
    """Each target year's system, with the final fleet in the market."""
    # Imported late: a child's peak memory counts what its parent held when it started.
    import simulator

    systems = []
    for year, market in simulator.build_model(study).markets.items():
        final = summary.get("target_years", {}).get(str(year), summary)["candidates"]
        system = market.source.dispatcher.system
        resources = tuple(
            replace(each, count=round(final[each.name]["in_market_mw"] / each.capacity_mw))
            if each.name in final
            else each
            for each in system.resources
        )
        systems.append(replace(system, resources=resources))
    return systems


def pypsa_seconds(systems: list, scratch: Path) -> tuple[float, float]:
    """PyPSA's mean time for one year: in `optimize` alone, and as a whole command from the start of Python."""
    solving = whole = 0.0
    for system in systems:
        (scratch / "system.pickle").write_bytes(pickle.dumps(system))
        started = time.perf_counter()
        printed = subprocess.check_output([sys.executable, "-c", PEER, str(scratch / "system.pickle")], text=True)
        whole += time.perf_counter() - started
        solving += float(printed.rpartition("seconds")[2].split()[0])
    return solving / len(systems), whole / len(systems)


def show_speed(name: str, command: Command, peer: tuple[float, float], target: float) -> None:
    solving, whole = peer
    show(f"{name}, in PyPSA years", command.seconds / solving, f"{command}; PyPSA {solving:.1f} s", at_most=target)
    show(f"{name}, in whole PyPSA commands of one year", command.seconds / whole, f"PyPSA {whole:.1f} s")


def show_saving(name: str, clustered: Command, unclustered: Command) -> None:
    years = unclustered.summary["simulated_years"] / clustered.summary["simulated_years"]
    show(f"{name}, simulated years without clustering over with", years, f"{unclustered}; against {clustered}")
    show(f"{name}, time without clustering over with", unclustered.seconds / clustered.seconds)


def benchmark_example(scratch: Path) -> None:
    """Runs this short feel every change in the host's load, so each is set against a PyPSA run right after it."""
    systems = final_systems("rts_viability", run_command("rts_viability", scratch).summary)  # compiles the kernels
    pairs = [(run_command("rts_viability", scratch), pypsa_seconds(systems, scratch)) for _ in range(PAIRS)]
    pairs.sort(key=lambda pair: pair[0].seconds / pair[1][0])
    show_speed("rts_viability", *pairs[PAIRS // 2], target=2)
    ratios = ", ".join(f"{command.seconds / solving:.2f}" for command, (solving, _) in pairs)
    print(f"That is the median of {PAIRS} pairs: {ratios}")
    compare_clustering("rts_viability", scratch, repeats=3)


def compare_clustering(example: str, scratch: Path, repeats: int) -> None:
    pairs = [[run_command(example, scratch, *words) for words in ((), UNCLUSTERED)] for _ in range(repeats)]
    show_saving(example, *(min(runs, key=lambda command: command.seconds) for runs in zip(*pairs, strict=True)))


def benchmark_eraa(data: Path, scratch: Path, unclustered: bool) -> None:
    study = write_eraa_study(data, scratch / "eraa")
    run_command(
        study, scratch, "--set", "monte_carlo_years=8", "--set", "loop.hold_fleet=true", *UNCLUSTERED
    )  # compiles
    clustered = run_command(study, scratch)
    show_speed("ERAA study", clustered, pypsa_seconds(final_systems(study, clustered.summary), scratch), target=25)
    show("ERAA study, peak memory in GB", clustered.peak_gb, at_most=2)
    if unclustered:
        show_saving("ERAA study", clustered, run_command(study, scratch, *UNCLUSTERED))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--unclustered", action="store_true")
    parser.add_argument("--write", type=Path)
    parser.add_argument("--data", type=Path)
    options = parser.parse_args()
    if options.write:
        print(write_eraa_study((options.data or shared_data()).resolve(), options.write.resolve()))
        return
    with tempfile.TemporaryDirectory() as scratch:
        benchmark_example(Path(scratch))
        compare_clustering("belgium_viability", Path(scratch), repeats=2)
        benchmark_eraa((options.data or shared_data()).resolve(), Path(scratch), options.unclustered)


if __name__ == "__main__":
    main()
