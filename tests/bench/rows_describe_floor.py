"""sh-describe on real labels, against CHOLMOD on their surfaces and against a much finer run."""
from typing import Any

from support.shell import SHARED

FILES = '"$SHARED"/data/hippocampi/*.nii.gz'


def rows(bench: Any) -> None:
    if not SHARED.is_dir():
        print("sh-describe, the hippocampi\tskipped: there is no ../shared")
        return
    bench(f"sh-mesh {FILES} > surfaces.shs")
    floor = bench.tool("cholmod_floor surfaces.shs")
    cost = bench.cost(f"sh-describe -j 1 {FILES}", 3).cpu
    bench.row("sh-describe, the hippocampi", cost / floor, "x floor", "7",
              f"CHOLMOD {1000 * floor:.0f} ms")
    bench(f"sh-describe --save usual.shs {FILES}")
    bench(f"sh-describe --edge 0.05 --save fine.shs {FILES}")
    names = [row["name"] for row in bench("sh-cat --list surfaces.shs").rows]
    bench.write("pairs.tsv", "a\tb\n" + "".join(f"{name}\t{name}\n" for name in names))
    pairs = bench("sh-orbitdist --model coord --pairs pairs.tsv --against fine.shs usual.shs").rows
    bench.row("sh-describe, the hippocampi, worst error of the coordinate model",
              100 * max(float(pair["relative"]) for pair in pairs), "%", "1", "--edge 0.05")
