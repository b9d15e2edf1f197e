"""A label image to one DataFrame: shinv's shape columns beside scikit-image's intensities."""
import numpy as np
import pandas as pd
from skimage import draw, measure

import shinv

SPACING = (0.5, 0.25, 0.25)  # z, y, x, as the array's axes

# In place of your own stack, such as skimage.io.imread("nuclei.tif"): three ellipsoids.
labels = np.zeros((24, 48, 156), np.uint16)
for k, radii in enumerate([(3.5, 4, 4.5), (3, 4, 5), (2.5, 3, 5.5)]):
    z, y, x = np.nonzero(draw.ellipsoid(*radii, spacing=SPACING))
    labels[z + 1, y + 1, x + 1 + 52 * k] = k + 1
intensity = np.random.default_rng(1).poisson(100 * labels)

shapes = shinv.describe(labels, spacing=SPACING, unit="um")
signals = pd.DataFrame(measure.regionprops_table(labels, intensity, ["label", "intensity_mean"]))
table = shapes.merge(signals, on="label", validate="one_to_one")

print(table[["label", "quality", "volume", "axis1", "axis3", "intensity_mean"]].round(2))
