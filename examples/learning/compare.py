"""Scores each descriptor on each task, with one linear learner. Of a peer's forms the best counts.

    compare.py FOLDER SPLITS
"""
import sys
from pathlib import Path
from typing import Callable

import numpy as np
import pandas
from sklearn.linear_model import RidgeClassifierCV
from sklearn.metrics import roc_auc_score
from sklearn.model_selection import PredefinedSplit, cross_val_predict
from sklearn.neighbors import NearestNeighbors
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

FOLDS = 5
RIGHT_TO_LEFT = {49: 10, 50: 11, 51: 12, 52: 13, 53: 17, 54: 18}

# The columns of each form, as patterns.
DESCRIPTORS = {
    "volume, area and axes": ["^(volume|area|axis.)$", "^log_"],
    "Shape-DNA": ["^dna_raw", "^dna_scaled", "^dna_log"],
    "radial harmonics": ["^radial_coefficients", "^radial_power", "^radial_log"],
    "core, power and complete": ["^polynomial_"],
    "features": ["^shape_"],
}


def load(folder: str, *sets: str) -> pandas.DataFrame:
    """Every descriptor of those sets of shapes, side by side."""
    def read(kind: str) -> pandas.DataFrame:
        return pandas.concat(
            pandas.read_csv(Path(folder, f"{name}.{kind}.tsv"), sep="\t", index_col="name")
            for name in sets)

    features = read("features")
    logarithms = np.log(features.filter(regex=DESCRIPTORS["volume, area and axes"][0]))
    polynomials = read("polynomials").loc[:, "f0":"error"].drop(columns="error")
    return pandas.concat([features, logarithms.add_prefix("log_"), read("peers"),
                          polynomials.add_prefix("polynomial_")], axis=1)


def cross_validate(values: np.ndarray, classes: np.ndarray, subjects: np.ndarray,
                   splits: int) -> float:
    """Percent AUC for two classes, else percent right. No fold splits a subject."""
    learner = make_pipeline(StandardScaler(), RidgeClassifierCV(np.logspace(-2, 4, 13)))
    subjects, scores = np.unique(subjects, return_inverse=True)[1], []
    for seed in range(splits):
        order = np.random.default_rng(seed).permutation(subjects.max() + 1)
        folds = PredefinedSplit(order[subjects] % FOLDS)
        if len(set(classes)) == 2:
            found = cross_val_predict(learner, values, classes, cv=folds,
                                      method="decision_function")
            scores.append(roc_auc_score(classes, found))
        else:
            scores.append(np.mean(cross_val_predict(learner, values, classes, cv=folds) == classes))
    return 100 * float(np.mean(scores))


# From a pattern of columns to a score.
Task = Callable[[str], float]


def classifying(table: pandas.DataFrame, classes: pandas.Series, subjects: pandas.Index,
                splits: int) -> Task:
    return lambda columns: cross_validate(table.filter(regex=columns).values, classes.values,
                                          subjects.values, splits)


def classifying_structures(table: pandas.DataFrame, merged: dict[int, int], splits: int) -> Task:
    heads = table.index.str.rsplit(":", n=1).str[0]
    return classifying(table, table.label.replace(merged), heads, splits)


def recognizing(known: pandas.DataFrame, again: pandas.DataFrame) -> Task:
    """Percent of the shapes whose nearest neighbour is their own original, in the same row."""
    def score(columns: str) -> float:
        originals, copies = (table.filter(regex=columns).values for table in (known, again))
        scaler = StandardScaler().fit(originals)
        search = NearestNeighbors(n_neighbors=1).fit(scaler.transform(originals))
        nearest = search.kneighbors(scaler.transform(copies), return_distance=False)[:, 0]
        return 100 * float(np.mean(nearest == np.arange(len(copies))))
    return score


def main(folder: str, splits: int) -> None:
    adrenals, spines = load(folder, "adrenals"), load(folder, "spines")
    tasks = {
        "adrenals": classifying(adrenals, adrenals.group, adrenals.index, splits),
        "spines": classifying(spines, spines.group, spines.subject, splits),
        "structure": classifying_structures(load(folder, "left", "mirrored"), RIGHT_TO_LEFT,
                                            splits),
        "and_side": classifying_structures(load(folder, "left", "right"), {}, splits),
        "again": recognizing(load(folder, "hippocampi"), load(folder, "again")),
    }
    print("descriptor", *tasks, sep="\t")
    for name, forms in DESCRIPTORS.items():
        print(name, *(f"{max(map(task, forms)):.1f}" for task in tasks.values()), sep="\t")


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))
