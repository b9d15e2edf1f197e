// HDF5, through its library, which is kept from opening any other file.
#include "io/volume/chunks.h"

#include "base/file.h"
#include "io/foreign.h"
#include "io/volume/datasets.h"
#include "io/volume/hdf5_attributes.h"

#include <stdio.h>

typedef struct {
    int descriptor;
    hid_t file, dataset, memory_type;
    size_t thickness; // of a chunk, or 0
} Hdf5;

#define ELSEWHERE "its data is in another file, which is not followed: give that file itself"

static herr_t keep_first_cause(unsigned depth, const H5E_error2_t *error, void *err) {
    if (depth == 0)
        error_set(err, ERROR_OTHER, "the HDF5 file is damaged or cut off (%.200s)", error->desc);
    return 0;
}

// Just after a call has failed.
static bool damaged(Error *err) {
    error_set(err, ERROR_OTHER, "the HDF5 file is damaged or cut off");
    H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep_first_cause, err);
    return false;
}

// The library prints its errors unless each thread tells it not to.
static void keep_quiet(void) {
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
}

// The stdio driver is the one that can open a file that has no name.
static bool open_file(Hdf5 *hdf5, Input *input, Error *err) {
    hdf5->descriptor = input_open_seekable(input, err);
    if (hdf5->descriptor < 0)
        return false;
    keep_quiet();
    H5PLset_loading_state(0);
    SCOPED_ID access = H5Pcreate(H5P_FILE_ACCESS);
    char path[32];
    snprintf(path, sizeof path, "/proc/self/fd/%d", hdf5->descriptor);
    if (H5Pset_fapl_stdio(access) < 0 || H5Pset_file_locking(access, false, true) < 0)
        return damaged(err);
    hdf5->file = H5Fopen(path, H5F_ACC_RDONLY, access);
    return hdf5->file >= 0 || damaged(err);
}

static herr_t list_dataset(hid_t group, const char *name, const H5L_info_t *link, void *datasets) {
    if (link->type != H5L_TYPE_HARD)
        return 0;
    SCOPED_ID dataset = H5Dopen2(group, name, H5P_DEFAULT);
    SCOPED_ID creation = H5Dget_create_plist(dataset);
    // To tell the extent of a virtual dataset, the library may open its sources.
    bool is_virtual = H5Pget_layout(creation) == H5D_VIRTUAL;
    SCOPED_ID space = is_virtual ? H5I_INVALID_HID : H5Dget_space(dataset);
    if (is_virtual || H5Sget_simple_extent_ndims(space) >= 3)
        datasets_add(datasets, name);
    return 0;
}

static herr_t refuse_link(const char *parent_file, const char *parent_group, const char *file,
                          const char *object, unsigned *flags, hid_t access, void *refused) {
    (void)parent_file, (void)parent_group, (void)file, (void)object, (void)access;
    *flags = H5F_ACC_RDONLY;
    *(bool *)refused = true;
    return -1;
}

static bool list_datasets(Datasets *datasets, const Hdf5 *hdf5, Error *err) {
    return H5Lvisit(hdf5->file, H5_INDEX_NAME, H5_ITER_INC, list_dataset, datasets) >= 0 ||
           damaged(err);
}

static bool open_dataset(Hdf5 *hdf5, const char *chosen, Pool *pool, Error *err) {
    SCOPED(datasets_clear) Datasets datasets = {0};
    if (H5Lexists(hdf5->file, "minc-2.0", H5P_DEFAULT) > 0)
        return FAIL(err, "this is " MINC_ADVICE);
    if (!chosen && !list_datasets(&datasets, hdf5, err))
        return false;
    const char *path = chosen ? chosen : datasets_only(&datasets, pool, err);
    if (!path)
        return false;
    bool refused = false;
    SCOPED_ID access = H5Pcreate(H5P_DATASET_ACCESS);
    if (H5Pset_elink_cb(access, refuse_link, &refused) < 0)
        return damaged(err);
    hdf5->dataset = H5Dopen2(hdf5->file, path, access);
    if (refused)
        return FAIL(err, ELSEWHERE);
    return hdf5->dataset >= 0 ||
           (list_datasets(&datasets, hdf5, err) && datasets_lack(&datasets, path, err));
}

static bool check_storage(hid_t creation, Error *err) {
    if (H5Pget_layout(creation) == H5D_VIRTUAL || H5Pget_external_count(creation) != 0)
        return FAIL(err, ELSEWHERE);
    for (int i = 0; i < H5Pget_nfilters(creation); i++) {
        char name[32] = "";
        H5Z_filter_t filter =
            H5Pget_filter2(creation, (unsigned)i, NULL, NULL, NULL, sizeof name, name, NULL);
        if (H5Zfilter_avail(filter) <= 0)
            return FAIL(
                err,
                "it is packed with filter %d (%.31s), which is not read: save it with gzip, as by "
                "h5py's compression=\"gzip\"",
                filter, name);
    }
    return true;
}

// h5py stores booleans as an enumeration.
static bool set_type(VolumeReader *reader, Hdf5 *hdf5, Error *err) {
    SCOPED_ID type = H5Dget_type(hdf5->dataset);
    H5T_class_t class = H5Tget_class(type);
    size_t size = H5Tget_size(type);
    bool is_float = class == H5T_FLOAT,
         is_number = is_float || class == H5T_INTEGER || class == H5T_ENUM;
    bool is_unsigned = is_number && !is_float && H5Tget_sign(type) == H5T_SGN_NONE;
    const hid_t types[] = {
        [SCALAR_I8] = H5T_STD_I8LE,   [SCALAR_U8] = H5T_STD_U8LE,   [SCALAR_I16] = H5T_STD_I16LE,
        [SCALAR_U16] = H5T_STD_U16LE, [SCALAR_I32] = H5T_STD_I32LE, [SCALAR_U32] = H5T_STD_U32LE,
        [SCALAR_I64] = H5T_STD_I64LE, [SCALAR_U64] = H5T_STD_U64LE, [SCALAR_F32] = H5T_IEEE_F32LE,
        [SCALAR_F64] = H5T_IEEE_F64LE};
    reader->endian = ENDIAN_LITTLE;
    // The types are in order of size, and the integers take turns in having a sign.
    int first = is_float ? SCALAR_F32 : is_unsigned ? SCALAR_U8 : SCALAR_I8;
    int last = is_float ? SCALAR_F64 : SCALAR_U64;
    for (int known = first; known <= last && is_number; known += is_float ? 1 : 2)
        if (scalar_size(known) >= size) {
            reader->type = known;
            hdf5->memory_type = types[known];
            return true;
        }
    return FAIL(err, "its voxels are not plain numbers: save the labels as integers");
}

// The library lists the slowest axis first.
static bool set_axes(VolumeReader *reader, Hdf5 *hdf5, hid_t creation, Error *err) {
    SCOPED_ID space = H5Dget_space(hdf5->dataset);
    hsize_t shape[H5S_MAX_RANK], chunk_shape[H5S_MAX_RANK];
    int count = H5Sget_simple_extent_dims(space, shape, NULL);
    if (count < 0 || count > MAX_AXES)
        return count < 0 ? damaged(err) : FAIL(err, "the array has %d dimensions", count);
    bool chunked = H5Pget_layout(creation) == H5D_CHUNKED;
    if (chunked && H5Pget_chunk(creation, count, chunk_shape) != count)
        return damaged(err);
    double lengths[MAX_AXES];
    size_t chunk[MAX_AXES];
    for (int k = 0; k < count; k++) {
        lengths[k] = (double)shape[count - 1 - k];
        chunk[k] = chunked ? chunk_shape[count - 1 - k] : 0;
    }
    char letters[MAX_AXES + 1] = "";
    if (!hdf5_axis_letters(letters, count, hdf5->dataset, err) ||
        !reader_set_axes(reader, lengths, letters, count, err))
        return false;
    hdf5->thickness = chunk[reader->axes.space[2]];
    return !chunked || reader_check_chunks(reader, chunk, err);
}

static bool read_slab(VolumeReader *reader, const Slab *slab, char *voxels, Error *err) {
    const Hdf5 *hdf5 = reader->state;
    int count = reader->axes.count;
    hsize_t start[MAX_AXES], lengths[MAX_AXES];
    size_t size = scalar_size(reader->type);
    for (int k = 0; k < count; k++) {
        start[count - 1 - k] = slab->start[k];
        lengths[count - 1 - k] = slab->lengths[k];
        size *= slab->lengths[k];
    }
    memset(voxels, 0, size); // a file may leave its unwritten chunks without a value
    SCOPED_ID in_file = H5Dget_space(hdf5->dataset);
    SCOPED_ID in_memory = H5Screate_simple(count, lengths, NULL);
    return (H5Sselect_hyperslab(in_file, H5S_SELECT_SET, start, NULL, lengths, NULL) >= 0 &&
            H5Dread(hdf5->dataset, hdf5->memory_type, in_memory, in_file, H5P_DEFAULT, voxels) >=
                0) ||
           damaged(err);
}

static bool read_voxels(VolumeReader *reader, Error *err) {
    keep_quiet();
    return reader_add_slabs(reader, ((Hdf5 *)reader->state)->thickness, read_slab, err);
}

static void close_hdf5(void *state) {
    Hdf5 *hdf5 = state;
    keep_quiet();
    hdf5_release(&hdf5->dataset);
    hdf5_release(&hdf5->file);
    file_close(&hdf5->descriptor);
}

bool hdf5_open(VolumeReader *reader, Input *input, Error *err) {
    Hdf5 *hdf5 = POOL_NEW(reader->pool, Hdf5, 1);
    if (!hdf5)
        return out_of_memory(err);
    *hdf5 = (Hdf5){.descriptor = -1, .file = H5I_INVALID_HID, .dataset = H5I_INVALID_HID};
    reader->state = hdf5;
    reader->read_voxels = read_voxels;
    reader->close = close_hdf5;
    if (!open_file(hdf5, input, err) ||
        !open_dataset(hdf5, reader->options->dataset, reader->pool, err))
        return false;
    SCOPED_ID creation = H5Dget_create_plist(hdf5->dataset);
    return (creation >= 0 || damaged(err)) && check_storage(creation, err) &&
           set_type(reader, hdf5, err) && set_axes(reader, hdf5, creation, err) &&
           hdf5_set_grid(reader, hdf5->dataset, err);
}
