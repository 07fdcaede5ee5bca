#!/usr/bin/env bash
# Time and peak memory of `framebench replay` at 10^7 and 10^8 requests over 10^6 pages, as a
# Markdown table. Needs GNU time.
#
# usage: scripts/replay-scale.sh [BINARY]
set -euo pipefail

binary=${1:-target/release/framebench}
[[ -x $binary ]] || { echo "$binary is missing; run \`cargo build --release\`" >&2; exit 2; }
gnu_time=$(type -P gtime || type -P time) || { echo "install GNU time" >&2; exit 2; }
folder=$(mktemp -d)
trap 'rm -r "$folder"' EXIT

# 10^7 lines of text, most of them for the lower pages.
awk 'BEGIN { srand(1); for (i = 0; i < 1e7; i++) printf "%d\n", 1e6 * rand() ^ 3 }' >"$folder/pages"

echo "| Policies | Requests | Distinct pages | Seconds | Peak memory, MiB |"
echo "|---|--:|--:|--:|--:|"
for policies in lru lru,clock,arc,2q opt; do
    for copies in 1 10; do
        for ((copy = 0; copy < copies; copy++)); do cat "$folder/pages"; done |
            "$gnu_time" -o "$folder/cost" -f '%e %M' \
                "$binary" replay - --policy "$policies" --frames 10% --csv >"$folder/rows"
        IFS=, read -r _ _ requests _ pages _ < <(tail -n 1 "$folder/rows")
        read -r seconds kib <"$folder/cost"
        echo "| \`$policies\` | $requests | $pages | $seconds | $((kib / 1024)) |"
    done
done
