// Every command recognizes a format that needs a heavy library, but must not load that library. So
// its row is here, and its reader is weak: volume_file.c links it into those that read it.
#include "io/format.h"

#include "base/file.h"

#include <limits.h>
#include <stdio.h>
#include <unistd.h>

#pragma weak tiff_open
#pragma weak tiff_folder_open
#pragma weak hdf5_open
#pragma weak zarr_open

static bool tiff_recognize(Scan head) {
    return STARTS_WITH(head, "II*\0") || STARTS_WITH(head, "MM\0*") || STARTS_WITH(head, "II+\0") ||
           STARTS_WITH(head, "MM\0+");
}

const Format FORMAT_TIFF = {
    .kind = FORMAT_VOLUME,
    .name = "tiff",
    .title = "TIFF",
    .suffixes = {".tif", ".tiff", ".ome.tif", ".ome.tiff"},
    .recognize = tiff_recognize,
    .open_volume = tiff_open,
};

static bool tiff_folder_recognize(const char *path) {
    SCOPED_POOL(scratch);
    FolderListing listing;
    Error err;
    if (!folder_list(&listing, path, scratch, &err))
        return true; // its reader will say why
    for (size_t i = 0; i < listing.count; i++)
        if (format_has_suffix(&FORMAT_TIFF, listing.names[i]))
            return true;
    return false;
}

const Format FORMAT_TIFF_FOLDER = {
    .kind = FORMAT_VOLUME,
    .name = "tiff",
    .recognize_folder = tiff_folder_recognize,
    .open_volume = tiff_folder_open,
};

// MATLAB puts a block of its own before the signature.
static bool hdf5_recognize(Scan head) {
    return STARTS_WITH(head, "\x89HDF\r\n\x1a\n") || scan_has(head, 512, "\x89HDF\r\n\x1a\n", 8);
}

const Format FORMAT_HDF5 = {
    .kind = FORMAT_VOLUME,
    .name = "hdf5",
    .title = "HDF5",
    .suffixes = {".h5", ".hdf5", ".hdf"},
    .recognize = hdf5_recognize,
    .open_volume = hdf5_open,
};

static bool zarr_recognize(const char *path) {
    static const char *const marks[] = {".zgroup", ".zarray", ".zattrs", "zarr.json"};
    for (size_t i = 0; i < sizeof marks / sizeof *marks; i++) {
        char mark[PATH_MAX + 16];
        snprintf(mark, sizeof mark, "%s/%s", path, marks[i]);
        if (access(mark, F_OK) == 0)
            return true;
    }
    return false;
}

const Format FORMAT_ZARR = {
    .kind = FORMAT_VOLUME,
    .name = "zarr",
    .title = "Zarr",
    .suffixes = {".zarr", ".ome.zarr"},
    .recognize_folder = zarr_recognize,
    .open_volume = zarr_open,
};
