#include "io/text.h"

#include "io/scan.h"

#include <errno.h>
#include <stdlib.h>
#include <uniconv.h>
#include <unistr.h>

bool text_encoding_is_known(const char *encoding) {
    size_t size;
    errno = 0;
    free(u8_conv_from_encoding(encoding, iconveh_error, "\0\0\0", 4, NULL, NULL, &size));
    return *encoding && errno != EINVAL;
}

bool text_is_utf8(const char *text, size_t size) {
    return !u8_check((const uint8_t *)text, size);
}

// The mark of UTF-32 can start likewise.
bool text_is_utf16(const Buffer *text) {
    Scan raw = {text->data, text->data, text->data + text->size};
    return STARTS_WITH(raw, "\xFE\xFF") ||
           (STARTS_WITH(raw, "\xFF\xFE") && !STARTS_WITH(raw, "\xFF\xFE\0\0"));
}

static bool convert(Buffer *text, const char *encoding, enum iconv_ilseq_handler handler,
                    Error *err) {
    size_t size = 0;
    uint8_t *converted =
        u8_conv_from_encoding(encoding, handler, text->data, text->size, NULL, NULL, &size);
    if (!converted && errno == ENOMEM)
        return out_of_memory(err);
    if (!converted)
        return FAIL(err,
                    "it holds bytes that are not %s text: give its true --encoding, or save "
                    "it again as UTF-8",
                    encoding);
    buffer_truncate(text, 0);
    buffer_add(text, converted, size);
    free(converted);
    return buffer_ok(text, err);
}

bool text_decode(Buffer *text, const char *encoding, Error *err) {
    if (text_is_utf16(text))
        return convert(text, *text->data == '\xFE' ? "UTF-16BE" : "UTF-16LE", iconveh_error, err);
    bool marked_as_utf8 = scan_buffer(text).at > text->data;
    return !encoding || marked_as_utf8 || convert(text, encoding, iconveh_error, err);
}

bool text_decode_windows_1252(Buffer *text, Error *err) {
    return convert(text, "WINDOWS-1252", iconveh_question_mark, err);
}
