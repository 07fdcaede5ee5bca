#!/usr/bin/env python3
"""Tests the thesis's two assertions on a trace, and prints the hit ratios as Markdown tables:
that the generator makes no difference to RANDOM, and that LOOP is no worse."""

import argparse
import csv
import shutil
import subprocess
import sys
from collections import defaultdict
from statistics import mean, stdev, variance

FRAMES = [1000, 2000, 5000, 10000, 15000, 16384]
SEEDS = [1, 2, 3, 4, 5]
OTHERS = "loop loop:2 loop:8 loop:64 loop:2:spread loop:8:spread loop:64:spread clock 2q opt".split()
# A generator stands apart if its mean is this many points from the median generator's.
APART = 0.15


def replay(binary, trace):
    """Hit ratios in percent, by policy and frames, one for each seed."""
    lists = {"--policy": ["random:all", *OTHERS], "--frames": FRAMES, "--seed": SEEDS}
    flags = [f"{flag}={','.join(map(str, values))}" for flag, values in lists.items()]
    done = subprocess.run([binary, "replay", trace, "--csv", *flags], stdout=subprocess.PIPE, text=True)
    if done.returncode:
        sys.exit(done.returncode)
    ratios = defaultdict(lambda: defaultdict(list))
    for row in csv.DictReader(done.stdout.splitlines()):
        ratio = 100 - 100 * int(row["misses"]) / int(row["requests"])
        ratios[row["policy"]][int(row["frames"])].append(ratio)
    return ratios


def print_table(rows):
    print("\n| Frames | " + " | ".join(f"{frames:,}" for frames in FRAMES) + " |")
    print("|---|" + "--:|" * len(FRAMES))
    for title, cell in rows:
        print(f"| {title} | " + " | ".join(cell(frames) for frames in FRAMES) + " |")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("trace")
    parser.add_argument("--binary", default="target/release/framebench")
    arguments = parser.parse_args()
    if not shutil.which(arguments.binary):
        parser.error(f"{arguments.binary} is missing; run `cargo build --release`")
    ratios = replay(arguments.binary, arguments.trace)
    generators = [policy for policy in ratios if policy.startswith("random:")]

    def means(policies, frames):
        return sorted(mean(ratios[policy][frames]) for policy in policies)

    def is_apart(policy):
        median = {frames: means(generators, frames)[len(generators) // 2] for frames in FRAMES}
        return any(abs(mean(ratios[policy][f]) - median[f]) > APART for f in FRAMES)

    def row(policy):
        return f"`{policy}`", lambda frames: f"{mean(ratios[policy][frames]):.2f}"

    def seed_noise(frames):
        return (mean(variance(ratios[policy][frames]) for policy in alike) / len(SEEDS)) ** 0.5

    apart = [policy for policy in generators if is_apart(policy)]
    alike = [policy for policy in generators if policy not in apart]
    print_table(
        [
            (f"Lowest of {len(alike)}", lambda f: f"{means(alike, f)[0]:.2f}"),
            ("Highest", lambda f: f"{means(alike, f)[-1]:.2f}"),
            ("Standard deviation between them", lambda f: f"{stdev(means(alike, f)):.3f}"),
            ("The same, expected from the seeds alone", lambda f: f"{seed_noise(f):.3f}"),
            *map(row, apart),
        ]
    )
    print_table([("`random`", lambda f: f"{mean(means(alike, f)):.2f}"), *map(row, OTHERS)])


if __name__ == "__main__":
    main()
