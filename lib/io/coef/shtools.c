// The text format of SHTOOLS: `l m C S` for m from 0 to l. Its default basis, 4 pi normalized and
// without the Condon-Shortley sign, is the paper's: C is the coefficient of Y_lm, S that of Y_l,-m.
#include "io/format.h"

#include "base/limits.h"
#include "stream/coefficients.h"

#include <string.h>

enum { MAX_HEADER_LINES = 3 };

// Commas separate numbers as blanks do.
static bool next_number(Scan *scan, double *value) {
    scan_at_line_end(scan);
    scan_prefix(scan, ",");
    Scan number = *scan;
    Word word = scan_word(&number);
    const char *comma = memchr(word.text, ',', word.length);
    number = (Scan){scan->start, word.text, comma ? comma : number.at};
    if (!scan_number(&number, value) || !isfinite(*value))
        return false;
    scan->at = number.at;
    return true;
}

// S may be left out where m is 0. Uncertainties may follow.
static bool read_row(Scan *scan, int l, int m, double *cosine, double *sine) {
    double degree, order;
    Scan start = *scan;
    if (!next_number(scan, &degree) || !next_number(scan, &order) || degree != l || order != m) {
        *scan = start;
        return false;
    }
    if (!next_number(scan, cosine))
        return false;
    *sine = 0;
    return (m == 0 && scan_at_line_end(scan)) || (next_number(scan, sine) && (m > 0 || *sine == 0));
}

static bool starts_rows(Scan scan) {
    double cosine, sine;
    if (!read_row(&scan, 0, 0, &cosine, &sine))
        return false;
    scan_next_line(&scan);
    return scan_left(&scan) == 0 || read_row(&scan, 1, 0, &cosine, &sine);
}

static bool skip_header(Scan *scan) {
    scan_more(scan);
    for (int i = 0; i < MAX_HEADER_LINES && !starts_rows(*scan); i++)
        scan_next_line(scan);
    return starts_rows(*scan);
}

static bool shtools_recognize(Scan scan) {
    return skip_header(&scan);
}

static bool shtools_read(Scan *scan, Record *record, Error *err) {
    SCOPED_BUFFER(values);
    skip_header(scan);
    int l = 0;
    for (; scan_left(scan); l++) {
        if (l > MAX_DEGREE)
            return FAIL(err, "line %zu: degree %d is over the limit of %d", scan_line_number(scan),
                        l, MAX_DEGREE);
        double *band = buffer_extend(values, (size_t)(2 * l + 1) * sizeof *band);
        if (!band)
            return out_of_memory(err);
        for (int m = 0; m <= l; m++, scan_next_line(scan)) {
            double cosine;
            if (!read_row(scan, l, m, &cosine, &band[l - m]))
                return EXPECTED(scan, err, "the real SHTOOLS coefficients of l = %d, m = %d", l, m);
            band[l + m] = cosine;
        }
    }
    record_set_coef(record, &(Coef){MODEL_RADIAL, l - 1, (double *)values->data});
    return true;
}

static bool shtools_write(const Output *output, const Record *record, Error *err) {
    SCOPED_POOL(scratch);
    Buffer *out = output->out;
    Coef radial;
    if (!record_get_coef(record, MODEL_RADIAL, &radial, scratch, err))
        return false;
    for (int l = 0; l <= radial.degree; l++)
        for (int m = 0; m <= l; m++) {
            buffer_printf(out, "%d %d ", l, m);
            buffer_number(out, radial.values[harmonic_index(l, m)]);
            buffer_char(out, ' ');
            buffer_number(out, m > 0 ? radial.values[harmonic_index(l, -m)] : 0);
            buffer_char(out, '\n');
        }
    return true;
}

const Format FORMAT_SHTOOLS = {
    .kind = FORMAT_COEFFICIENTS,
    .name = "shtools",
    .title = "SHTOOLS",
    .suffixes = {".shtools"},
    .recognize = shtools_recognize,
    .read_shape = shtools_read,
    .write_shape = shtools_write,
};
