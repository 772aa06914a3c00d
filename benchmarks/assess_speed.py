"""The whole `fishlab assess` command on 2,000 simulated fish with 500 draws."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

import fishlab

from measure import print_table


def run(file, jobs):
    """Return the seconds, and the peak memory of the command and its workers together."""
    command = [sys.executable, "-m", "fishlab", "assess", file, "--max-age", "8", "--unit", "cm"]
    command += ["--total-catch", "1e6", "--catch-unit", "fish", "--jobs", str(jobs)]
    start, peak = time.perf_counter(), 0
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with psutil.Popen([*command, "-o", file.with_suffix(".html")], **quiet) as process:
        while process.poll() is None:
            try:
                peak = max(peak, sum(p.memory_info().rss for p in [process, *process.children()]))
            except psutil.NoSuchProcess:
                continue
            time.sleep(0.1)
    assert process.returncode == 0
    return f"{time.perf_counter() - start:.1f} s, {peak / 1e6:.0f} MB"


if __name__ == "__main__":
    fish = fishlab.simulate_fish(
        fishlab.VonBertalanffy(50, 0.45, unit="cm"),
        m=0.7,
        f=0.9,
        selectivity=fishlab.LengthOgive(15, 19, unit="cm"),
        maturity=fishlab.LengthOgive(27, 33, unit="cm"),
        length_weight=fishlab.LengthWeight(0.01, 3.05, unit="cm", weight_unit="g"),
        fish_per_sample=167,
        recruitment_sd=0.2,
        seed=1,
    ).to_frame()
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for name, table in {"ages": fish, "lengths": fish.drop(columns="age")}.items():
            table.to_csv(file := Path(folder, "simulated.csv"), index=False)
            rows.append([name, run(file, -1), run(file, 1)])
    print_table(["Growth from", "All cores", "One core"], rows)
