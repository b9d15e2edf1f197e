"""Section 9.1: nearest-neighbour accuracy on two pairs and their mirror images, under noise.
Arguments: training and test samples of each class, repetitions, and the noise levels."""
import sys
from typing import Iterator

import numpy as np

import pairs
import tables

CLASSES = [pairs.Pair(sign * np.sqrt(squares), np.diag(pairs.EIGENVALUES))
           for squares in (pairs.SQUARES_A, pairs.SQUARES_B) for sign in (1, -1)]


def draw_samples(labels: np.ndarray, noise: float, random: np.random.Generator) -> np.ndarray:
    exact = np.array([CLASSES[label].rotated(pairs.random_rotation(random)).coefficients()
                      for label in labels])
    norms = np.linalg.norm(exact, axis=1, keepdims=True)
    return exact + noise * norms * random.normal(size=exact.shape)


def accuracy(descriptor: pairs.Descriptor, labels: np.ndarray, training: int) -> float:
    """The first samples train the classifier, and the others test it."""
    values = descriptor.values
    features = np.sign(values) * np.abs(values) ** (1 / np.array(descriptor.degrees))
    # Standardizing a constant would only blow up its rounding error.
    spread = features[:training].std(axis=0)
    features = features / np.where(spread > 1e-12, spread, np.inf)
    known, unknown = features[:training], features[training:]
    nearest = [np.square(known - sample).sum(1).argmin() for sample in unknown]
    return float(np.mean(labels[nearest] == labels[training:]))


def rows(training: int, test: int, repetitions: int, levels: list[float]) -> Iterator[tuple]:
    random = np.random.default_rng(1)
    labels = np.tile(np.arange(len(CLASSES)), training + test)
    for noise in levels:
        scores: dict[str, list[float]] = {}
        for _ in range(repetitions):
            samples = draw_samples(labels, noise, random)
            described = pairs.describe(samples, "core,power,bispectrum,frame,maxfilter")
            for name, descriptor in described.items():
                score = accuracy(descriptor, labels, training * len(CLASSES))
                scores.setdefault(name, []).append(score)
        yield from ((name, noise, np.mean(each), np.std(each)) for name, each in scores.items())


if __name__ == "__main__":
    tables.write(["descriptor", "noise", "accuracy", "deviation"],
                 rows(*map(int, sys.argv[1:4]), [float(level) for level in sys.argv[4:]]))
