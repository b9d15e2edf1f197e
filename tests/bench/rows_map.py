"""The map, the samples and the fit, against CHOLMOD and dgemm."""
from typing import Any

from support import stream
from support.shell import SHARED


def milliseconds(what: str, seconds: float) -> str:
    return f"{what} {1000 * seconds:.0f} ms"


def unrefined(bench: Any) -> None:
    for level, repeats in ((6, 9), (7, 3), (8, 2)):
        vertices = 10 * 4 ** level + 2
        bench(f'awk -v level={level} -f "$ROOT"/examples/surface.awk > m.off; sh-cat m.off > m.shs')
        floor = bench.tool("cholmod_floor m.shs")
        what = f"sh-confmap --no-refine, {vertices:,} vertices"
        command = "sh-confmap --no-refine m.off"
        bench.row(what, bench.cost(command, repeats).cpu / floor, "x floor", "2.3",
                  milliseconds("CHOLMOD", floor))
        bench.row(f"{what}, memory", bench.peak_bytes(command) / vertices / 1000,
                  "kB a vertex", "2", "")


def high_degree(bench: Any) -> None:
    bench('awk -f "$ROOT"/examples/surface.awk | sh-confmap --no-refine | sh-center > map.shs')
    cost = bench.cost("sh-coef -L 30 --quadrature vertex map.shs").cpu
    bench.row("sh-coef -L 30 --quadrature vertex, 10,242 vertices", cost * bench.mflop_per_second,
              "MFLOP", "3000", f"dgemm {bench.mflop_per_second:.0f} MFLOP/s")


def atlas(bench: Any) -> None:
    files = '"$SHARED"/data/atlas/*.obj'
    bench(f"sh-confmap {files} > maps.shs")
    floor = bench.tool("cholmod_floor maps.shs")
    floors = milliseconds("CHOLMOD", floor)
    mapping = bench.cost(f"sh-confmap -j 1 {files}")
    bench.row("sh-confmap, atlas", mapping.cpu / floor, "x floor", "4", floors)
    apart = bench.cost(f'for f in {files}; do sh-confmap "$f"; done', 3).cpu
    bench.row("sh-confmap, atlas, a process for each mesh", apart / floor, "x floor", "6", floors)
    rest = bench.cost("sh-center -j 1 maps.shs | sh-coef -j 1 -L 6 | sh-invariants").cpu
    bench.row("sh-center, sh-coef and sh-invariants, atlas", rest / mapping.cpu, "x sh-confmap",
              "0.5", milliseconds("sh-confmap", mapping.cpu))
    bench.row("sh-equiarea, atlas", bench.cost("sh-equiarea -j 1 maps.shs", 3).cpu / floor,
              "x floor", "8", floors)
    cohort = " ".join([files] * 4)
    one, two = (bench.cost(f"sh-confmap -j {jobs} {cohort}", 3).wall for jobs in (1, 2))
    bench.row("sh-confmap -j 2, 88 shapes", one / two, "x as fast", "1.7",
              milliseconds("-j 1", one))


def low_stretch(bench: Any) -> None:
    bench('sh-mesh "$SHARED"/data/hippocampi/* | sh-confmap --no-refine | sh-center > given.shs')
    floor = bench.tool("cholmod_floor given.shs")
    bench.row("sh-relax, hippocampi", bench.cost("sh-relax -j 1 given.shs > relaxed.shs", 2).cpu
              / floor, "x floor", "150", milliseconds("CHOLMOD", floor))
    given, relaxed = (stream.read((bench.folder / name).read_bytes())
                      for name in ("given.shs", "relaxed.shs"))
    counts = [len(record["points"]) for record in relaxed]
    # The process itself weighs most on the smallest mesh.
    for size, count in (("smallest", min(counts)), ("largest", max(counts))):
        bench.write("one.shs", stream.write([given[counts.index(count)]]))
        bench.row(f"sh-relax, the {size} hippocampus, {count:,} vertices, memory",
                  bench.peak_bytes("sh-relax -j 1 one.shs") / count / 1000, "kB a vertex", "8", "")


def rows(bench: Any) -> None:
    unrefined(bench)
    high_degree(bench)
    if SHARED.is_dir():
        atlas(bench)
        low_stretch(bench)
    else:
        print("skipped the atlas and the hippocampi: there is no ../shared")
