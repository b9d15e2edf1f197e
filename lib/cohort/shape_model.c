#include "cohort/shape_model.h"

#include "linalg/array.h"
#include "stats/ranks.h"
#include "stream/aligned.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

enum { FINGERPRINT_SIZE = 17 };

// Other commands may turn or mirror the mean, and would leave the components as they are.
static const char *write_fingerprint(char text[FINGERPRINT_SIZE], const Coef *mean) {
    snprintf(text, FINGERPRINT_SIZE, "%016" PRIx64, coef_fingerprint(mean));
    return text;
}

static bool put_column(Record *record, const char *name, const double *values, size_t count,
                       Error *err) {
    double *copy = POOL_COPY(&record->pool, double, values, count);
    if (!copy)
        return out_of_memory(err);
    record_put_array(record, (Array){name, DOMAIN_RECORD, TYPE_F64, (int)count, 1, copy});
    return true;
}

// A shape's squared distance from a mean of n is on average 1 - 1/n of its variance if it is one of
// them, and 1 + 1/n if it is new.
static bool put_distances(Record *record, const Pca *pca, const Cohort *cohort, Error *err) {
    SCOPED_POOL(scratch);
    double *distances = cohort_distances(cohort, &pca->mean, scratch);
    if (!distances)
        return out_of_memory(err);
    for (int i = 0; i < cohort->count; i++)
        distances[i] *= sqrt((cohort->count + 1.0) / (cohort->count - 1.0));
    ranks_sort(distances, cohort->count);
    return put_column(record, "distances", distances, cohort->count, err);
}

bool shape_model_store(Record *record, const Pca *pca, int components, const Roster *roster,
                       Posing posing, Error *err) {
    Coef mean;
    if (!coef_copy(&mean, &pca->mean, pca->mean.degree, &record->pool, err))
        return false;
    record_set_number(record, "shapes", roster->count);
    record_set_posed(record, &mean, posing);
    char text[FINGERPRINT_SIZE];
    record_set(record, "components_of", write_fingerprint(text, &mean));
    uint64_t frame;
    bool in_one_frame;
    if (!roster_find_frame(roster, &frame, &in_one_frame, err))
        return false;
    if (in_one_frame)
        record_set_aligned(record, &mean, frame);
    return put_column(record, "components", pca->directions.values,
                      (size_t)components * coef_size(&mean), err) &&
           put_column(record, "deviations", pca->deviations, components, err) &&
           put_column(record, "explained", pca->explained, components, err) &&
           put_distances(record, pca, &roster->cohort, err);
}

static bool read_arrays(ShapeModel *model, const Record *record, Error *err) {
    const Array *components =
        record_checked_array(record, "components", DOMAIN_RECORD, TYPE_F64, 1, err);
    const Array *distances =
        components ? record_checked_array(record, "distances", DOMAIN_RECORD, TYPE_F64, 1, err)
                   : NULL;
    if (!distances)
        return false;
    const Coef *mean = &model->mean.coef;
    if (components->rows == 0 || components->rows % coef_size(mean) != 0 || distances->rows < 2)
        return FAIL(err, "its components or distances do not fit its mean, of L = %d",
                    mean->degree);
    model->directions = (Cohort){mean->model, mean->degree, components->rows / coef_size(mean),
                                 .values = components->data};
    ranks_sort(distances->data, distances->rows);
    model->distances = distances->data;
    model->shapes = distances->rows;
    return true;
}

bool shape_model_read(ShapeModel *model, Record *record, Error *err) {
    const char *saved = record_get(record, "components_of");
    if (!saved)
        return FAIL(err, "%s is no model; make one with sh-stats pca --save", record->name);
    Model kind = record_choose_model(record, NULL);
    Coef stored;
    if (!record_get_coef(record, kind, &stored, &record->pool, err) ||
        !reference_init(&model->mean, record, kind, SCALE_NONE, record_rule(record), -1, err) ||
        !read_arrays(model, record, err))
        return FAIL_AGAIN(err, "%s: %s", record->name, err->message);
    char text[FINGERPRINT_SIZE];
    if (strcmp(saved, write_fingerprint(text, &stored)) != 0)
        return FAIL(err, "%s was changed after it was saved, and no longer fits its components",
                    record->name);
    if (!record_get_frame(record, &stored, &model->frame))
        model->frame = model->mean.frame;
    return true;
}

// *coef is a copy of what the record is left with.
static bool take_scale(Record *record, const ShapeModel *model, Coef *coef, Error *err) {
    Scale own = record_scale(record), wanted = model->mean.set.scale;
    if (own != wanted && own != SCALE_NONE && wanted != SCALE_NORM)
        return FAIL(err,
                    "it has had --scale %s, but the model is of --scale %s; start again from "
                    "unscaled coefficients",
                    scale_name(own), scale_name(wanted));
    if (own != wanted)
        record_tell(record, "it is given --scale %s, as the model's shapes were",
                    scale_name(wanted));
    return record_keep_model(record, model->mean.coef.model, own == wanted ? SCALE_NONE : wanted,
                             coef, err);
}

static bool pose_shape(Moved *moved, const ShapeModel *model, Record *record, Error *err) {
    Reference mean = model->mean;
    Coef coef;
    uint64_t frame;
    if (!take_scale(record, model, &coef, err))
        return false;
    if (coef.degree < mean.coef.degree)
        return FAIL(err, "it has L = %d, but the model needs L = %d; give that to sh-coef",
                    coef.degree, mean.coef.degree);
    bool lies_so = record_get_frame(record, &coef, &frame) && frame == model->frame;
    if (lies_so)
        mean.frame = frame;
    if (!reference_match(&mean, record, moved, err))
        return false;
    // The model's shapes were taken as they lay, though their reference may not be their mean.
    if (lies_so) {
        if (!record_get_coef(record, coef.model, &moved->coef, &record->pool, err))
            return false;
        moved_start(moved, record, mean.posing.rule, mean.axes);
    }
    return true;
}

bool shape_model_score(Scoring *scoring, const ShapeModel *model, Record *record, Error *err) {
    SCOPED_POOL(scratch);
    const Coef *mean = &model->mean.coef;
    Moved moved;
    Coef offset;
    if (!pose_shape(&moved, model, record, err) ||
        !coef_copy(&offset, &moved.coef, mean->degree, scratch, err))
        return record->no_memory ? out_of_memory(err) : false;
    if (record_scale(record) == SCALE_NORM && coef_norm(&offset) > 0)
        coef_multiply(&offset, coef_norm(&moved.coef) / coef_norm(&offset));
    moved.coef = offset;
    double distance = reference_distance(&model->mean, &moved);
    int count = model->directions.count;
    *scoring = (Scoring){distance, ranks_normal_score(model->distances, model->shapes, distance),
                         POOL_RAW(&record->pool, double, count), count};
    if (!scoring->scores)
        return out_of_memory(err);
    for (int k = 0; k < coef_size(mean); k++)
        offset.values[k] -= mean->values[k];
    for (int k = 0; k < count; k++)
        scoring->scores[k] =
            array_dot(offset.values, cohort_shape(&model->directions, k).values, coef_size(mean));
    return record_ok(record, err);
}
