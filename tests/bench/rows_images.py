"""Time-lapses against one of their frames, and chunked volumes against their own libraries."""
import time
from typing import Any, Callable

import h5py
import nibabel
import numpy as np
import tifffile
import zarr
from scipy.spatial import cKDTree

from support import volumes

FRAMES = 50


def tissue(shape: tuple[int, ...], cells: int) -> np.ndarray:
    """Touching cells, as blocks of 2 x 2 x 2 voxels for speed."""
    half = np.array(shape) // 2
    centres = np.random.default_rng(1).random((cells, 3)) * half
    nearest = cKDTree(centres).query(np.indices(half).reshape(3, -1).T)[1]
    return (nearest + 1).astype("u2").reshape(half).repeat(2, 0).repeat(2, 1).repeat(2, 2)


def least_cpu(work: Callable[[], object]) -> float:
    costs = []
    for _ in range(5):
        start = time.process_time()
        work()
        costs.append(time.process_time() - start)
    return min(costs)


def frame_rows(bench: Any) -> None:
    z, y, x = np.ogrid[:32, :256, :256]
    movie = np.zeros((FRAMES, 32, 256, 256), "u2")
    for t, frame in enumerate(movie):
        for cell in range(1, 4):
            frame[(z - 16) ** 2 + (y - 60 * cell) ** 2 / 2 + (x - 60 - 2 * t) ** 2 / 3 < 64] = cell
    folder = bench.folder
    tifffile.imwrite(folder / "movie.tif", movie, imagej=True, metadata={"axes": "TZYX"})
    nibabel.Nifti1Image(movie.T, np.eye(4)).to_filename(folder / "movie.nii.gz")
    volumes.nrrd_of_more_axes(folder / "movie.nrrd", movie.transpose(0, 3, 2, 1),
                              "list domain domain domain")
    with h5py.File(folder / "movie.h5", "w") as file:
        file.create_dataset("cells", data=movie, chunks=(1, 16, 64, 64), compression="gzip")
    zarr.save(folder / "movie.zarr", movie)
    for path in sorted(folder.glob("movie.*")):
        one, every = (bench.peak_bytes(f"sh-describe -j 1 --quiet --each --frame {frame} {path}")
                      for frame in (0, "all"))
        bench.row(f"sh-describe, {FRAMES} frames of {path.name}, memory", every / one, "x floor",
                  "1.5", f"one frame, {one / 2 ** 20:.0f} MiB")


def chunk_rows(bench: Any) -> None:
    data, chunks = tissue((128, 512, 512), 1000), (32, 128, 128)
    with h5py.File(bench.folder / "gzip.h5", "w") as file:
        file.create_dataset("cells", data=data, chunks=chunks, compression="gzip")
    floors = {"gzip.h5": ("h5py", least_cpu(
        lambda: h5py.File(bench.folder / "gzip.h5")["cells"][:]))}
    zarr.blosc.use_threads = False
    for name, codec in {"blosc.zarr": zarr.Blosc(), "zstd.zarr": zarr.Zstd(),
                        "gzip.zarr": zarr.GZip()}.items():
        array = zarr.array(data, store=bench.folder / name, chunks=chunks, compressor=codec)
        floors[name] = "zarr", least_cpu(lambda: array[:])
    for name, (library, floor) in floors.items():
        # The one label that is chosen is left out, so the time is that of reading.
        cost = bench.cost(f"sh-mesh -j 1 --label 1 --min-voxels {data.size} {name}").cpu
        bench.row(f"sh-mesh, reading 1,000 touching cells from {name}", cost / floor, "x floor",
                  "2", f"{library} without its start-up, {floor:.3f} s")


def rows(bench: Any) -> None:
    chunk_rows(bench)
    frame_rows(bench)
