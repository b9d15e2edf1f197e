#include "io/signal_file.h"

#include "base/file.h"
#include "io/table/column.h"
#include "stream/fields.h"
#include "stream/geometry.h"
#include "stream/voxels.h"

size_t signal_path_length(const char *text) {
    const char *dataset = strstr(text, ":/"), *channel = strrchr(text, ':');
    if (!channel || file_exists(text))
        return strlen(text);
    if (dataset && dataset != text + 1) // which is a drive
        return (size_t)(dataset - text);
    bool is_number = channel[1] && !channel[1 + strspn(channel + 1, "0123456789")];
    return is_number ? (size_t)(channel - text) : strlen(text);
}

static bool note_image(Record *record, const SignalFile *signal, const Origin *origin, Error *err) {
    if (!origin->takes_images)
        return FAIL(err, "this is an image, not a value for each vertex: give it to sh-mesh");
    bool own = signal_path_length(signal->path) == 0;
    if (own && !origin->path)
        return FAIL(err, "standard input cannot be read twice: name the image");
    const char *key = pool_printf(&record->pool, IMAGE_PREFIX "%s", signal->name);
    const char *text = pool_printf(&record->pool, "%s%s", own ? origin->path : "", signal->path);
    if (!key || !text)
        return out_of_memory(err);
    record_set(record, key, text);
    return true;
}

// `format` is that of a volume, or NULL.
static bool read_values(Buffer *values, Input *input, const Format *format,
                        const SignalFile *signal, Error *err) {
    SCOPED_BUFFER(bytes);
    if (!input_slurp(input, bytes, err))
        return false;
    if (!format)
        format = format_recognize(scan_buffer(bytes));
    bool read = format && format->read_values
                    ? format->read_values(scan_buffer(bytes), signal, values, err)
                    : column_read(values, bytes, signal->name, err);
    if (!read && format && format->kind == FORMAT_MESH && !format->read_values &&
        format->holds_columns && !is_out_of_memory(err))
        return FAIL(err, "this is a mesh: as the input, it brings its own vertex data");
    return read && buffer_ok(values, err);
}

// As in a table whose column of values is empty, or was left out.
static bool are_row_numbers(const double *values, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (values[i] != values[0] + (double)i)
            return false;
    return count > 0 && (values[0] == 0 || values[0] == 1);
}

static bool attach(Record *record, const SignalFile *signal, const Origin *origin, size_t count,
                   Error *err) {
    if (!record_has_region(record) && !record_has_mesh(record))
        return FAIL(err, "this record holds no mesh: attach signals before sh-coef");
    if (record_has_region(record) || signal->path[signal_path_length(signal->path)])
        return note_image(record, signal, origin, err);
    SCOPED_BUFFER(values);
    SCOPED(input_close) Input *input = input_open(signal->path, err);
    if (!input)
        return false;
    const Format *volume = format_recognize_volume(input, signal->path);
    if (volume && !(volume->read_values && mgh_holds_values(input)))
        return note_image(record, signal, origin, err);
    if (!read_values(values, input, volume, signal, err))
        return false;
    size_t found = values->size / sizeof(double);
    if (found != count)
        return FAIL(err,
                    "it has %zu value%s, but the mesh has %zu vertices: give those of this "
                    "very mesh, before any stage changes it",
                    found, plural(found), count);
    if (are_row_numbers((const double *)values->data, count))
        record_warn(
            record,
            "the signal %s only counts the vertices: %s may hold their numbers, and no values",
            signal->name, signal->path);
    record_take_signal(record, signal->name, values);
    return record_ok(record, err);
}

bool record_attach_signals(Record *record, const Origin *origin, size_t count, Error *err) {
    for (int i = 0; i < origin->signal_count; i++) {
        const SignalFile *signal = &origin->signals[i];
        if (!attach(record, signal, origin, count, err))
            return FAIL_AGAIN(err, "the signal %s=%s: %s", signal->name, signal->path,
                              err->message);
    }
    return true;
}
