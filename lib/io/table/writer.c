#include "io/table/writer.h"

#include "base/number.h"

#include <math.h>
#include <string.h>
#include <unistr.h>

static void write_escape(Buffer *out, unsigned char byte, bool json) {
    static const char special[] = "\t\n\r\\\"", letters[] = "tnr\\\"";
    const char *found = strchr(special, byte);
    if (byte == '"' && !json)
        buffer_text(out, "\"\"");
    else if (found)
        buffer_printf(out, "\\%c", letters[found - special]);
    else
        buffer_printf(out, json ? "\\u%04x" : "\\x%02x", byte);
}

// How many bytes at the start of text stand for one character as they are; 0 if none do.
static size_t plain_length(const char *text) {
    unsigned char byte = (unsigned char)*text;
    if (byte < ' ' || byte == '"' || byte == '\\')
        return 0;
    int length = u8_strmblen((const uint8_t *)text);
    return length > 0 ? (size_t)length : 0;
}

static void write_text(Buffer *out, const char *text, bool json, bool guarded) {
    bool quoted = json || strchr(text, '"');
    if (quoted)
        buffer_char(out, '"');
    if (!json && guarded && *text && strchr("=+-@'", *text))
        buffer_char(out, '\'');
    while (*text) {
        const char *start = text;
        for (size_t length = plain_length(text); length > 0; length = plain_length(text))
            text += length;
        buffer_add(out, start, (size_t)(text - start));
        if (*text)
            write_escape(out, (unsigned char)*text++, json);
    }
    if (quoted)
        buffer_char(out, '"');
}

static void begin_cell(Table *table) {
    if (!table->json)
        return;
    if (table->next == 0)
        buffer_char(table->out, '{');
    write_text(table->out, table->columns[table->next], true, false);
    buffer_char(table->out, ':');
}

static void end_cell(Table *table) {
    if (table->columns[++table->next]) {
        buffer_char(table->out, table->json ? ',' : '\t');
        return;
    }
    buffer_text(table->out, table->json ? "}\n" : "\n");
    table->next = 0;
}

void table_header(Table *table) {
    for (int i = 0; !table->json && table->columns[i]; i++)
        table_text(table, table->columns[i]);
}

static void add_text(Table *table, const char *text, bool guarded) {
    begin_cell(table);
    if (text)
        write_text(table->out, text, table->json, guarded);
    else if (table->json)
        buffer_text(table->out, "null");
    end_cell(table);
}

void table_text(Table *table, const char *text) {
    add_text(table, text, true);
}

void table_user_text(Table *table, const char *text) {
    double value;
    add_text(table, text, !number_from_text(text, &value));
}

void table_digits(Table *table, const char *digits) {
    begin_cell(table);
    buffer_text(table->out, digits);
    end_cell(table);
}

void table_number(Table *table, double value) {
    if (!isfinite(value)) {
        table_text(table, NULL);
        return;
    }
    begin_cell(table);
    buffer_number(table->out, value == 0 ? 0 : value); // no "-0"
    end_cell(table);
}

void table_integer(Table *table, long long value) {
    begin_cell(table);
    buffer_integer(table->out, value);
    end_cell(table);
}

void table_exact(Table *table, Number number) {
    if (number.digits)
        table_digits(table, number.digits);
    else
        table_number(table, number.value);
}
