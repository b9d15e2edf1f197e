#include "stream/shs.h"

#include "base/limits.h"
#include "base/number.h"

#include <ctype.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_LINE = 1 << 20, MAX_ITEMS = 10000, MAX_COLUMNS = 10000 };

#define BYTE_ORDER_MARK "\xef\xbb\xbf"
#define MAGIC "shinv-stream"

// Part of a line.
typedef struct {
    const char *at, *end;
} Span;

static size_t span_length(Span span) {
    return (size_t)(span.end - span.at);
}

static bool span_is(Span span, const char *word) {
    return span_length(span) == strlen(word) && memcmp(span.at, word, strlen(word)) == 0;
}

// Takes the text up to the next space, and that space.
static Span take_word(Span *line) {
    const char *space = memchr(line->at, ' ', span_length(*line));
    Span word = {line->at, space ? space : line->end};
    line->at = space ? space + 1 : line->end;
    return word;
}

static bool take_count(Span *line, int *count) {
    Span word = take_word(line);
    long long value;
    if (integer_parse(word.at, word.end, &value) != word.end || value < 0)
        return false;
    *count = value > INT_MAX ? INT_MAX : (int)value;
    return true;
}

static bool cut_off(const ShsReader *reader, Error *err) {
    return input_ok(reader->input, err) &&
           FAIL(err, "the stream is cut off; did the command that wrote it fail?");
}

static bool next_line(ShsReader *reader, Span *line, Error *err) {
    size_t length;
    const char *text = input_line(reader->input, MAX_LINE, &length);
    reader->line++;
    if (length == 0 || text[length - 1] != '\n')
        return length < MAX_LINE ? cut_off(reader, err)
                                 : FAIL(err, "the line is over the limit of 1 MiB");
    *line = (Span){text, text + length - 1};
    line->end -= length > 1 && line->end[-1] == '\r';
    return true;
}

// The text stays in `text`, after whatever it held, and ends in a NUL of its own.
static bool unescape(Span span, Buffer *text, Error *err) {
    char *target = buffer_extend(text, span_length(span) + 1);
    if (!target)
        return out_of_memory(err);
    while (span.at < span.end) {
        char byte = *span.at++;
        if (byte == '\\') {
            if (span_length(span) < 3 || span.at[0] != 'x' ||
                !isxdigit((unsigned char)span.at[1]) || !isxdigit((unsigned char)span.at[2]))
                return FAIL(err, "a backslash must start an escape such as \\x5c");
            byte = (char)strtol((char[]){span.at[1], span.at[2], '\0'}, NULL, 16);
            span.at += 3;
        }
        if (byte == '\0')
            return FAIL(err, "text holds a zero byte");
        *target++ = byte;
    }
    *target++ = '\0';
    buffer_truncate(text, (size_t)(target - text->data));
    return true;
}

static const char *skip_blanks(const char *at, const char *end) {
    while (at < end && (*at == ' ' || *at == '\t'))
        at++;
    return at;
}

static const char *read_value(Span row, ArrayType type, void *target, Record *record) {
    long long whole;
    double real;
    if (type == TYPE_F64)
        return number_parse(row.at, row.end, target);
    if (type == TYPE_I32) {
        const char *after = integer_parse(row.at, row.end, &whole);
        if (!after || whole < INT_MIN || whole > INT_MAX)
            return NULL;
        *(int *)target = (int)whole;
        return after;
    }
    const char *after = number_parse(row.at, row.end, &real);
    char **digits = target;
    if (after) {
        *digits = pool_text(&record->pool, row.at, (size_t)(after - row.at));
        record->no_memory |= !*digits;
    }
    return after;
}

static bool read_text_row(Span row, const Array *array, Buffer *data, Record *record, Error *err) {
    size_t size = array_item_size(array->type);
    char *target = buffer_extend(data, size * array->columns);
    if (!target)
        return out_of_memory(err);
    for (int column = 0; row.at && column < array->columns; column++) {
        const char *start = skip_blanks(row.at, row.end);
        bool apart = column == 0 || start > row.at;
        row.at =
            apart ? read_value((Span){start, row.end}, array->type, target + column * size, record)
                  : NULL;
    }
    if (!row.at || skip_blanks(row.at, row.end) != row.end)
        return FAIL(err, "a row of the array \"%s\" must be %d number%s of type %s", array->name,
                    array->columns, plural(array->columns), array_type_name(array->type));
    return true;
}

static bool read_data(ShsReader *reader, Array *array, bool binary, Record *record, Error *err) {
    SCOPED_BUFFER(data);
    Span line;
    for (int row = 0; !binary && row < array->rows; row++)
        if (!next_line(reader, &line, err) || !read_text_row(line, array, data, record, err))
            return false;
    if (binary) {
        size_t count = (size_t)array->rows * array->columns, size = array_item_size(array->type);
        char newline;
        reader->line++;
        if (input_append(reader->input, data, count * size) < count * size ||
            input_read(reader->input, &newline, 1) < 1)
            return cut_off(reader, err);
        if (newline != '\n')
            return FAIL(err, "the binary array \"%s\" does not end where its size says",
                        array->name);
        shs_order_bytes(data->data, count, size);
    }
    array->data = buffer_release(data, &record->pool);
    return array->data || out_of_memory(err);
}

static bool parse_array_line(Span line, Array *array, bool *binary) {
    Span domain = take_word(&line), type = take_word(&line);
    *array = (Array){.domain = DOMAIN_VERTEX, .type = TYPE_F64};
    while (array->domain <= DOMAIN_RECORD && !span_is(domain, domain_name(array->domain)))
        array->domain++;
    while (array->type <= TYPE_DECIMAL && !span_is(type, array_type_name(array->type)))
        array->type++;
    if (array->domain > DOMAIN_RECORD || array->type > TYPE_DECIMAL ||
        !take_count(&line, &array->rows) || !take_count(&line, &array->columns))
        return false;
    *binary = span_is(line, "binary");
    return *binary ? array->type != TYPE_DECIMAL : span_is(line, "text");
}

static size_t array_bytes(const Array *array) {
    return (size_t)array->rows * array->columns * array_item_size(array->type);
}

static bool check_array(const Array *array, const Record *record, Error *err) {
    int most = array->domain == DOMAIN_VERTEX ? MAX_VERTICES
               : array->domain == DOMAIN_FACE ? MAX_FACES
                                              : MAX_ROWS;
    if (array->rows > most || array->columns < 1 || array->columns > MAX_COLUMNS)
        return FAIL(err, "the array \"%s\" is outside the limits of %d rows and 1 to %d columns",
                    array->name, most, MAX_COLUMNS);
    size_t total = array_bytes(array);
    for (int i = 0; i < record->array_count; i++) {
        const Array *other = &record->arrays[i];
        total += array_bytes(other);
        if (strcmp(other->name, array->name) == 0)
            return FAIL(err, "two arrays are named \"%s\"", array->name);
        if (other->domain == array->domain && array->domain != DOMAIN_RECORD &&
            other->rows != array->rows)
            return FAIL(err, "the %s arrays \"%s\" and \"%s\" have %d and %d rows",
                        domain_name(array->domain), other->name, array->name, other->rows,
                        array->rows);
    }
    return total <= MAX_UNPACKED_BYTES ||
           FAIL(err, "the record is over the limit of %llu GiB", MAX_UNPACKED_BYTES >> 30);
}

static bool read_array(ShsReader *reader, Span line, Record *record, Error *err) {
    SCOPED_BUFFER(name);
    Array array;
    bool binary;
    if (!unescape(take_word(&line), name, err))
        return false;
    if (!*name->data || !parse_array_line(line, &array, &binary))
        return FAIL(err, "expected \"array NAME DOMAIN TYPE ROWS COLUMNS text|binary\"");
    array.name = buffer_release(name, &record->pool);
    if (!array.name)
        return out_of_memory(err);
    if (!check_array(&array, record, err) || !read_data(reader, &array, binary, record, err))
        return false;
    record_put_array(record, array);
    return true;
}

static bool is_reserved(const char *key) {
    return strcmp(key, "shape") == 0 || strcmp(key, "array") == 0 || strcmp(key, "end") == 0 ||
           strcmp(key, MAGIC) == 0 || strcmp(key, "end-stream") == 0;
}

static bool read_field(Span key, Span value, Buffer *text, Record *record, Error *err) {
    buffer_truncate(text, 0);
    if (!unescape(key, text, err))
        return false;
    size_t value_start = text->size;
    if (!unescape(value, text, err))
        return false;
    if (!*text->data)
        return FAIL(err, "the line starts with a space");
    if (is_reserved(text->data))
        return FAIL(err, "\"%s\" comes before the record's own \"end\": the stream is cut off",
                    text->data);
    record_add(record, text->data, text->data + value_start);
    if (!record->no_memory)
        record->fields[record->field_count - 1].inherited = true;
    return true;
}

static bool read_record(ShsReader *reader, Span name, Record *record, Error *err) {
    SCOPED_BUFFER(text);
    if (!unescape(name, text, err))
        return false;
    if (!*text->data || strlen(text->data) > MAX_NAME_BYTES)
        return FAIL(err, "a name must have 1 to %d bytes", MAX_NAME_BYTES);
    record_set_name(record, text->data);
    for (Span line; next_line(reader, &line, err);) {
        if (span_is(line, "end"))
            return record_ok(record, err);
        if (span_length(line) == 0)
            continue;
        Span key = take_word(&line);
        bool ok = span_is(key, "array") ? read_array(reader, line, record, err)
                                        : read_field(key, line, text, record, err);
        if (!ok)
            return false;
        if (record->field_count > MAX_ITEMS || record->array_count > MAX_ITEMS)
            return FAIL(err, "the record is over the limit of %d fields or arrays", MAX_ITEMS);
    }
    return false;
}

static bool read_framing(ShsReader *reader, Span word, Span rest, Error *err) {
    bool header = span_is(word, MAGIC) || span_is(word, BYTE_ORDER_MARK MAGIC);
    if (header && reader->inside)
        return FAIL(err, "a new stream starts before the trailer: the first is cut off");
    if (header && !span_is(rest, "1"))
        return FAIL(err, "this shinv reads only version 1 of the stream: install a newer one");
    if (!header && !(reader->inside && span_is(word, "end-stream")))
        return FAIL(err, reader->inside ? "expected \"shape NAME\" or \"end-stream\""
                                        : "expected \"" MAGIC " 1\" or the end of the file");
    reader->inside = header;
    return true;
}

ShsResult shs_read(ShsReader *reader, Record *record, Error *err) {
    for (Span line;;) {
        size_t available;
        input_peek(reader->input, 1, &available);
        if (available == 0 && !reader->inside && input_ok(reader->input, err))
            return SHS_END;
        if (!next_line(reader, &line, err))
            break;
        if (span_length(line) == 0)
            continue;
        Span word = take_word(&line);
        if (reader->inside && span_is(word, "shape")) {
            if (read_record(reader, line, record, err))
                return SHS_RECORD;
            break;
        }
        if (!read_framing(reader, word, line, err))
            break;
    }
    error_set(err, err->kind, "line %zu: %s", reader->line, err->message);
    return SHS_BROKEN;
}

bool shs_recognize(Input *input) {
    size_t available, mark = strlen(BYTE_ORDER_MARK);
    const char *start = input_peek(input, mark + strlen(MAGIC), &available);
    if (available > mark && memcmp(start, BYTE_ORDER_MARK, mark) == 0) {
        start += mark;
        available -= mark;
    }
    // Even a stream that is cut off within its first word is reported as one.
    return available > 0 &&
           memcmp(start, MAGIC, available < strlen(MAGIC) ? available : strlen(MAGIC)) == 0;
}
