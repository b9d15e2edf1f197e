// The .coef files of SPHARM-PDM: `{ count,{x, y, z},...}`. A band lists m = 0, then the cosine and
// the sine term of each m. The basis is the real and imaginary parts of the orthonormal complex
// harmonics, with the Condon-Shortley sign. Band 0 is the centre.
#include "io/format.h"

#include "base/limits.h"
#include "harm/recon.h"
#include "stream/coefficients.h"
#include "stream/fields.h"

// The order m of the paper's basis at a place in a band.
static int order_at(int place) {
    return place % 2 ? (place + 1) / 2 : -place / 2;
}

// Their basis function over ours.
static double basis_ratio(int m) {
    return (m % 2 ? -1 : 1) / sqrt(m == 0 ? 4 * PI : 8 * PI);
}

static bool next_number(Scan *scan, double *value) {
    return scan_leading_number(scan, value) && isfinite(*value);
}

static bool read_count(Scan *scan, double *count) {
    return scan_mark(scan, "{") && next_number(scan, count);
}

static bool spharm_recognize(Scan scan) {
    return read_count(&scan, &(double){0});
}

static bool read_triple(Scan *scan, Coef *coef, int l, int m) {
    if (!scan_mark(scan, ",") || !scan_mark(scan, "{"))
        return false;
    for (int axis = 0; axis < 3; axis++) {
        double value;
        if (!next_number(scan, &value) || !scan_mark(scan, axis < 2 ? "," : "}"))
            return false;
        coef_band(coef, axis, l)[l + m] = value * basis_ratio(m);
    }
    return true;
}

// SPHARM-PDM's flips can reflect the parameter sphere, which would turn the shape into its mirror
// image here. Taking u to -u puts that right.
static bool orient(Coef *coef, Record *record, Error *err) {
    bool inside_out;
    if (!recon_is_inside_out(coef, &inside_out, err))
        return false;
    if (!inside_out)
        return true;
    for (int axis = 0; axis < 3; axis++)
        for (int l = 1; l <= coef->degree; l += 2)
            for (int i = 0; i <= 2 * l; i++)
                coef_band(coef, axis, l)[i] *= -1;
    record_note(record, "reflected the parameter sphere, since the map reversed orientation");
    return true;
}

static Vec3 take_center(Coef *coef) {
    Vec3 center = {*coef_band(coef, 0, 0), *coef_band(coef, 1, 0), *coef_band(coef, 2, 0)};
    for (int axis = 0; axis < 3; axis++)
        *coef_band(coef, axis, 0) = 0;
    return center;
}

static bool spharm_read(Scan *scan, Record *record, Error *err) {
    SCOPED_POOL(scratch);
    double count = 0;
    read_count(scan, &count);
    if (count > harmonic_count(MAX_DEGREE))
        return FAIL(err, "%.0f coefficients are over the limit of degree %d", count, MAX_DEGREE);
    int degree = count >= 1 ? (int)sqrt(count) - 1 : 0;
    if (count != harmonic_count(degree))
        return FAIL(err, "a SPHARM-PDM file has (L + 1)^2 coefficients, but this counts %g", count);
    Coef coef;
    if (!coef_init(&coef, MODEL_COORD, degree, scratch, err))
        return false;
    for (int l = 0; l <= degree; l++)
        for (int place = 0; place <= 2 * l; place++)
            if (!read_triple(scan, &coef, l, order_at(place)))
                return EXPECTED(scan, err, "{x, y, z} for coefficient %d of %.0f",
                                l * l + place + 1, count);
    scan_mark(scan, ",");
    if (!scan_mark(scan, "}") || scan_more(scan))
        return EXPECTED(scan, err, "the file to end with } after %.0f coefficients", count);
    record_set_center(record, take_center(&coef));
    if (!orient(&coef, record, err))
        return false;
    record_set_coef(record, &coef);
    return true;
}

static bool spharm_write(const Output *output, const Record *record, Error *err) {
    SCOPED_POOL(scratch);
    Buffer *out = output->out;
    Vec3 center = record_center(record);
    Coef coord;
    if (!record_get_coef(record, MODEL_COORD, &coord, scratch, err))
        return false;
    buffer_printf(out, "{ %d", harmonic_count(coord.degree));
    for (int l = 0; l <= coord.degree; l++)
        for (int place = 0; place <= 2 * l; place++) {
            int m = order_at(place);
            for (int axis = 0; axis < 3; axis++) {
                double value = coef_band(&coord, axis, l)[l + m] + (l ? 0 : vec3_at(center, axis));
                buffer_text(out, axis ? ", " : l ? ",\n{" : ",{");
                buffer_number(out, value / basis_ratio(m));
            }
            buffer_char(out, '}');
        }
    buffer_text(out, "}\n");
    return true;
}

const Format FORMAT_SPHARM = {
    .kind = FORMAT_COEFFICIENTS,
    .name = "spharm",
    .title = "SPHARM-PDM",
    .suffixes = {".spharm", ".coef"},
    .recognize = spharm_recognize,
    .read_shape = spharm_read,
    .write_shape = spharm_write,
};
