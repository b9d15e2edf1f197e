#include "io/volume/zarr_array.h"

#include "io/compress.h"
#include "io/external.h"
#include "io/volume/chunks.h"

#include <blosc.h>
#include <errno.h>
#include <stdio.h>
#include <sys/param.h>
#include <sys/stat.h>
#include <zstd.h>

enum { MAX_JSON_BYTES = 1 << 26, PACKING_OVERHEAD = 1 << 16 };

typedef enum { CODEC_NONE, CODEC_BLOSC, CODEC_ZSTD, CODEC_DEFLATE } Codec;

// Lengths and strides are along the reader's axes, and count voxels.
typedef struct {
    ZarrNode node;
    size_t chunk[MAX_AXES], strides[MAX_AXES]; // of a chunk
    size_t chunk_bytes;
    char separator; // of the numbers in a chunk's name
    Codec codec;
    Buffer fill; // the one voxel that stands for all those of a missing chunk
    Buffer packed, unpacked;
} ZarrArray;

// A file that is there but cannot be read counts too, so that reading it will say why.
bool zarr_has(ZarrNode node, const char *name) {
    char path[2 * PATH_MAX];
    struct stat status;
    snprintf(path, sizeof path, "%s%s%s", node.store, node.path, name);
    return lstat(path, &status) == 0 || (errno != ENOENT && errno != ENOTDIR);
}

static bool read_file(Buffer *bytes, ZarrNode node, const char *name, size_t limit, Error *err) {
    char path[2 * PATH_MAX];
    snprintf(path, sizeof path, "%s%s", node.path, name);
    buffer_truncate(bytes, 0);
    return external_read_all(bytes, node.store, path, limit, err);
}

bool zarr_read_json(json_t **json, ZarrNode node, const char *name, Error *err) {
    SCOPED_BUFFER(bytes);
    *json = NULL;
    if (!zarr_has(node, name))
        return true;
    if (!read_file(bytes, node, name, MAX_JSON_BYTES, err))
        return false;
    Scan text = scan_buffer(bytes);
    json_error_t error;
    *json = json_loadb(text.at, scan_left(&text), JSON_DECODE_INT_AS_REAL, &error);
    return *json || FAIL(err, "%s%s is not valid JSON: line %d: %s", node.path, name, error.line,
                         error.text);
}

Word zarr_text(const json_t *object, const char *key) {
    const char *text = json_string_value(json_object_get(object, key));
    return word_of(text ? text : "");
}

static bool set_codec(ZarrArray *array, const json_t *description, Error *err) {
    static const char *const names[] = {[CODEC_NONE] = "",
                                        [CODEC_BLOSC] = "blosc",
                                        [CODEC_ZSTD] = "zstd",
                                        [CODEC_DEFLATE] = "gzip|zlib"};
    const json_t *filter = json_array_get(json_object_get(description, "filters"), 0);
    Word name = zarr_text(filter ? filter : json_object_get(description, "compressor"), "id");
    for (array->codec = CODEC_NONE; array->codec <= CODEC_DEFLATE && !filter; array->codec++)
        if (word_is_among(name, names[array->codec]))
            return true;
    return FAIL(err, "its chunks are packed with `%.*s`: save it with blosc, zstd or gzip alone",
                WORD_SHOWN(name));
}

// No value at all, and the "NaN" of floats, are the background.
static bool set_fill(ZarrArray *array, const VolumeReader *reader, const json_t *fill, Error *err) {
    double value = json_is_true(fill) ? 1 : json_number_value(fill);
    if (!(fabs(value) < 0x1p53))
        return FAIL(err, "its fill_value, %g, is no label", value);
    if (json_is_string(fill) && reader->type >= SCALAR_F32)
        value = strtod(json_string_value(fill), NULL);
    scalar_write(&array->fill, value, reader->type, reader->endian);
    return buffer_ok(&array->fill, err);
}

static bool set_axes(VolumeReader *reader, ZarrArray *array, const json_t *description,
                     const char *letters, Error *err) {
    const json_t *shape = json_object_get(description, "shape");
    const json_t *chunks = json_object_get(description, "chunks");
    size_t count = json_array_size(shape);
    if (count > MAX_AXES || json_array_size(chunks) != count)
        return FAIL(err, "its .zarray has no valid shape and chunks");
    if (*letters && strlen(letters) != count)
        return FAIL(err, "it names %zu axes, but its array has %zu", strlen(letters), count);
    double lengths[MAX_AXES];
    for (size_t k = 0; k < count; k++) {
        lengths[k] = json_number_value(json_array_get(shape, count - 1 - k));
        double chunk = json_number_value(json_array_get(chunks, count - 1 - k));
        array->chunk[k] = (size_t)fmin(fmax(chunk, 0), UINT32_MAX);
    }
    if (!reader_set_axes(reader, lengths, letters, (int)count, err) ||
        !reader_check_chunks(reader, array->chunk, err))
        return false;
    bool reversed = word_is(zarr_text(description, "order"), "F");
    size_t voxels = 1;
    for (size_t i = 0; i < count; i++) {
        size_t k = reversed ? count - 1 - i : i;
        array->strides[k] = voxels;
        voxels *= array->chunk[k];
    }
    array->chunk_bytes = voxels * scalar_size(reader->type);
    return true;
}

// Into array->unpacked.
static bool read_chunk(ZarrArray *array, const char *name, Error *err) {
    Buffer *packed = array->codec == CODEC_NONE ? &array->unpacked : &array->packed;
    size_t size = array->chunk_bytes, stated = 0;
    buffer_truncate(&array->unpacked, 0);
    if (!read_file(packed, array->node, name, 2 * size + PACKING_OVERHEAD, err))
        return false;
    if (array->codec == CODEC_DEFLATE)
        return compress_unpack(&array->unpacked, size, packed->data, packed->size, err) ||
               FAIL_AGAIN(err, "chunk %s: %s", name, err->message);
    bool whole = packed->size == size;
    if (array->codec != CODEC_NONE) {
        char *target = buffer_extend(&array->unpacked, size);
        if (!target)
            return out_of_memory(err);
        whole = array->codec == CODEC_ZSTD
                    ? ZSTD_decompress(target, size, packed->data, packed->size) == size
                    : blosc_cbuffer_validate(packed->data, packed->size, &stated) == 0 &&
                          blosc_decompress_ctx(packed->data, target, size, 1) == (int)size;
    }
    return whole || FAIL(err, "chunk %s is damaged or cut off", name);
}

// A box of voxels in a larger one: the first of them, and the steps along the axes of space in
// bytes.
typedef struct {
    char *first;
    size_t steps[3];
} View;

static void copy_box(View target, View source, const size_t lengths[3], size_t width) {
    for (size_t z = 0; z < lengths[2]; z++)
        for (size_t y = 0; y < lengths[1]; y++) {
            char *to = target.first + y * target.steps[1] + z * target.steps[2];
            const char *from = source.first + y * source.steps[1] + z * source.steps[2];
            if (source.steps[0] == width)
                memcpy(to, from, lengths[0] * width);
            else if (source.steps[0] == 0 && scalar_bits(from, width, ENDIAN_LITTLE) == 0)
                memset(to, 0, lengths[0] * width);
            else
                for (size_t x = 0; x < lengths[0]; x++)
                    memcpy(to + x * width, from + x * source.steps[0], width);
        }
}

// The chunk that holds the voxel at that place, from there on.
static bool view_chunk(View *view, VolumeReader *reader, const size_t *place, Error *err) {
    ZarrArray *array = reader->state;
    const Axes *axes = &reader->axes;
    char name[MAX_AXES * 24], *end = name;
    size_t width = scalar_size(reader->type), offset = 0;
    for (int k = axes->count - 1; k >= 0; k--) {
        end += snprintf(end, 24, "%zu%c", place[k] / array->chunk[k], k > 0 ? array->separator : 0);
        offset += place[k] % array->chunk[k] * array->strides[k];
    }
    *view = (View){.first = array->fill.data};
    if (!zarr_has(array->node, name))
        return true;
    if (!read_chunk(array, name, err))
        return false;
    view->first = array->unpacked.data + offset * width;
    for (int k = 0; k < 3; k++)
        view->steps[k] = array->strides[axes->space[k]] * width;
    return true;
}

// Moves to the start of the slab's next chunk. False after the last.
static bool next_chunk(size_t *place, const Slab *slab, const size_t *chunk, const int space[3]) {
    for (int i = 0; i < 3; i++) {
        int k = space[i];
        place[k] += chunk[k];
        if (place[k] < slab->start[k] + slab->lengths[k])
            return true;
        place[k] = slab->start[k];
    }
    return false;
}

static bool read_slab(VolumeReader *reader, const Slab *slab, char *voxels, Error *err) {
    const size_t *chunk = ((ZarrArray *)reader->state)->chunk;
    const int *space = reader->axes.space;
    size_t width = scalar_size(reader->type), place[MAX_AXES];
    size_t row = width * slab->lengths[space[0]], slice = row * slab->lengths[space[1]];
    memcpy(place, slab->start, sizeof place);
    do {
        View source, target = {voxels, {width, row, slice}};
        if (!view_chunk(&source, reader, place, err))
            return false;
        size_t lengths[3];
        for (int i = 0; i < 3; i++) {
            size_t done = place[space[i]] - slab->start[space[i]];
            lengths[i] = MIN(chunk[space[i]], slab->lengths[space[i]] - done);
            target.first += done * target.steps[i];
        }
        copy_box(target, source, lengths, width);
    } while (next_chunk(place, slab, chunk, space));
    return true;
}

static bool read_voxels(VolumeReader *reader, Error *err) {
    const ZarrArray *array = reader->state;
    return reader_add_slabs(reader, array->chunk[reader->axes.space[2]], read_slab, err);
}

static void close_array(void *state) {
    ZarrArray *array = state;
    buffer_clear(&array->fill);
    buffer_clear(&array->packed);
    buffer_clear(&array->unpacked);
}

bool zarr_array_open(VolumeReader *reader, ZarrNode node, const char *letters, Error *err) {
    json_auto_t *description = NULL;
    if (!zarr_read_json(&description, node, ".zarray", err))
        return false;
    if (!description)
        return FAIL(err, "its array %s is missing", node.path);
    ZarrArray *array = POOL_NEW(reader->pool, ZarrArray, 1);
    if (!array)
        return out_of_memory(err);
    array->node = node;
    array->separator = word_is(zarr_text(description, "dimension_separator"), "/") ? '/' : '.';
    reader->state = array;
    reader->read_voxels = read_voxels;
    reader->close = close_array;
    return scalar_type_parse_numpy(zarr_text(description, "dtype"), &reader->type, &reader->endian,
                                   err) &&
           set_codec(array, description, err) &&
           set_fill(array, reader, json_object_get(description, "fill_value"), err) &&
           set_axes(reader, array, description, letters, err);
}
