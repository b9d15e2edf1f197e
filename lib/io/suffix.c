#include "io/suffix.h"

#include <stdbool.h>
#include <string.h>
#include <strings.h>

// FreeSurfer's lh.white and lh.pial have no suffix: those words tell the surfaces apart.
static const char *const FORMAT_SUFFIXES[] = {
    ".seg.nrrd", ".ome.tif", ".ome.tiff", ".hdr",  ".img",     ".off",    ".obj",  ".stl",
    ".ply",      ".vtk",     ".vtp",      ".vtu",  ".gii",     ".byu",    ".g",    ".asc",
    ".nii",      ".mgh",     ".mgz",      ".nrrd", ".nhdr",    ".tif",    ".tiff", ".shs",
    ".tsv",      ".csv",     ".txt",      ".coef", ".shtools", ".spharm", NULL};

static size_t length_without(const char *path, size_t length, const char *suffix) {
    size_t size = strlen(suffix);
    bool has = length > size && path[length - size - 1] != '/' &&
               strncasecmp(path + length - size, suffix, size) == 0;
    return has ? length - size : length;
}

size_t path_stem_length(const char *path) {
    size_t length = length_without(path, strlen(path), ".gz"), stem = length;
    for (const char *const *suffix = FORMAT_SUFFIXES; *suffix && stem == length; suffix++)
        stem = length_without(path, length, *suffix);
    return stem;
}
