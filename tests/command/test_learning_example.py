"""examples/learning, on a small generated copy of its data."""
import numpy as np
import pytest

from support import volumes

pytestmark = pytest.mark.heavy


def blob(random, length):
    x, y, z = np.indices((22, 14, 14)) - np.reshape([10.5, 6.5, 6.5], (3, 1, 1, 1))
    a, b, c = np.array([length, 4.5, 3.5]) * random.uniform(0.9, 1.1, 3)
    return ((x / a) ** 2 + ((y - x * x / 40) / b) ** 2 + (z / c) ** 2 < 1).astype(np.uint8)


def test_the_comparison_runs(sh):
    random = np.random.default_rng(1)
    for folder in "adrenals", "spines":
        rows = [f"{i}.nii.gz\t{'ab'[i % 2]}\t{i // 2}\n" for i in range(10)]
        sh.write(f"data/{folder}/list.tsv", "path\tgroup\tsubject\n" + "".join(rows))
        for i in range(10):
            volumes.nifti(sh.folder / f"data/{folder}/{i}.nii.gz", blob(random, 5 + 3 * (i % 2)))
    sh("mkdir data/subcortical data/hippocampi")
    for i in range(5):
        labels = [*range(10, 14), 17, 18, *range(49, 55)]
        head = np.hstack([label * blob(random, 4 + k % 6) for k, label in enumerate(labels)])
        volumes.nifti(sh.folder / f"data/subcortical/{i}.nii.gz", head)
        volumes.nifti(sh.folder / f"data/hippocampi/{i}.nii.gz", blob(random, 5 + i))
    sh('make -s -C "$ROOT"/examples/learning SPLITS=1 DATA="$PWD/data" OUT="$PWD/results"')
    rows = sh("cat results/comparison.tsv").rows
    assert len(rows) == 5 and rows[-1]["descriptor"] == "features"
    assert float(rows[0]["adrenals"]) == float(rows[-1]["adrenals"]) == 100
