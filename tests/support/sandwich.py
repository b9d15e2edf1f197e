"""The statistics of the wild cluster bootstrap, written out with whole matrices."""
import numpy as np


def corrected_residuals(design, subjects):
    """The matrix that gives residuals, each subject's undone of its leverage."""
    residual = np.eye(len(design)) - design @ np.linalg.pinv(design)
    values, vectors = np.linalg.eigh(residual * np.equal.outer(subjects, subjects))
    roots = np.where(values > 1e-9, 1 / np.sqrt(np.maximum(values, 1e-9)), 0)
    return (vectors * roots) @ vectors.T @ residual


def squares(y, term, others, subjects):
    """For each column of y, the term's squared effect and its sandwich variance."""
    term = np.reshape(term, (len(others), -1))
    own = np.linalg.qr(np.c_[others, term])[0][:, others.shape[1]:]
    left = corrected_residuals(np.c_[others, term], subjects) @ y
    member = np.equal.outer(np.unique(subjects), subjects)
    scores = np.einsum("gi,ik,...iv->...gkv", member, own, left, optimize=True)
    return ((own.T @ y) ** 2).sum(-2), (scores ** 2).sum((-3, -2))


def all_draws(y, term, others, subjects):
    """`squares` for every pattern of signs. Subjects are numbered from 0."""
    count = subjects.max() + 1
    signs = 1 - 2 * (np.arange(2 ** count)[:, None] >> np.arange(count) & 1)
    null = corrected_residuals(others, subjects) @ y
    return squares(signs[:, subjects, None] * null, term, others, subjects)
