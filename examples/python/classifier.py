"""Tells straight cells from bent ones, in any pose and size, under cross-validation."""
import numpy as np
from scipy.spatial.transform import Rotation
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import shinv

random = np.random.default_rng(1)


def cell(bend: float) -> np.ndarray:
    """A mask. A path or a pair (points, faces) would serve as well."""
    voxels = np.moveaxis(np.mgrid[-15:16, -15:16, -15:16], 0, -1)
    turned = voxels @ Rotation.random(random_state=random).as_matrix()
    u, v, w = np.moveaxis(turned / random.uniform([10, 4.5, 3.5], [12, 5.5, 4.5]), -1, 0)
    return u ** 2 + (v - bend * u ** 2) ** 2 + w ** 2 < 1


bent = np.arange(16) % 2
cells = [cell(bend) for bend in bent]

model = make_pipeline(shinv.Features(spacing=1), StandardScaler(), LogisticRegression())
print(f"accuracy: {cross_val_score(model, cells, bent, cv=2).mean():.2f}")
