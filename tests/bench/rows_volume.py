"""Meshing the 14 deep structures of a 256^3 head, against unpacking its file."""
from typing import Any

from support.shell import SHARED

LABELS = "4,10-13,17,18,43,49-54"


def rows(bench: Any) -> None:
    heads = sorted((SHARED / "data/heads").glob("*"))
    if not heads:
        print("sh-mesh, 14 labels of a head\tskipped: there is no ../shared")
    for head in heads:
        command = f'sh-mesh --each --label {LABELS} "{head}"'
        what = f"sh-mesh, 14 labels of {head.name}"
        floor = bench.cost(f'gzip -dc "{head}"').cpu
        bench.row(what, bench.cost(command).cpu / floor, "x floor", "3", f"gzip -d, {floor:.3f} s")
        size = int(bench(f'gzip -dc "{head}" | wc -c').out)
        bench.row(f"{what}, memory", bench.peak_bytes(command) / size, "x floor", "2",
                  f"the unpacked volume, {size / 2 ** 20:.0f} MiB")
