#include "io/export.h"

#include "stream/coefficients.h"
#include "stream/fields.h"
#include "stream/signals.h"

#include <stdio.h>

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
