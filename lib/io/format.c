#include "io/format.h"

#include "io/foreign.h"

#include <string.h>
#include <strings.h>

// A row is at the end of its format's own file, or in volume/heavy_formats.c.
extern const Format FORMAT_BYU, FORMAT_COEF_TABLE, FORMAT_FREESURFER, FORMAT_GIFTI,
    FORMAT_METAIMAGE, FORMAT_MGH, FORMAT_MRC, FORMAT_NPY, FORMAT_NIFTI, FORMAT_NRRD, FORMAT_OBJ,
    FORMAT_OFF, FORMAT_PLY, FORMAT_SHTOOLS, FORMAT_SPHARM, FORMAT_STL, FORMAT_STL_EXACT, FORMAT_VTK,
    FORMAT_VTP, FORMAT_TIFF_FOLDER, FORMAT_HDF5, FORMAT_ZARR;

const Format *const FORMATS[] = {
    // Volumes. MRC starts with a size, which may look like the magic number of NIfTI or MGH.
    &FORMAT_MRC, &FORMAT_NIFTI, &FORMAT_MGH, &FORMAT_NRRD, &FORMAT_TIFF, &FORMAT_METAIMAGE,
    &FORMAT_NPY, &FORMAT_HDF5,
    // Volumes that are folders.
    &FORMAT_ZARR, &FORMAT_TIFF_FOLDER,
    // A binary STL of just the right length, whose title can be anything.
    &FORMAT_STL_EXACT,
    // Meshes with a magic number.
    &FORMAT_VTK, &FORMAT_PLY, &FORMAT_GIFTI, &FORMAT_VTP, &FORMAT_FREESURFER,
    // Meshes that are known by the look of their lines.
    &FORMAT_OFF, &FORMAT_STL, &FORMAT_BYU, &FORMAT_OBJ,
    // Coefficients, and our own format.
    &FORMAT_COEF_TABLE, &FORMAT_SPHARM, &FORMAT_SHTOOLS, &FORMAT_STREAM, NULL};

const Format *format_recognize(Scan scan) {
    bool foreign = foreign_advice(scan) != NULL;
    for (const Format *const *row = FORMATS; *row; row++) {
        // The name of a table's first column may look like a foreign magic number.
        bool possible =
            (*row)->kind == FORMAT_COEFFICIENTS || ((*row)->kind == FORMAT_MESH && !foreign);
        if (possible && (*row)->recognize(scan))
            return *row;
    }
    return NULL;
}

bool format_may_start(Scan head) {
    for (const Format *const *row = FORMATS; *row; row++)
        if ((*row)->may_start && (*row)->may_start(head))
            return true;
    return format_recognize(head) != NULL;
}

const Format *format_recognize_folder(const char *path) {
    for (const Format *const *row = FORMATS; *row && path; row++)
        if ((*row)->recognize_folder && (*row)->recognize_folder(path))
            return *row;
    return NULL;
}

const Format *format_recognize_volume(Input *input, const char *path) {
    if (input_is_folder(input))
        return format_recognize_folder(path);
    for (const Format *const *row = FORMATS; *row; row++)
        if ((*row)->data_suffix && path_has_suffix(path, (*row)->data_suffix))
            return *row;
    size_t available;
    const char *head = input_peek(input, VOLUME_HEAD_BYTES, &available);
    for (const Format *const *row = FORMATS; *row; row++)
        if ((*row)->kind == FORMAT_VOLUME && (*row)->recognize &&
            (*row)->recognize(scan_start(head, available)))
            return *row;
    return NULL;
}

static size_t length_without(const char *path, size_t length, const char *suffix) {
    size_t size = suffix ? strlen(suffix) : 0;
    bool has = size > 0 && length > size && path[length - size - 1] != '/' &&
               strncasecmp(path + length - size, suffix, size) == 0;
    return has ? length - size : length;
}

size_t path_stem_length(const char *path) {
    size_t length = length_without(path, strlen(path), ".gz"), stem = length;
    for (const Format *const *row = FORMATS; *row; row++)
        for (int i = 0; i < MAX_SUFFIXES; i++) {
            size_t rest = length_without(path, length, (*row)->suffixes[i]);
            stem = rest < stem ? rest : stem;
        }
    return stem;
}

bool path_has_suffix(const char *path, const char *suffix) {
    if (!path)
        return false;
    size_t stem = path_stem_length(path), end = length_without(path, strlen(path), ".gz");
    return word_is((Word){path + stem, end - stem}, suffix);
}

bool format_has_suffix(const Format *format, const char *path) {
    for (int i = 0; i < MAX_SUFFIXES && format->suffixes[i]; i++)
        if (path_has_suffix(path, format->suffixes[i]))
            return true;
    return false;
}
