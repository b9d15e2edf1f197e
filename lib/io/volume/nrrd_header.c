#include "io/volume/nrrd_header.h"

#include "base/number.h"
#include "io/scan.h"

#include <ctype.h>
#include <string.h>

enum { MAX_LINE_BYTES = 1 << 20, MAX_HEADER_LINES = 1 << 20 };

#define COUNT(array) (int)(sizeof(array) / sizeof *(array))

// Whether text is one of the spellings between bars, but for letter case, blanks and hyphens.
static bool is_spelled(Word text, const char *spellings) {
    for (const char *letter = spellings;; letter = strchr(letter, '|') + 1) {
        size_t at = 0;
        for (; at < text.length; at++)
            if (*letter != '|' && *letter && tolower((unsigned char)text.text[at]) == *letter)
                letter++;
            else if (!strchr(" \t-", text.text[at]))
                break;
        if (at == text.length && (*letter == '|' || !*letter))
            return true;
        if (!strchr(letter, '|'))
            return false;
    }
}

// The index of the entry that has text among its spellings, or -1.
static int look_up(Word text, const char *const *entries, int count) {
    while (count > 0 && !is_spelled(text, entries[count - 1]))
        count--;
    return count - 1;
}

static Word rest_of(Scan *value) {
    return (Word){value->at, scan_left(value)};
}

static bool parse_type(NrrdHeader *header, Scan *value) {
    static const char *const types[] = {
        [SCALAR_I8] = "signedchar|int8|int8_t",
        [SCALAR_U8] = "uchar|unsignedchar|uint8|uint8_t",
        [SCALAR_I16] = "short|shortint|signedshort|signedshortint|int16|int16_t",
        [SCALAR_U16] = "ushort|unsignedshort|unsignedshortint|uint16|uint16_t",
        [SCALAR_I32] = "int|signedint|int32|int32_t",
        [SCALAR_U32] = "uint|unsignedint|uint32|uint32_t",
        [SCALAR_I64] = "longlong|longlongint|signedlonglong|signedlonglongint|int64|int64_t",
        [SCALAR_U64] = "ulonglong|unsignedlonglong|unsignedlonglongint|uint64|uint64_t",
        [SCALAR_F32] = "float",
        [SCALAR_F64] = "double"};
    int found = look_up(rest_of(value), types, COUNT(types));
    header->type = found < 0 ? SCALAR_U8 : (ScalarType)found;
    return found >= 0;
}

static bool parse_endian(NrrdHeader *header, Scan *value) {
    header->endian = is_spelled(rest_of(value), "big") ? ENDIAN_BIG : ENDIAN_LITTLE;
    return is_spelled(rest_of(value), "big|little");
}

static bool parse_encoding(NrrdHeader *header, Scan *value) {
    static const char *const encodings[] = {"raw", "gz|gzip", "txt|text|ascii", "hex"};
    int found = look_up(rest_of(value), encodings, COUNT(encodings));
    header->encoding = found < 0 ? NRRD_RAW : (NrrdEncoding)found;
    return found >= 0;
}

static bool parse_space(NrrdHeader *header, Scan *value) {
    static const char *const spaces[] = {"rightanteriorsuperior|ras|scannerxyz|3drighthanded",
                                         "leftanteriorsuperior|las|3dlefthanded",
                                         "leftposteriorsuperior|lps"};
    static const Vec3 signs[] = {{1, 1, 1}, {-1, 1, 1}, {-1, -1, 1}};
    int found = look_up(rest_of(value), spaces, COUNT(spaces));
    header->to_ras = found < 0 ? (Vec3){0} : signs[found];
    return found >= 0;
}

// Returns how many there were, or -1 if anything else is on the line.
static int parse_numbers(double numbers[NRRD_MAX_AXES], Scan *value) {
    int count = 0;
    while (count < NRRD_MAX_AXES && scan_number(value, &numbers[count]))
        count++;
    return scan_at_line_end(value) ? count : -1;
}

static bool parse_sizes(NrrdHeader *header, Scan *value) {
    header->axis_count = parse_numbers(header->sizes, value);
    return header->axis_count > 0;
}

static bool parse_spacings(NrrdHeader *header, Scan *value) {
    return parse_numbers(header->spacings, value) > 0;
}

static bool parse_vector(Vec3 *vector, Scan *value) {
    double numbers[3];
    for (int k = 0; k < 3; k++) {
        if (scan_at_line_end(value) || !scan_prefix(value, k == 0 ? "(" : ",") ||
            scan_at_line_end(value) ||
            !(value->at = number_parse(value->at, value->end, &numbers[k])))
            return false;
    }
    *vector = (Vec3){numbers[0], numbers[1], numbers[2]};
    return !scan_at_line_end(value) && scan_prefix(value, ")");
}

static bool parse_directions(NrrdHeader *header, Scan *value) {
    for (int k = 0; !scan_at_line_end(value); k++) {
        if (k == NRRD_MAX_AXES)
            return false;
        header->directed[k] = !scan_prefix(value, "none");
        if (header->directed[k] && !parse_vector(&header->directions[k], value))
            return false;
    }
    return true;
}

static bool parse_origin(NrrdHeader *header, Scan *value) {
    return parse_vector(&header->origin, value);
}

static bool parse_line_skip(NrrdHeader *header, Scan *value) {
    return scan_integer(value, &header->line_skip) && header->line_skip >= 0;
}

static bool parse_byte_skip(NrrdHeader *header, Scan *value) {
    return scan_integer(value, &header->byte_skip) && header->byte_skip >= -1;
}

// A list, or a pattern with its range, would name several files.
static bool names_one_file(NrrdHeader *header, Scan *value) {
    (void)header;
    bool listed = scan_keyword(value, "LIST"), numbered = memchr(value->at, '%', scan_left(value));
    long long first;
    return !listed && scan_word(value).length > 0 && !(numbered && scan_integer(value, &first));
}

enum { TYPE, SIZES, ENCODING, ENDIAN, DATA_FILE };

static const struct {
    const char *spelling;
    bool (*parse)(NrrdHeader *header, Scan *value);
    const char *expected;
} fields[] = {
    [TYPE] = {"type", parse_type, "an integer or floating-point type"},
    [SIZES] = {"sizes", parse_sizes, "the length of each axis"},
    [ENCODING] = {"encoding", parse_encoding, "raw, gzip, text or hex"},
    [ENDIAN] = {"endian", parse_endian, "little or big"},
    [DATA_FILE] = {"datafile", names_one_file, "the name of a single file"},
    {"space", parse_space, "a space of three dimensions, such as left-posterior-superior"},
    {"spacings", parse_spacings, "a number for each axis"},
    {"spacedirections", parse_directions, "a vector (x,y,z) for each of three dimensions"},
    {"spaceorigin", parse_origin, "a vector (x,y,z) of three dimensions"},
    {"lineskip", parse_line_skip, "a count"},
    {"byteskip", parse_byte_skip, "a count or -1"},
};

// Sets the field's bit in `seen`. Comments, key:=value pairs and other fields are passed over.
static bool parse_line(NrrdHeader *header, Word line, unsigned *seen, Pool *pool, Error *err) {
    const char *colon = memchr(line.text, ':', line.length), *end = line.text + line.length;
    if (line.text[0] == '#' || (colon && colon + 1 < end && colon[1] == '='))
        return true;
    if (!colon)
        return FAIL(err, "expected a field, or an empty line before the data");
    Word name = {line.text, (size_t)(colon - line.text)};
    Scan value = {line.text, colon + 1, end};
    scan_at_line_end(&value);
    Word text = rest_of(&value);
    for (int i = 0; i < COUNT(fields); i++) {
        if (!is_spelled(name, fields[i].spelling))
            continue;
        if (!fields[i].parse(header, &value))
            return FAIL(err, "`%.*s` is `%.*s`, where shinv takes %s", WORD_SHOWN(name),
                        WORD_SHOWN(text), fields[i].expected);
        *seen |= 1U << i;
        if (i == DATA_FILE && !(header->data_file = pool_text(pool, text.text, text.length)))
            return out_of_memory(err);
    }
    return true;
}

static Word next_line(Input *input) {
    Word line;
    line.text = input_line(input, MAX_LINE_BYTES, &line.length);
    while (line.length > 0 && isspace((unsigned char)line.text[line.length - 1]))
        line.length--;
    return line;
}

bool nrrd_header_read(NrrdHeader *header, Input *input, Pool *pool, Error *err) {
    *header = (NrrdHeader){0};
    for (int k = 0; k < NRRD_MAX_AXES; k++)
        header->spacings[k] = NAN;
    unsigned seen = 0;
    Word line = next_line(input);
    if (memchr(line.text, '\r', line.length))
        return FAIL(err, "the lines of its header end in CR alone, and NRRD needs LF or CRLF: "
                         "save it again with those");
    for (int number = 2; number < MAX_HEADER_LINES && (line = next_line(input)).length; number++)
        if (!parse_line(header, line, &seen, pool, err))
            return FAIL_AGAIN(err, "line %d: %s", number, err->message);
    if (!input_ok(input, err))
        return false;
    bool ordered = scalar_size(header->type) > 1 && header->encoding != NRRD_TEXT;
    for (int i = TYPE; i <= (ordered ? ENDIAN : ENCODING); i++)
        if (!(seen >> i & 1))
            return FAIL(err, "the header has no `%s` field before its first empty line",
                        fields[i].spelling);
    return true;
}
