#!/usr/bin/env bash
# Usage: generate.sh FOLDER [COUNT]
# Makes a cohort of 24 or COUNT meshes in random poses, and groups.csv. Every second subject is a
# patient, with a bump. All have smooth noise, and shrink a little with age.
set -euo pipefail

folder=${1:?usage: generate.sh FOLDER [COUNT]}
count=${2:-24}

# Beside this folder or, for a copy of it, among the examples of the sources or the installation.
commands=$(dirname "$(command -v sh-cat || true)")
for examples in "$(dirname "$0")/.." "$commands"/../{../,share/shinv/,share/doc/shinv/}examples; do
    surface=$examples/surface.awk
    [ ! -f "$surface" ] || break
done

mkdir -p "$folder"
groups=(patient control) bumps=(0.25 0)
{
    echo name,group,age
    for ((i = 1; i <= count; i++)); do
        printf -v name 'sub-%02d' "$i"
        age=$((50 + i * 7 % 31))
        awk -v level=3 -v seed="$i" -v noise=0.022 -v bump="${bumps[i % 2]}" \
            -v size="$((12500 - 5 * age))e-3" -f "$surface" >"$folder/$name.off"
        echo "$name,${groups[i % 2]},$age"
    done
} >"$folder/groups.csv"
