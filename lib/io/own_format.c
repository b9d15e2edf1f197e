// The row of our own format, the stream.
#include "io/format.h"

static void stream_write_header(const Output *output) {
    buffer_text(output->out, SHS_HEADER);
}

static bool stream_write(const Output *output, const Record *record, Error *err) {
    (void)err;
    shs_write(output->out, record, output->encoding);
    return true;
}

// It is read a record at a time, by stream/shs.h.
const Format FORMAT_STREAM = {
    .kind = FORMAT_RECORDS,
    .name = "shs",
    .suffixes = {".shs"},
    .holds_several = true,
    .write_header = stream_write_header,
    .write_shape = stream_write,
    .trailer = SHS_TRAILER,
};
