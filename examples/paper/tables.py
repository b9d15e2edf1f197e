"""What the experiments share: records from coefficients, their distances, and the output."""
import csv
import sys
import warnings
from typing import Iterable, Sequence

import numpy as np

import shinv

# The experiments seek out the degenerate shapes that the commands warn of. Failures still show.
warnings.filterwarnings("ignore", ".*(note|warning): |sh-diag: .* did not pass", shinv.ShinvWarning)


def records(shapes: Iterable[np.ndarray]) -> list[shinv.Record]:
    """Of shapes given by their radial coefficients."""
    return [shinv.Record(f"s{k}", arrays={"radial": shape}) for k, shape in enumerate(shapes)]


def distances(shape: np.ndarray, others: Iterable[np.ndarray]) -> list[float]:
    return list(shinv.run(records(others), ("orbitdist", {"against": records([shape])})).distance)


def write(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    out = csv.writer(sys.stdout, delimiter="\t", lineterminator="\n")
    out.writerow(header)
    out.writerows([f"{cell:.5g}" if isinstance(cell, float) else cell for cell in row]
                  for row in rows)
