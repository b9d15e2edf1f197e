#include "io/format.h"

#include "base/file.h"
#include "io/table/sheet.h"
#include "io/table/writer.h"
#include "stream/coefficients.h"
#include "stream/fields.h"
#include "stream/signals.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

static void stream_write_header(const Output *output) {
    buffer_text(output->out, SHS_HEADER);
}

static bool stream_write(const Output *output, const Record *record, Error *err) {
    (void)err;
    shs_write(output->out, record, output->encoding);
    return true;
}

// It is read a record at a time, by stream/shs.h.
const Format FORMAT_STREAM = {
    .kind = FORMAT_RECORDS,
    .name = "shs",
    .suffixes = {".shs"},
    .holds_several = true,
    .write_header = stream_write_header,
    .write_shape = stream_write,
    .trailer = SHS_TRAILER,
};

// Every command recognizes a format that needs a heavy library, but must not load that library. So
// its row is here, and its reader is weak: volume/volume_file.c links it into those that read it.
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

static const Format FORMAT_TIFF_FOLDER = {
    .kind = FORMAT_VOLUME,
    .name = "tiff",
    .recognize_folder = tiff_folder_recognize,
    .open_volume = tiff_folder_open,
};

// MATLAB puts a block of its own before the signature.
static bool hdf5_recognize(Scan head) {
    return STARTS_WITH(head, "\x89HDF\r\n\x1a\n") || scan_has(head, 512, "\x89HDF\r\n\x1a\n", 8);
}

static const Format FORMAT_HDF5 = {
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

static const Format FORMAT_ZARR = {
    .kind = FORMAT_VOLUME,
    .name = "zarr",
    .title = "Zarr",
    .suffixes = {".zarr", ".ome.zarr"},
    .recognize_folder = zarr_recognize,
    .open_volume = zarr_open,
};

// The other rows are at the end of each format's own file.
extern const Format FORMAT_BYU, FORMAT_COEF_TABLE, FORMAT_FREESURFER, FORMAT_GIFTI,
    FORMAT_METAIMAGE, FORMAT_MGH, FORMAT_MRC, FORMAT_NPY, FORMAT_NIFTI, FORMAT_NRRD, FORMAT_OBJ,
    FORMAT_OFF, FORMAT_PLY, FORMAT_SHTOOLS, FORMAT_SPHARM, FORMAT_STL, FORMAT_STL_EXACT, FORMAT_VTK,
    FORMAT_VTP;

// In the order in which they are tried.
static const Format *const FORMATS[] = {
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

#define UNPACK ": unpack it first (only gzip is read as it is)"
#define CONVERT ", which is not supported: save the mesh as PLY, OBJ or VTK"
#define THEN_MESH ", and run sh-mesh on that"
#define DICOM                                                                                      \
    "a DICOM image: convert it to NIfTI with dcm2niix, or a segmentation to NRRD with dcmqi's "    \
    "segimage2itkimage" THEN_MESH
#define AFNI "an AFNI dataset: convert it to NIfTI with 3dAFNItoNIFTI" THEN_MESH
#define GLTF "a glTF file: convert it to PLY or OBJ with `assimp export`, MeshLab or Blender"
#define MICROSCOPE "a microscope's own file: convert it to OME-TIFF with bfconvert" THEN_MESH

// Files that users mistake for ours, and what to tell them.
static const struct {
    size_t offset;
    const char *magic, *advice;
} FOREIGN[] = {
    {0, "PK\3\4", "a zip archive or a workbook: unpack it, or save the table as CSV"},
    {0, "\xD0\xCF\x11\xE0", "an Excel workbook: save the table as CSV"},
    {0, "BZh9", "packed with bzip2" UNPACK},
    {0,
     "\xFD"
     "7zXZ",
     "packed with xz" UNPACK},
    {0, "\x28\xB5\x2F\xFD", "packed with zstd" UNPACK},
    {257, "ustar", "a tar archive" UNPACK},
    {128, "DICM", DICOM},
    {0, "CDF\1", MINC_ADVICE},
    {0, "CDF\2", MINC_ADVICE},
    {252, "\xEF\xFF\xE9\xB0", "a GIPL image: convert it to NIfTI with c3d or ITK-SNAP" THEN_MESH},
    {0, "\ntype = ", AFNI},
    {0, "\ntype  = ", AFNI},
    {0, "ZISRAWFILE", MICROSCOPE},
    {0, "\x89PNG", "a picture, not a surface"},
    {0, "\xFF\xD8\xFF", "a picture, not a surface"},
    {0, "glTF", GLTF},
    {0, "$MeshFormat", "a Gmsh file" CONVERT},
    {0, "P 0.", "an MNI object file" CONVERT},
    {0, "4OFF", "an OFF file of another dimension than 3" CONVERT},
    {0, "nOFF", "an OFF file of another dimension than 3" CONVERT},
    {0, "version https://git-lfs", "a Git LFS pointer, not the data: run git lfs pull"},
    {0, "/annex/objects", "a git-annex pointer, not the data: run datalad get"},
    {0, "<!DOCTYPE html", "a web page: download the file itself"},
    {0, "{\"name\":", "JSON, which is only written: give the stream, or a table without --json"},
};

// The same for files that only their name reveals.
static const struct {
    const char *suffix, *advice;
} FOREIGN_SUFFIXES[] = {{".brik", AFNI}, {".head", AFNI},      {".dcm", DICOM},
                        {".gltf", GLTF}, {".lif", MICROSCOPE}, {".nd2", MICROSCOPE}};

static size_t length_without(const char *path, size_t length, const char *suffix) {
    size_t size = suffix ? strlen(suffix) : 0;
    bool has = size > 0 && length > size && path[length - size - 1] != '/' &&
               strncasecmp(path + length - size, suffix, size) == 0;
    return has ? length - size : length;
}

static const char *advice_by_suffix(const char *path) {
    size_t length = path ? length_without(path, strlen(path), ".gz") : 0;
    for (size_t i = 0; i < sizeof FOREIGN_SUFFIXES / sizeof *FOREIGN_SUFFIXES; i++)
        if (length_without(path, length, FOREIGN_SUFFIXES[i].suffix) < length)
            return FOREIGN_SUFFIXES[i].advice;
    return NULL;
}

static const char *foreign_advice(Scan scan) {
    for (size_t i = 0; i < sizeof FOREIGN / sizeof *FOREIGN; i++)
        if (scan_has(scan, FOREIGN[i].offset, FOREIGN[i].magic, strlen(FOREIGN[i].magic)))
            return FOREIGN[i].advice;
    return NULL;
}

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

static const Format *recognize_folder(const char *path) {
    for (const Format *const *row = FORMATS; *row && path; row++)
        if ((*row)->recognize_folder && (*row)->recognize_folder(path))
            return *row;
    return NULL;
}

const Format *format_recognize_volume(Input *input, const char *path) {
    if (input_is_folder(input))
        return recognize_folder(path);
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

static void list_titles(Buffer *list, const char *heading, FormatKind kind) {
    buffer_text(list, heading);
    const char *separator = " (";
    for (const Format *const *row = FORMATS; *row; row++)
        if ((*row)->kind == kind && (*row)->title) {
            buffer_printf(list, "%s%s", separator, (*row)->title);
            separator = ", ";
        }
    buffer_char(list, ')');
}

bool format_refuse_folder(const char *path, Error *err) {
    SCOPED_POOL(scratch);
    FolderListing listing = {0};
    if (path && !folder_list(&listing, path, scratch, err))
        return false;
    for (size_t i = 0; i < listing.count; i++)
        if (advice_by_suffix(listing.names[i]))
            return FAIL(err, "this is a folder, in which %.80s is %s", listing.names[i],
                        advice_by_suffix(listing.names[i]));
    return FAIL(err, "this is a folder; name the files in it");
}

bool format_refuse(Scan scan, const char *path, Error *err) {
    const char *advice = foreign_advice(scan) ? foreign_advice(scan) : advice_by_suffix(path);
    if (advice)
        return FAIL(err, "this is %s", advice);
    if (sheet_recognize(scan, (const char *[]){"path", NULL}))
        return FAIL(err, "this is a list of files: give it after --from");
    if (!scan_more(&scan))
        return FAIL(err, "the file is empty, but for blanks and comments");
    SCOPED_BUFFER(known);
    list_titles(known, "no stream, no coefficients", FORMAT_COEFFICIENTS);
    list_titles(known, ", no mesh", FORMAT_MESH);
    list_titles(known, " and no volume", FORMAT_VOLUME);
    return buffer_ok(known, err) && FAIL(err, "the format is not known: it holds %s", known->data);
}

const Format *format_written(int index) {
    for (const Format *const *row = FORMATS; *row; row++) {
        if (!(*row)->write_mesh && !(*row)->write_shape)
            continue;
        if (index == 0)
            return *row;
        index--;
    }
    return NULL;
}

void format_list_written(char names[MAX_FORMAT_NAMES]) {
    for (int i = 0, length = 0; format_written(i) && length < MAX_FORMAT_NAMES; i++)
        length += snprintf(names + length, (size_t)(MAX_FORMAT_NAMES - length), "%s%s",
                           i > 0 ? "|" : "", format_written(i)->name);
}

void format_write_table(const Output *output) {
    static const char *const columns[] = {"format", "holds", "suffix", NULL};
    static const char *const kinds[] = {[FORMAT_RECORDS] = "records",
                                        [FORMAT_MESH] = "mesh",
                                        [FORMAT_COEFFICIENTS] = "coefficients",
                                        [FORMAT_VOLUME] = "volume"};
    Table table = {output->out, output->json, .columns = columns};
    table_header(&table);
    for (const Format *const *row = FORMATS; *row; row++)
        for (int i = 0; i < MAX_SUFFIXES && (*row)->suffixes[i]; i++) {
            if ((*row)->data_suffix && strcmp((*row)->suffixes[i], (*row)->data_suffix) == 0)
                continue;
            table_text(&table, (*row)->name);
            table_text(&table, kinds[(*row)->kind]);
            table_text(&table, (*row)->suffixes[i]);
        }
}

const Format *format_for_output(const char *path) {
    for (int i = 0; format_written(i); i++)
        if (path_has_suffix(path, format_written(i)->suffixes[0]))
            return format_written(i);
    return path_has_suffix(path, "") ? &FORMAT_STREAM : NULL;
}

static bool write_mesh(const Format *format, const Output *output, const Record *record,
                       Error *err) {
    SCOPED_POOL(scratch);
    VertexData data;
    if (!vertex_data_init(&data, record, err) ||
        (format->holds_columns && !vertex_data_add_columns(&data, record, scratch, err)))
        return false;
    format->write_mesh(output, &data);
    return true;
}

bool format_write(const Format *format, const Output *output, Record *record, Error *err) {
    if (format->kind != FORMAT_RECORDS && record_error(record))
        return true;
    if (format->kind == FORMAT_MESH)
        return write_mesh(format, output, record, err);
    if (format->kind == FORMAT_COEFFICIENTS && record_handedness_unknown(record))
        record_warn(record, "its handedness is unknown, which this format cannot record");
    if (format->kind == FORMAT_COEFFICIENTS && record_scale(record) != SCALE_NONE)
        record_warn(record, "it has had --scale %s, which this format cannot record",
                    scale_name(record_scale(record)));
    if (format->kind == FORMAT_COEFFICIENTS && !format->holds_signals &&
        record_signal_name(record, 0))
        record_warn(record, "it has signals, which this format cannot record");
    return format->write_shape(output, record, err);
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
