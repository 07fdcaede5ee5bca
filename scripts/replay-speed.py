#!/usr/bin/env python3
"""Times `framebench replay` beside libCacheSim, on one core each, reading included.

Installs libcachesim into a temporary environment, converts an ARC trace to oracleGeneral there,
and prints a Markdown table. Exits with 1 if the two count different misses.
"""

import argparse
import csv
import gzip
import os
import struct
import subprocess
import sys
import tempfile
import time
import venv
from pathlib import Path

RIVAL = "libcachesim==0.3.5"
POLICIES = {"lru": "LRU", "clock": "Clock", "arc": "ARC"}
# libCacheSim's hash table has 2^N buckets. Its default, 24, is slow for a small cache, so it gets
# the best of these.
HASH_POWERS = (14, 16, 18, 24)
# An odd multiplier gives each page another number, spread over all 64 bits.
NUMBERINGS = {"as published": 1, "scattered": 0x9E3779B97F4A7C15}


def parse_arguments():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("trace", type=Path, help="OLTP.lis: plain, .gz or .zst")
    parser.add_argument("--binary", type=Path, default=Path("target/release/framebench"))
    parser.add_argument("--frames", type=int, nargs="+", default=[1000, 15000])
    parser.add_argument("--rounds", type=int, default=7, help="the fastest round counts")
    parser.add_argument("--inside", type=Path, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if not arguments.trace.is_file():
        parser.error(f"{arguments.trace} is no file")
    if not arguments.binary.is_file():
        parser.error(f"{arguments.binary} is missing; run `cargo build --release`")
    if min(arguments.rounds, *arguments.frames) < 1:
        parser.error("--rounds and --frames are at least 1")
    return arguments


def read_pages(trace):
    if trace.suffix == ".zst":
        text = subprocess.check_output(["zstd", "-dc", trace])
    else:
        text = gzip.decompress(trace.read_bytes()) if trace.suffix == ".gz" else trace.read_bytes()
    runs = (map(int, line.split()[:2]) for line in text.splitlines() if line.strip())
    return [page for first, count in runs for page in range(first, first + count)]


def write_oracle(pages, multiplier, path):
    records, next_request = [], {}
    for position in range(len(pages), 0, -1):
        page = pages[position - 1] * multiplier % 2**64
        records.append(struct.pack("<IQIq", position, page, 1, next_request.get(page, -1)))
        next_request[page] = position
    path.write_bytes(b"".join(reversed(records)))


def run_ours(binary, path, policy, frames):
    """Seconds for the whole process, and the misses."""
    command = [binary.resolve(), "replay", path, "--policy", policy, "--frames", str(frames)]
    start = time.perf_counter()
    done = subprocess.run([*command, "--jobs", "1", "--csv"], capture_output=True, text=True)
    seconds = time.perf_counter() - start
    if done.returncode:
        sys.exit(done.stderr)
    return seconds, int(next(csv.DictReader(done.stdout.splitlines()))["misses"])


def run_rival(path, policy, frames, hash_power, requests):
    """Seconds for `process_trace` alone, and the misses."""
    import libcachesim

    cache = getattr(libcachesim, POLICIES[policy])(frames, hashpower=hash_power)
    reader = libcachesim.TraceReader(str(path), libcachesim.TraceType.ORACLE_GENERAL_TRACE)
    start = time.perf_counter()
    miss_ratio, _ = cache.process_trace(reader)
    return time.perf_counter() - start, round(miss_ratio * requests)


def compare(arguments):
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    pages, all_agree = read_pages(arguments.trace), True
    print("| Page numbers | Policy | Frames | framebench, M/s | libCacheSim, M/s | Ratio | Misses |")
    print("|---|---|--:|--:|--:|--:|---|")
    for numbering, multiplier in NUMBERINGS.items():
        path = arguments.inside / "trace.oracleGeneral.bin"
        write_oracle(pages, multiplier, path)
        for policy, frames in ((p, f) for p in POLICIES for f in arguments.frames):
            ours, theirs = [], []
            for power in HASH_POWERS * arguments.rounds:
                if power == HASH_POWERS[0]:
                    ours.append(run_ours(arguments.binary, path, policy, frames))
                theirs.append(run_rival(path, policy, frames, power, len(pages)))
            misses = sorted({count for _, count in ours + theirs})
            all_agree &= len(misses) == 1
            verdict = f"{misses[0]:,} in both" if len(misses) == 1 else f"DIFFER: {misses}"
            our_rate, their_rate = (len(pages) / min(runs)[0] / 1e6 for runs in (ours, theirs))
            print(
                f"| {numbering} | `{policy}` | {frames:,} | {our_rate:.1f} | {their_rate:.1f} "
                f"| {our_rate / their_rate:.1f}× | {verdict} |",
                flush=True,
            )
    return 0 if all_agree else 1


def main():
    arguments = parse_arguments()
    if arguments.inside:
        return compare(arguments)
    with tempfile.TemporaryDirectory() as folder:
        venv.create(Path(folder, "venv"), with_pip=True)
        python = Path(folder, "venv", "bin", "python")
        install = [python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", RIVAL]
        subprocess.run(install, check=True, stdout=sys.stderr)
        return subprocess.run([python, __file__, "--inside", folder, *sys.argv[1:]]).returncode


if __name__ == "__main__":
    sys.exit(main())
