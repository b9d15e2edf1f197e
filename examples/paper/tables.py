"""Running the commands, and reading and writing their tables."""
import csv
import io
import subprocess
import sys
import tempfile
from math import isqrt
from typing import Iterable, Sequence

Row = dict[str, str]


def run(pipe: str, *arguments: str, text: str = "", failures_allowed: bool = False) -> list[Row]:
    """The table that a pipe prints, given its $1, $2... and its standard input."""
    done = subprocess.run(["bash", "-o", "pipefail", "-c", pipe, "bash", *arguments], input=text,
                          capture_output=True, text=True)
    if done.returncode > int(failures_allowed):
        sys.exit(f"{pipe}\n{done.stderr}")
    return list(csv.DictReader(io.StringIO(done.stdout), delimiter="\t"))


def coefficient_table(shapes: Iterable[Iterable[float]]) -> str:
    """Of shapes given by their radial coefficients."""
    lines = ["name\tl\tm\tradial\n"]
    for number, shape in enumerate(shapes):
        for index, value in enumerate(shape):
            degree = isqrt(index)
            lines.append(f"s{number}\t{degree}\t{index - degree * (degree + 1)}\t{value:.17g}\n")
    return "".join(lines)


def distances(shape: Iterable[float], others: Iterable[Iterable[float]]) -> list[float]:
    with tempfile.NamedTemporaryFile("w") as file:
        print(coefficient_table([shape]), file=file, end="", flush=True)
        found = run('sh-orbitdist --against "$1"', file.name, text=coefficient_table(others))
    return [float(row["distance"]) for row in found]


def read(path: str) -> list[Row]:
    with open(path, newline="") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def write(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    out = csv.writer(sys.stdout, delimiter="\t", lineterminator="\n")
    out.writerow(header)
    out.writerows([f"{cell:.5g}" if isinstance(cell, float) else cell for cell in row]
                  for row in rows)
