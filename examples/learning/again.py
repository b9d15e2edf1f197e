"""Segments each label volume a second time: in a random pose, with noise on its boundary.

    again.py OUTPUT_FOLDER VOLUME...
"""
import sys
from pathlib import Path

import nibabel
import numpy as np
from scipy import ndimage
from scipy.spatial.transform import Rotation

NOISE_MM = 0.3
SMOOTHING_MM = 2.0
MARGIN = 6


def signed_distance(mask: np.ndarray, spacing: np.ndarray) -> np.ndarray:
    """Negative inside. The boundary lies midway between voxels."""
    outside = ndimage.distance_transform_edt(~mask, spacing)
    inside = ndimage.distance_transform_edt(mask, spacing)
    return np.where(mask, spacing.min() / 2 - inside, outside - spacing.min() / 2)


def voxelise_again(mask: np.ndarray, affine: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """On a right-handed grid of 1 mm."""
    mask, axes = np.pad(mask, MARGIN), affine[:3, :3]
    voxels = np.argwhere(mask)
    reach = np.linalg.norm((voxels - voxels.mean(0)) @ axes.T, axis=1).max() + MARGIN
    size = int(2 * reach)
    steps = np.linalg.inv(axes) @ Rotation.random(random_state=random).as_matrix()
    origin = voxels.mean(0) - steps @ (size / 2 + random.uniform(size=3))
    distance = ndimage.affine_transform(signed_distance(mask, np.linalg.norm(axes, axis=0)), steps,
                                        origin, (size,) * 3, order=1, cval=MARGIN)
    noise = ndimage.gaussian_filter(random.normal(size=distance.shape), SMOOTHING_MM, mode="wrap")
    return distance + NOISE_MM * noise / noise.std() < 0


def main(folder: str, *paths: str) -> None:
    random = np.random.default_rng(1)
    for path in map(Path, paths):
        image = nibabel.load(path)
        mask = voxelise_again(np.asarray(image.dataobj) > 0, image.affine, random)
        nibabel.Nifti1Image(mask.astype(np.uint8), np.eye(4)).to_filename(Path(folder, path.name))


if __name__ == "__main__":
    main(*sys.argv[1:])
