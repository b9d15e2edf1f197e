"""Meshes with one feature that can be made as large as one likes, as (points, faces)."""
import numpy as np

from support.shapes import staircase


def plate(side):
    """A slab of voxels with side^2 tunnels through it."""
    mask = np.ones((3 * side + 2, 3 * side + 2, 1), bool)
    mask[2::3, 2::3] = False
    return staircase(mask)


def circle(count, height=0):
    angles = 2 * np.pi * np.arange(count) / count
    return np.c_[np.cos(angles), np.sin(angles), np.full(count, height)]


def fan(count, apex):
    around = np.arange(count)
    return np.c_[around, (around + 1) % count, np.full(count, apex)]


def bipyramid(sides, height=1):
    points = np.vstack([circle(sides), [0, 0, height], [0, 0, -height]])
    return points, np.vstack([fan(sides, sides), fan(sides, sides + 1)[:, ::-1]])


def cup(count, aspect=1, wave=0):
    """A cone without its base, whose rim has count vertices and may be long or have five lobes."""
    rim = circle(count)
    rim *= 1 + wave * np.cos(10 * np.pi * np.arange(count) / count)[:, None]
    return np.vstack([rim * [aspect, 1, 1], [0, 0, 1]]), fan(count, count)


def square_cup(count):
    """The same with a square rim, nearly all of whose corners are straight."""
    points, faces = cup(count)
    points[:-1] /= np.abs(points[:-1]).max(1, keepdims=True)
    return points, faces


def pipe(count):
    """A cylinder without its ends, whose wall is one ring of long faces."""
    here = np.arange(count)
    there = (here + 1) % count
    faces = np.r_[np.c_[here, there, there + count], np.c_[here, there + count, here + count]]
    return np.vstack([circle(count), circle(count, 2)]), faces
