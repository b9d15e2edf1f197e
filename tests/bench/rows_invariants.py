"""sh-invariants against sh-cat, which reads the same records, and computes and prints nothing."""
from typing import TYPE_CHECKING

import numpy as np

from support import bands, stream

if TYPE_CHECKING:
    from run import Bench


def write_records(bench: "Bench", name: str, count: int, top: int) -> None:
    """Text records of both models, as sh-coef writes them."""
    rng = np.random.default_rng(1)
    decay = 1 / np.maximum(bands.degrees(top), 1) ** 2

    def record(index: int) -> stream.Record:
        radial, coord = (bands.random_shape(rng, model, top) for model in bands.MODELS)
        radial[0] = 4
        return stream.make(f"s{index}", radial=radial * decay, coord=coord * decay[:, None])

    bench(f"sh-cat --text > {name}", stream.write(map(record, range(count))))


def rows(bench: "Bench") -> None:
    for name, count, top in (("many", 10000, 6), ("few", 1000, 6), ("one", 1, 6), ("high", 50, 30)):
        write_records(bench, name, count, top)
    for what, options, name, target in (
            ("--set core, 10,000 records", "--set core", "many", "3"),
            ("default sets, 10,000 records", "", "many", ""),
            ("default sets, one record", "", "one", ""),
            ("--set complete, L = 30", "--set complete", "high", "")):
        floor = bench.cost(f"sh-cat --binary {name}").cpu
        cost = bench.cost(f"sh-invariants {options} {name}").cpu
        bench.row(f"sh-invariants {what}", cost / floor, "x floor", target,
                  f"sh-cat --binary, {1000 * floor:.4g} ms")
    for options in ("", " --wide"):
        floor = bench.peak_bytes(f"sh-invariants{options} few")
        bench.row(f"sh-invariants{options} memory, 10,000 records",
                  bench.peak_bytes(f"sh-invariants{options} many") / floor, "x floor", "constant",
                  f"1,000 records, {floor / 1e6:.2g} MB")
