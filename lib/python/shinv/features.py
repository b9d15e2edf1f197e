"""sh-describe as a scikit-learn transformer."""
from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import inputs
from .errors import UsageError
from .pipes import describe, empty_table
from .stage import normalize

try:
    from sklearn.base import BaseEstimator, TransformerMixin
except ImportError as error:
    raise ImportError("shinv.Features needs scikit-learn: pip install scikit-learn") from error


class Features(TransformerMixin, BaseEstimator):  # type: ignore[misc]
    """Turns shapes into a matrix with a row for each, which is NaN if the shape failed.

    A sample is one shape: a path, a Record, a pair (points, faces), or a mask in z, y, x order,
    whose labels are joined. The parameters are those of `describe`, and None is the command's
    default. Nothing is learned, so a shape's row depends on no other shape.
    """

    def __init__(self, set: str = "features", *, spacing: float | Sequence[float] | None = None,
                 label: int | str | Sequence[int | str] | None = None,
                 threshold: float | None = None, unit: str | None = None,
                 handedness: str | None = None, map: str | None = None, L: int | None = None,
                 edge: float | str | None = None, model: str | None = None,
                 scale: str | None = None, jobs: int | None = None) -> None:
        self.set = set
        self.spacing = spacing
        self.label = label
        self.threshold = threshold
        self.unit = unit
        self.handedness = handedness
        self.map = map
        self.L = L
        self.edge = edge
        self.model = model
        self.scale = scale
        self.jobs = jobs

    def fit(self, X: Any, y: Any = None) -> Features:
        self.feature_names_out_ = self.get_feature_names_out()
        return self

    def transform(self, X: Any) -> NDArray[np.float64]:
        shapes = samples(X)
        table = describe(shapes, each=False, **self.get_params())
        if len(table) != len(shapes):
            raise UsageError(f"{len(shapes)} samples hold {len(table)} shapes, but each must be "
                             "one: use describe for a row for each shape")
        return np.array(table.reindex(columns=self.get_feature_names_out()), dtype=np.float64)

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        columns = list(empty_table(normalize(self.get_params())).columns)
        return np.array(columns[columns.index("border") + 1:columns.index("advice")], dtype=object)


def samples(X: Any) -> list[Any]:
    if getattr(X, "ndim", 0) == 2 and X.shape[1] == 1:  # as a ColumnTransformer hands it over
        return list(np.asarray(X)[:, 0])
    one_shape = inputs.is_path(X) or inputs.is_mesh(X) or getattr(X, "ndim", 1) in (2, 3)
    if one_shape or not isinstance(X, Sequence) and not hasattr(X, "__array__"):
        raise UsageError("X must be a list of shapes, or one column of them; for the labels of "
                         "one image, use describe")
    return list(X)
