// NumPy's .npy: a Python dictionary as text, and then the array.
#include "io/volume/raw.h"

enum { AT_VERSION = 6, AT_LENGTH = 8, LONGEST_PREFIX = 12, MAX_HEADER_BYTES = 1 << 16 };

// Moves to the value of that key.
static bool find_key(Scan *scan, const char *key) {
    const char *found = memmem(scan->at, scan_left(scan), key, strlen(key));
    if (!found)
        return false;
    scan->at = found + strlen(key);
    return (scan_prefix(scan, "'") || scan_prefix(scan, "\"")) && scan_mark(scan, ":") &&
           scan_more(scan);
}

static bool set_type(VolumeReader *reader, Scan scan, Error *err) {
    if (!find_key(&scan, "descr"))
        return FAIL(err, "the header is damaged: it has no `descr`");
    Word code = {scan.at + 1, 0};
    for (scan.at++; scan_left(&scan) > 0 && !strchr("'\"", *scan.at); scan.at++)
        code.length++;
    if (code.length > 1 && code.text[1] == 'O')
        return FAIL(err, "it holds pickled Python objects, which are never read: save the array of "
                         "labels alone with numpy.save (of Cellpose's file, its `masks`)");
    return scalar_type_parse_numpy(code, &reader->type, &reader->endian, err);
}

// The last index is x, in either order of storage.
static bool set_axes(VolumeReader *reader, Scan header, Error *err) {
    Scan order = header, shape = header;
    double lengths[MAX_AXES], stored[MAX_AXES];
    int count = 0;
    bool found =
        find_key(&order, "fortran_order") && find_key(&shape, "shape") && scan_mark(&shape, "(");
    for (; found && count < MAX_AXES && scan_leading_number(&shape, &lengths[count]); count++) {
        scan_prefix(&shape, "L"); // Python 2
        scan_mark(&shape, ",");
    }
    if (!found || !scan_mark(&shape, ")"))
        return FAIL(err, "the header is damaged: it has no valid `shape` and `fortran_order`");
    for (int k = 0; k < count; k++)
        stored[k] = lengths[count - 1 - k];
    if (!reader_set_axes(reader, stored, "", count, err))
        return false;
    if (!scan_prefix(&order, "True"))
        return true;
    char letters[MAX_AXES + 1] = "";
    for (int k = 0; k < count; k++)
        letters[k] = reader->axes.letters[count - 1 - k];
    return reader_set_axes(reader, lengths, letters, count, err);
}

static bool npy_open(VolumeReader *reader, Input *input, Error *err) {
    char prefix[LONGEST_PREFIX];
    if (!reader_peek_header(prefix, sizeof prefix, input, err))
        return false;
    size_t width = prefix[AT_VERSION] == 1 ? 2 : 4, start = AT_LENGTH + width;
    size_t length = scalar_bits(prefix + AT_LENGTH, width, ENDIAN_LITTLE);
    if (length > MAX_HEADER_BYTES)
        return FAIL(err, "the header is damaged: it claims to have %zu bytes", length);
    char *text = POOL_RAW(reader->pool, char, start + length);
    if (!text)
        return out_of_memory(err);
    if (!reader_peek_header(text, start + length, input, err))
        return false;
    Scan header = scan_start(text + start, length);
    return set_type(reader, header, err) && set_axes(reader, header, err) &&
           reader_assume_cubes(reader, err) && reader_use_raw(reader, input, start + length, err);
}

static bool npy_recognize(Scan head) {
    return STARTS_WITH(head, "\x93NUMPY");
}

const Format FORMAT_NPY = {
    .kind = FORMAT_VOLUME,
    .name = "npy",
    .title = "NumPy",
    .suffixes = {".npy"},
    .recognize = npy_recognize,
    .open_volume = npy_open,
};
