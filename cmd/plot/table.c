// Recognizing a table, and choosing its figure.
#include "cmd/plot/chart.h"
#include "cmd/plot/distances.h"

#include "base/number.h"
#include "io/table/sheet.h"
#include "io/text.h"

#include <string.h>

// The field in which a table's text travels through the record loop. It is never written out.
#define TABLE_KEY "sh-plot table"

enum { HEADER_BYTES = 1 << 16 };

static const char *const SCORES[] = {"name", "component", "score", NULL};
static const char *const WIDE_SCORES[] = {"name", "pc1", NULL};
static const char *const PAIRS[] = {"a", "b", "distance", NULL};
static const char *const NAMES[] = {"name", NULL};

static bool starts_like_a_table(const Buffer *start) {
    Scan scan = scan_buffer(start);
    const Format *format = format_recognize(scan);
    if (memchr(start->data, 0, start->size) || (format && !format->read_shape))
        return false;
    return sheet_recognize(scan, NAMES) || sheet_recognize(scan, PAIRS);
}

bool plot_decode(Input *input, const Origin *origin, const void *context, RecordList *records,
                 Error *err) {
    const PlotSettings *settings = context;
    SCOPED_BUFFER(text);
    size_t available;
    const char *start = input_peek(input, HEADER_BYTES, &available);
    buffer_add(text, start, available < HEADER_BYTES ? available : HEADER_BYTES);
    // A mesh need not be valid in the encoding of the tables.
    if (!buffer_ok(text, err) ||
        (!text_decode(text, origin->encoding, err) && is_out_of_memory(err)))
        return false;
    if (STARTS_WITH(scan_buffer(text), "{\""))
        return FAIL(err, "tables are drawn from TSV, not JSON: leave out --json");
    if (!settings->x && !starts_like_a_table(text))
        return decode_file(input, origin, NULL, records, err);

    buffer_truncate(text, 0);
    if (!input_slurp(input, text, err) || !sheet_decode(text, origin->encoding, err))
        return false;
    Record *record = record_list_add(records, origin->name);
    if (!record)
        return out_of_memory(err);
    record_set(record, TABLE_KEY, text->data);
    return record_ok(record, err);
}

bool record_is_table(const Record *record) {
    return record_get(record, TABLE_KEY) != NULL;
}

bool plot_table(Canvas *canvas, const Record *record, const PlotSettings *settings, Error *err) {
    SCOPED_POOL(scratch);
    SCOPED_BUFFER(text);
    buffer_text(text, record_get(record, TABLE_KEY));
    if (!buffer_ok(text, err))
        return false;
    Sheet sheet;
    bool of_components = !settings->x || number_from_text(settings->x, &(double){0});
    if (of_components && sheet_recognize(scan_buffer(text), SCORES))
        return sheet_parse(&sheet, text, SCORES, scratch, err) &&
               plot_scores(canvas, &sheet, settings, err);
    if (of_components && sheet_recognize(scan_buffer(text), WIDE_SCORES))
        return sheet_parse(&sheet, text, WIDE_SCORES, scratch, err) &&
               plot_wide_scores(canvas, &sheet, settings, err);
    const char *const chosen[] = {settings->x, settings->y, NULL};
    if (settings->x)
        return sheet_parse(&sheet, text, chosen, scratch, err) &&
               plot_chosen_columns(canvas, &sheet, settings, err);
    if (sheet_recognize(scan_buffer(text), PAIRS))
        return sheet_parse(&sheet, text, PAIRS, scratch, err) && plot_pairs(canvas, &sheet, err);
    return sheet_parse(&sheet, text, NAMES, scratch, err) && plot_matrix(canvas, &sheet, err);
}
