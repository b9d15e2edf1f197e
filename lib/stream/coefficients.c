#include "stream/coefficients.h"

#include "base/limits.h"
#include "base/number.h"
#include "form/forms.h"

#include <stdio.h>
#include <string.h>

static const char *array_name(Model model, bool forms) {
    return forms ? model->form_name : model->name;
}

static bool holds(const Record *record, Model model, bool forms) {
    return record_array(record, array_name(model, forms)) != NULL;
}

bool record_has_coef(const Record *record, Model model) {
    return holds(record, model, false) || holds(record, model, true);
}

bool record_has_any_coef(const Record *record) {
    return record_has_coef(record, record_choose_model(record, NULL));
}

Model record_choose_model(const Record *record, Model wanted) {
    if (wanted)
        return wanted;
    return record_has_coef(record, MODEL_COORD) ? MODEL_COORD : MODEL_RADIAL;
}

static int degree_of_rows(const Array *array) {
    return (int)lround(sqrt(array->rows)) - 1;
}

int record_degree(const Record *record, Model model) {
    const Array *array = record_array(record, array_name(model, holds(record, model, true)));
    return array ? degree_of_rows(array) : -1;
}

bool array_get_degree(const Array *array, int *degree, Error *err) {
    *degree = degree_of_rows(array);
    if (*degree < 0 || *degree > MAX_DEGREE || harmonic_count(*degree) != array->rows)
        return FAIL(err, "the array \"%s\" has %d rows, not (L + 1)^2 for an L up to %d",
                    array->name, array->rows, MAX_DEGREE);
    return true;
}

static bool explain_absence(const Record *record, Model model, Error *err) {
    Model other = record_choose_model(record, NULL);
    if (record_has_coef(record, other))
        return FAIL(err, "this record has no %s model, only the %s one: use --model %s",
                    model->name, other->name, other->name);
    return FAIL(err, "this record holds no coefficients: run %s first",
                record_array(record, "sphere") || record_array(record, "sample_points")
                    ? "sh-coef"
                    : "sh-confmap | sh-center | sh-coef");
}

static bool round_decimals(const Array *array, Expansion *shape, Pool *pool, Error *err) {
    double *values = POOL_RAW(pool, double, array->rows * array->columns);
    if (!values)
        return out_of_memory(err);
    shape->values = values;
    shape->digits = array->data;
    for (int i = 0; i < array->rows * array->columns; i++) {
        if (!number_from_text(shape->digits[i], &values[i]))
            return FAIL(err, "row %d of the array \"%s\" is not a finite double",
                        i / array->columns, array->name);
    }
    return true;
}

static bool view_expansion(const Record *record, Model model, Expansion *shape, Pool *pool,
                           Error *err) {
    if (!record_has_coef(record, model))
        return explain_absence(record, model, err);
    bool forms = holds(record, model, true);
    const char *name = array_name(model, forms);
    if (forms && holds(record, model, false))
        return FAIL(err,
                    "the record has both \"%s\" and \"%s\", and one may be stale: a stage that "
                    "writes one must drop the other",
                    array_name(model, false), name);
    ArrayType type = record_array(record, name)->type == TYPE_DECIMAL ? TYPE_DECIMAL : TYPE_F64;
    const Array *array = record_checked_array(record, name, DOMAIN_RECORD, type,
                                              expansion_columns(model, forms), err);
    if (!array)
        return false;
    int degree;
    if (!array_get_degree(array, &degree, err))
        return false;
    *shape = (Expansion){
        model, degree, forms, array->data, .row_stride = array->columns, .column_stride = 1};
    if (type == TYPE_DECIMAL && !round_decimals(array, shape, pool, err))
        return false;
    return !forms || forms_check_real(shape, err);
}

static bool check_size(Scale scale, double size, Error *err) {
    return (size > 0 && isfinite(size)) ||
           FAIL(err, "cannot scale by %s, which is %g: use --scale none",
                scale == SCALE_F0 ? "the mean radius" : "the norm", size);
}

bool record_get_expansion(const Record *record, Model model, Scale scale, Expansion *shape,
                          Pool *pool, Error *err) {
    if (!view_expansion(record, model, shape, pool, err))
        return false;
    shape->scale = scale;
    if (scale != SCALE_F0)
        return true;
    shape->mean_radius = (Number){1, NULL};
    if (!record_has_coef(record, MODEL_RADIAL))
        return record_scale(record) == SCALE_F0 ||
               FAIL(err, "--scale f0 needs the radial model, which this record lacks: use "
                         "--scale norm");
    Expansion radial = *shape;
    if (model != MODEL_RADIAL && !view_expansion(record, MODEL_RADIAL, &radial, pool, err))
        return false;
    shape->mean_radius = expansion_at(&radial, 0, 0); // the form of band 0 is its coefficient
    return check_size(scale, shape->mean_radius.value, err);
}

bool record_get_coef(const Record *record, Model model, Coef *coef, Pool *pool, Error *err) {
    return record_get_scaled_coef(record, model, SCALE_NONE, coef, pool, err);
}

bool record_get_scaled_coef(const Record *record, Model model, Scale scale, Coef *coef, Pool *pool,
                            Error *err) {
    SCOPED_POOL(scratch);
    Expansion shape;
    if (!record_get_expansion(record, model, scale, &shape, scratch, err) ||
        !expansion_to_coef(&shape, coef, pool, err))
        return false;
    if (scale == SCALE_NONE)
        return true;
    double size = scale == SCALE_F0 ? shape.mean_radius.value : coef_norm(coef);
    if (!check_size(scale, size, err))
        return false;
    for (int i = 0; i < coef_size(coef); i++)
        coef->values[i] /= size;
    return true;
}

bool record_scale_factor(const Record *record, Model model, Scale scale, double *factor,
                         Error *err) {
    SCOPED_POOL(scratch);
    Coef own, scaled;
    *factor = 1;
    if (scale == SCALE_NONE)
        return true;
    if (!record_get_coef(record, model, &own, scratch, err) ||
        !record_get_scaled_coef(record, model, scale, &scaled, scratch, err))
        return false;
    *factor = coef_norm(&scaled) / coef_norm(&own);
    return true;
}

// Adds the array, for the caller to fill. NULL if memory runs out.
static void *put_model(Record *record, Model model, int degree, bool forms, ArrayType type) {
    int rows = harmonic_count(degree), columns = expansion_columns(model, forms);
    void *data = pool_raw(&record->pool, (size_t)rows * columns, array_item_size(type));
    record->no_memory |= !data;
    record_drop_array(record, array_name(model, !forms));
    if (data)
        record_put_array(
            record, (Array){array_name(model, forms), DOMAIN_RECORD, type, rows, columns, data});
    return data;
}

void record_set_expansion(Record *record, Model model, int degree, bool forms,
                          const Number *numbers) {
    ArrayType type = numbers[0].digits ? TYPE_DECIMAL : TYPE_F64;
    void *rows = put_model(record, model, degree, forms, type);
    for (int i = 0; rows && i < harmonic_count(degree) * expansion_columns(model, forms); i++) {
        if (type == TYPE_DECIMAL)
            ((const char **)rows)[i] = numbers[i].digits;
        else
            ((double *)rows)[i] = numbers[i].value;
    }
}

void record_set_coef(Record *record, const Coef *coef) {
    int channels = coef->model->channels;
    double *rows = put_model(record, coef->model, coef->degree, false, TYPE_F64);
    for (int channel = 0; rows && channel < channels; channel++)
        for (int i = 0; i < harmonic_count(coef->degree); i++)
            rows[i * channels + channel] = coef_band(coef, channel, 0)[i];
}

void record_drop_all_coef(Record *record) {
    EACH_MODEL (model) {
        record_drop_array(record, model->name);
        record_drop_array(record, model->form_name);
    }
}

DiagName model_diag(const char *stem, Model model) {
    DiagName name;
    snprintf(name.text, sizeof name.text, "%s_%s", stem, model->name);
    return name;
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

Scale record_scale(const Record *record) {
    const char *stored = record_get(record, "scaled");
    for (Scale scale = SCALE_F0; stored && scale <= SCALE_NORM; scale++)
        if (strcmp(stored, scale_name(scale)) == 0)
            return scale;
    return SCALE_NONE;
}

void record_set_scale(Record *record, Scale scale) {
    if (scale != SCALE_NONE)
        record_set(record, "scaled", scale_name(scale));
}
