#include "stream/shs.h"

#include "stream/fields.h"

// Bytes up to highest_escaped are escaped, and the backslash.
static void write_escaped(Buffer *out, const char *text, unsigned char highest_escaped) {
    while (*text) {
        const char *plain = text;
        while ((unsigned char)*text > highest_escaped && *text != '\\')
            text++;
        buffer_add(out, plain, (size_t)(text - plain));
        if (*text)
            buffer_printf(out, "\\x%02x", (unsigned char)*text++);
    }
}

static void write_field(Buffer *out, const char *key, const char *value) {
    write_escaped(out, key, ' ');
    if (*value)
        buffer_char(out, ' ');
    write_escaped(out, value, ' ' - 1);
    buffer_char(out, '\n');
}

static void write_text_rows(Buffer *out, const Array *array) {
    size_t i = 0;
    for (int row = 0; row < array->rows; row++) {
        for (int column = 1; column <= array->columns; column++, i++) {
            if (array->type == TYPE_F64)
                buffer_number(out, ((const double *)array->data)[i]);
            else if (array->type == TYPE_I32)
                buffer_integer(out, ((const int *)array->data)[i]);
            else
                buffer_text(out, ((const char *const *)array->data)[i]);
            buffer_char(out, column < array->columns ? ' ' : '\n');
        }
    }
}

static void write_array(Buffer *out, const Array *array, Encoding encoding) {
    bool text = array->type == TYPE_DECIMAL || encoding == ENCODING_TEXT ||
                (encoding == ENCODING_DEFAULT && array->domain == DOMAIN_RECORD);
    buffer_text(out, "array ");
    write_escaped(out, array->name, ' ');
    buffer_printf(out, " %s %s %d %d %s\n", domain_name(array->domain),
                  array_type_name(array->type), array->rows, array->columns,
                  text ? "text" : "binary");
    if (text) {
        write_text_rows(out, array);
        return;
    }
    size_t count = (size_t)array->rows * array->columns, size = array_item_size(array->type);
    buffer_add(out, array->data, count * size);
    if (!out->failed)
        shs_order_bytes(out->data + out->size - count * size, count, size);
    buffer_char(out, '\n');
}

void shs_write(Buffer *out, const Record *record, Encoding encoding) {
    write_field(out, "shape", record->name);
    for (int i = 0; i < record->field_count; i++)
        write_field(out, record->fields[i].key, record->fields[i].value);
    const char *error = record_error(record);
    if (error && !record_get(record, "error")) // memory ran out even for that field
        write_field(out, "error", error);
    for (int i = 0; !error && i < record->array_count; i++)
        write_array(out, &record->arrays[i], encoding);
    buffer_text(out, "end\n");
}
