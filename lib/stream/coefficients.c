#include "stream/coefficients.h"

#include "base/limits.h"
#include "stream/geometry.h"

bool record_has_coef(const Record *record, Model model) {
    return record_array(record, model_name(model)) != NULL;
}

static bool explain_absence(const Record *record, Model model, Error *err) {
    Model other = model == MODEL_RADIAL ? MODEL_COORD : MODEL_RADIAL;
    if (record_has_coef(record, other))
        return FAIL(err, "this record has no %s model, only the %s one: use --model %s",
                    model_name(model), model_name(other), model_name(other));
    return FAIL(err, "this record holds no coefficients: run %s first",
                record_has_map(record) || record_has_samples(record)
                    ? "sh-coef"
                    : "sh-confmap | sh-center | sh-coef");
}

bool record_get_coef(const Record *record, Model model, Coef *coef, Pool *pool, Error *err) {
    if (!record_has_coef(record, model))
        return explain_absence(record, model, err);
    int channels = model_channels(model);
    const Array *array =
        record_checked_array(record, model_name(model), DOMAIN_RECORD, TYPE_F64, channels, err);
    if (!array)
        return false;
    int degree = (int)lround(sqrt(array->rows)) - 1;
    if (degree < 0 || degree > MAX_DEGREE || harmonic_count(degree) != array->rows)
        return FAIL(err, "the array \"%s\" has %d rows, not (L + 1)^2 for an L up to %d",
                    array->name, array->rows, MAX_DEGREE);
    if (!coef_init(coef, model, degree, pool, err))
        return false;
    const double *rows = array->data;
    for (int channel = 0; channel < channels; channel++)
        for (int i = 0; i < array->rows; i++)
            coef_band(coef, channel, 0)[i] = rows[i * channels + channel];
    return true;
}

static bool mean_radius(const Record *record, double *radius, Error *err) {
    SCOPED_POOL(scratch);
    Coef radial;
    if (!record_has_coef(record, MODEL_RADIAL))
        return FAIL(err, "--scale f0 needs the radial model, which this record lacks: use "
                         "--scale norm");
    if (!record_get_coef(record, MODEL_RADIAL, &radial, scratch, err))
        return false;
    *radius = radial.values[0];
    return true;
}

bool record_get_scaled_coef(const Record *record, Model model, Scale scale, Coef *coef, Pool *pool,
                            Error *err) {
    if (!record_get_coef(record, model, coef, pool, err))
        return false;
    if (scale == SCALE_NONE)
        return true;
    double size = coef_norm(coef);
    if (scale == SCALE_F0 && !mean_radius(record, &size, err))
        return false;
    if (!(size > 0 && isfinite(size)))
        return FAIL(err, "cannot scale by %s, which is %g: use --scale none",
                    scale == SCALE_F0 ? "the mean radius" : "the norm", size);
    for (int i = 0; i < coef_size(coef); i++)
        coef->values[i] /= size;
    return true;
}

void record_set_coef(Record *record, const Coef *coef) {
    int channels = model_channels(coef->model), count = harmonic_count(coef->degree);
    double *rows = POOL_RAW(&record->pool, double, coef_size(coef));
    if (!rows) {
        record->starved = true;
        return;
    }
    for (int channel = 0; channel < channels; channel++)
        for (int i = 0; i < count; i++)
            rows[i * channels + channel] = coef_band(coef, channel, 0)[i];
    record_put_array(
        record, (Array){model_name(coef->model), DOMAIN_RECORD, TYPE_F64, count, channels, rows});
}

void record_drop_coef(Record *record, Model model) {
    record_drop_array(record, model_name(model));
}

Vec3 record_center(const Record *record) {
    double center[3];
    if (!record_get_numbers(record, "center", center, 3))
        return (Vec3){0, 0, 0};
    return (Vec3){center[0], center[1], center[2]};
}

void record_set_center(Record *record, Vec3 center) {
    record_set_numbers(record, "center", (double[]){center.x, center.y, center.z}, 3);
}
