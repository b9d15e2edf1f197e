#include "io/volume/nrrd_header.h"

#include "base/number.h"
#include "io/external.h"

#include <ctype.h>
#include <string.h>

enum { MAX_LINE_BYTES = 1 << 20, MAX_HEADER_LINES = 1 << 20 };

// A space may have time for a fourth dimension.
static bool parse_space(NrrdHeader *header, Word value) {
    if (word_is_among(value, "RAST|LAST|LPST"))
        value.length--;
    if (value.length > strlen("-time") &&
        word_is((Word){value.text + value.length - 5, 5}, "-time"))
        value.length -= strlen("-time");
    if (word_is_among(value, "right-anterior-superior|RAS|scanner-xyz|3D-right-handed"))
        header->to_ras = (Vec3){1, 1, 1};
    else if (word_is_among(value, "left-anterior-superior|LAS|3D-left-handed"))
        header->to_ras = (Vec3){-1, 1, 1};
    else if (word_is_among(value, "left-posterior-superior|LPS"))
        header->to_ras = (Vec3){-1, -1, 1};
    else
        return false;
    header->anatomical = !word_is_among(value, "scanner-xyz|3D-right-handed|3D-left-handed");
    return true;
}

static bool parse_encoding(NrrdHeader *header, Word value) {
    static const char *const spellings[] = {"raw", "gz|gzip", "txt|text|ascii", "hex"};
    for (header->encoding = NRRD_RAW; header->encoding <= NRRD_HEX; header->encoding++)
        if (word_is_among(value, spellings[header->encoding]))
            return true;
    return false;
}

// Returns how many there were, or -1 if anything else is on the line.
static int parse_numbers(double numbers[NRRD_MAX_AXES], Scan *value) {
    int count = 0;
    while (count < NRRD_MAX_AXES && scan_number(value, &numbers[count]))
        count++;
    return scan_at_line_end(value) ? count : -1;
}

static bool parse_vector(Vec3 *vector, double *time, Scan *value) {
    double numbers[3];
    for (int k = 0; k < 3; k++) {
        if (!scan_mark(value, k == 0 ? "(" : ",") || !scan_leading_number(value, &numbers[k]))
            return false;
    }
    *vector = (Vec3){numbers[0], numbers[1], numbers[2]};
    *time = 0;
    return (!scan_mark(value, ",") || scan_leading_number(value, time)) && scan_mark(value, ")");
}

static bool parse_directions(NrrdHeader *header, Scan *value) {
    for (int k = 0; !scan_at_line_end(value); k++) {
        if (k == NRRD_MAX_AXES)
            return false;
        header->directed[k] = !scan_prefix(value, "none");
        double time = 0;
        if (header->directed[k] && !parse_vector(&header->directions[k], &time, value))
            return false;
        if (time != 0 && vec3_norm(header->directions[k]) != 0)
            return false;
        header->directed[k] &= time == 0;
    }
    return true;
}

// One for each axis, in quotes or bare. They are kept in pool.
static bool parse_words(Word words[NRRD_MAX_AXES], Word value, Pool *pool, Error *err) {
    const char *text = pool_text(pool, value.text, value.length);
    if (!text)
        return out_of_memory(err);
    for (int k = 0; k < NRRD_MAX_AXES; k++) {
        text += strspn(text, " \t,");
        bool quoted = *text == '"';
        text += quoted;
        words[k] = (Word){text, strcspn(text, quoted ? "\"" : " \t,")};
        text += words[k].length;
        text += *text == '"';
    }
    return true;
}

typedef enum {
    TYPE,
    SIZES,
    ENCODING,
    ENDIAN,
    DATA_FILE,
    SPACE,
    SPACINGS,
    DIRECTIONS,
    ORIGIN,
    LINE_SKIP,
    BYTE_SKIP
} Key;

static const struct {
    const char *name, *expected;
} fields[] = {
    [TYPE] = {"type", "an integer or floating-point type"},
    [SIZES] = {"sizes", "the length of each axis"},
    [ENCODING] = {"encoding", "raw, gzip, text or hex"},
    [ENDIAN] = {"endian", "little or big"},
    [DATA_FILE] = {"data file", "the name of a single file"},
    [SPACE] = {"space", "a space of three dimensions, such as left-posterior-superior"},
    [SPACINGS] = {"spacings", "a number for each axis"},
    [DIRECTIONS] = {"space directions", "a vector (x,y,z) for each of three dimensions"},
    [ORIGIN] = {"space origin", "a vector (x,y,z) of three dimensions"},
    [LINE_SKIP] = {"line skip", "a count"},
    [BYTE_SKIP] = {"byte skip", "a count or -1"},
};

static bool parse_value(NrrdHeader *header, Key key, Word text) {
    Scan *value = &(Scan){text.text, text.text, text.text + text.length};
    switch (key) {
    case TYPE:
        return scalar_type_parse(text, &header->type);
    case SIZES:
        header->axis_count = parse_numbers(header->sizes, value);
        return header->axis_count > 0;
    case ENCODING:
        return parse_encoding(header, text);
    case ENDIAN:
        header->endian = word_is_among(text, "big") ? ENDIAN_BIG : ENDIAN_LITTLE;
        return word_is_among(text, "big|little");
    case DATA_FILE:
        return external_names_one_file(text);
    case SPACE:
        return parse_space(header, text);
    case SPACINGS:
        return parse_numbers(header->spacings, value) > 0;
    case DIRECTIONS:
        return parse_directions(header, value);
    case ORIGIN:
        return parse_vector(&header->origin, &(double){0}, value);
    case LINE_SKIP:
        return scan_integer(value, &header->line_skip) && header->line_skip >= 0;
    default:
        return scan_integer(value, &header->byte_skip) && header->byte_skip >= -1;
    }
}

// Other keys are passed over.
static bool parse_pair(Buffer *segment_keys, Word key, Word value, Pool *pool, Error *err) {
    static const char *const kinds[] = {
        [SEGMENT_NAME] = "_Name", [SEGMENT_LAYER] = "_Layer", [SEGMENT_VALUE] = "_LabelValue"};
    Scan scan = scan_start(key.text, key.length);
    NrrdSegmentKey pair = {0};
    const char *rest =
        scan_prefix(&scan, "Segment") ? integer_parse(scan.at, scan.end, &pair.segment) : NULL;
    for (; rest && pair.segment >= 0 && pair.kind <= SEGMENT_VALUE; pair.kind++) {
        if (!word_is((Word){rest, (size_t)(scan.end - rest)}, kinds[pair.kind]))
            continue;
        pair.value = pool_text(pool, value.text, value.length);
        buffer_add(segment_keys, &pair, sizeof pair);
        return pair.value ? buffer_ok(segment_keys, err) : out_of_memory(err);
    }
    return true;
}

// Sets the field's bit in `seen`. Comments and other fields are passed over.
static bool parse_line(NrrdHeader *header, Word line, unsigned *seen, Buffer *segment_keys,
                       Pool *pool, Error *err) {
    const char *colon = memchr(line.text, ':', line.length), *end = line.text + line.length;
    if (line.text[0] == '#')
        return true;
    if (!colon)
        return FAIL(err, "expected a field, or an empty line before the data");
    Word name = {line.text, (size_t)(colon - line.text)};
    if (colon + 1 < end && colon[1] == '=')
        return parse_pair(segment_keys, name, (Word){colon + 2, (size_t)(end - colon - 2)}, pool,
                          err);
    Scan value = {line.text, colon + 1, end};
    scan_at_line_end(&value);
    Word text = {value.at, scan_left(&value)};
    if (word_is_among(name, "kinds"))
        return parse_words(header->kinds, text, pool, err);
    if (word_is_among(name, "labels"))
        return parse_words(header->labels, text, pool, err);
    if (word_is_among(name, "units"))
        return parse_words(header->units, text, pool, err);
    if (word_is_among(name, "space units"))
        return parse_words(header->space_units, text, pool, err);
    for (Key key = TYPE; key <= BYTE_SKIP; key++) {
        if (!word_is_among(name, fields[key].name))
            continue;
        if (!parse_value(header, key, text))
            return FAIL(err, "`%.*s` is `%.*s`, where shinv takes %s", WORD_SHOWN(name),
                        WORD_SHOWN(text), fields[key].expected);
        *seen |= 1U << key;
        if (key == DATA_FILE)
            header->data_file = pool_text(pool, text.text, text.length);
        if (key == DATA_FILE && !header->data_file)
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
    for (int k = 0; k < NRRD_MAX_AXES; k++) {
        header->spacings[k] = NAN;
        header->kinds[k] = header->labels[k] = (Word){"", 0};
        header->units[k] = header->space_units[k] = (Word){"", 0};
    }
    SCOPED_BUFFER(segment_keys);
    unsigned seen = 0;
    Word line = next_line(input);
    if (memchr(line.text, '\r', line.length))
        return FAIL(err, "the lines of its header end in CR alone, and NRRD needs LF or CRLF: "
                         "save it again with those");
    for (int number = 2; number < MAX_HEADER_LINES && (line = next_line(input)).length; number++)
        if (!parse_line(header, line, &seen, segment_keys, pool, err))
            return FAIL_AGAIN(err, "line %d: %s", number, err->message);
    if (!input_ok(input, err))
        return false;
    header->segment_key_count = segment_keys->size / sizeof(NrrdSegmentKey);
    if (header->segment_key_count > 0)
        header->segment_keys = buffer_release(segment_keys, pool);
    bool ordered = scalar_size(header->type) > 1 && header->encoding != NRRD_TEXT;
    for (int i = TYPE; i <= (ordered ? ENDIAN : ENCODING); i++)
        if (!(seen >> i & 1))
            return FAIL(err, "the header has no `%s` field before its first empty line",
                        fields[i].name);
    return true;
}
