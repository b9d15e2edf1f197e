#include "stream/signals.h"

#include "base/number.h"
#include "stream/coefficients.h"
#include "stream/fields.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#define COEF_PREFIX "signal_coef."
#define SUMMARY_PREFIX "signal_summary."
#define MATCH_KEY "signals_of"

static const char *after(const char *prefix, const char *text) {
    return strncmp(text, prefix, strlen(prefix)) == 0 ? text + strlen(prefix) : NULL;
}

static const Array *find_array(const Record *record, const char *prefix, const char *name) {
    for (int i = 0; i < record->array_count; i++) {
        const char *own = after(prefix, record->arrays[i].name);
        if (own && strcmp(own, name) == 0)
            return &record->arrays[i];
    }
    return NULL;
}

static void put_column(Record *record, const char *prefix, const char *name, Domain domain,
                       double *values, int count) {
    const char *full = pool_printf(&record->pool, "%s%s", prefix, name);
    record->no_memory |= !full || !values;
    if (full && values)
        record_put_array(record, (Array){full, domain, TYPE_F64, count, 1, values});
}

bool column_is_signal(const char *heading) {
    size_t length = strlen(SIGNAL_PREFIX);
    return strncasecmp(heading, SIGNAL_PREFIX, length) == 0 && heading[length];
}

const char *array_signal_name(const Array *array) {
    bool fits = array->domain == DOMAIN_VERTEX && array->type == TYPE_F64 && array->columns == 1;
    return fits ? after(SIGNAL_PREFIX, array->name) : NULL;
}

double *record_vertex_signal(const Record *record, const char *name) {
    const Array *array = find_array(record, SIGNAL_PREFIX, name);
    return array && array_signal_name(array) ? array->data : NULL;
}

void record_set_vertex_signal(Record *record, const char *name, double *values, int count) {
    put_column(record, SIGNAL_PREFIX, name, DOMAIN_VERTEX, values, count);
}

const char *record_signal_name(const Record *record, int index) {
    for (int i = 0; i < record->array_count; i++) {
        const char *name = after(COEF_PREFIX, record->arrays[i].name);
        if (name && index-- == 0)
            return name;
    }
    return NULL;
}

// Of the numbers as they are stored, so that no arithmetic enters. Empty if the model is absent.
typedef struct {
    char text[17];
} Fingerprint;

static Fingerprint model_fingerprint(const Record *record, Model model) {
    Fingerprint result = {""};
    const Array *array = record_array(record, model->name);
    if (!array && !(array = record_array(record, model->form_name)))
        return result;
    size_t count = array->type == TYPE_I32 ? 0 : (size_t)array->rows * array->columns;
    uint64_t sum = 0;
    for (size_t i = 0; i < count; i++) {
        double value = NAN;
        if (array->type == TYPE_DECIMAL)
            number_from_text(((const char **)array->data)[i], &value);
        else
            value = ((double *)array->data)[i];
        sum = fingerprint_add(sum, value);
    }
    snprintf(result.text, sizeof result.text, "%016" PRIx64, sum);
    return result;
}

// A model may have been dropped since, but none added or changed.
bool record_signals_match(const Record *record) {
    const char *stored = record_get(record, MATCH_KEY);
    EACH_MODEL (model)
        if (!stored || !strstr(stored, model_fingerprint(record, model).text))
            return false;
    return true;
}

void record_renew_signals(Record *record) {
    Fingerprint radial = model_fingerprint(record, MODEL_RADIAL);
    Fingerprint coord = model_fingerprint(record, MODEL_COORD);
    char both[2 * sizeof radial.text];
    snprintf(both, sizeof both, "%s%s%s", radial.text, *radial.text && *coord.text ? " " : "",
             coord.text);
    record_set(record, MATCH_KEY, both);
}

static bool explain_absence(const Record *record, const char *name, Error *err) {
    error_set(err, ERROR_OTHER, "it has no coefficients of the signal \"%s\"", name);
    for (int i = 0; record_signal_name(record, i); i++)
        error_set(err, ERROR_OTHER, "%s, %s%s", err->message, i == 0 ? "only of " : "",
                  record_signal_name(record, i));
    return FAIL(err, "%s: give sh-coef --signal %s", err->message, name);
}

bool record_get_signal(const Record *record, const char *name, Coef *coef, Pool *pool, Error *err) {
    const Array *array = find_array(record, COEF_PREFIX, name);
    if (!array)
        return explain_absence(record, name, err);
    if (!record_signals_match(record))
        return FAIL(err,
                    "the shape's coefficients have changed since those of the signal \"%s\" were "
                    "stored, so the two no longer belong together: a stage that does not know "
                    "signals has turned or edited the shape",
                    name);
    int degree;
    if (!record_checked_array(record, array->name, DOMAIN_RECORD, TYPE_F64, 1, err) ||
        !array_get_degree(array, &degree, err))
        return false;
    return coef_copy(coef, &(Coef){MODEL_SIGNAL, degree, array->data}, degree, pool, err);
}

void record_set_signal(Record *record, const char *name, const Coef *coef) {
    int count = harmonic_count(coef->degree);
    put_column(record, COEF_PREFIX, name, DOMAIN_RECORD,
               POOL_COPY(&record->pool, double, coef->values, count), count);
    record_renew_signals(record);
}

void record_drop_signals(Record *record) {
    for (int i = record->array_count; i-- > 0;)
        if (after(COEF_PREFIX, record->arrays[i].name))
            record_drop_array(record, record->arrays[i].name);
    // A key may repeat, so one removal may shorten the list by several.
    for (int i = record->field_count; i-- > 0;)
        if (i < record->field_count && field_suffix(&record->fields[i], SUMMARY_PREFIX))
            record_unset(record, record->fields[i].key);
    record_unset(record, MATCH_KEY);
    record_unset(record, DIAG_PREFIX "signal_missing");
}

bool record_get_signals(const Record *record, Signals *signals, Pool *pool, Error *err) {
    *signals = (Signals){0};
    while (record_signal_name(record, signals->count))
        signals->count++;
    if (signals->count == 0)
        return true;
    signals->names = POOL_RAW(pool, const char *, signals->count);
    signals->coefs = POOL_RAW(pool, Coef, signals->count);
    if (!signals->names || !signals->coefs)
        return out_of_memory(err);
    for (int i = 0; i < signals->count; i++) {
        signals->names[i] = record_signal_name(record, i);
        if (!record_get_signal(record, signals->names[i], &signals->coefs[i], pool, err))
            return false;
    }
    return true;
}

void record_set_signals(Record *record, const Signals *signals) {
    for (int i = 0; i < signals->count; i++)
        record_set_signal(record, signals->names[i], &signals->coefs[i]);
}

bool record_get_signal_summary(const Record *record, const char *name, SignalSummary *summary) {
    for (int i = 0; i < record->field_count; i++) {
        const char *own = field_suffix(&record->fields[i], SUMMARY_PREFIX);
        double numbers[2];
        if (own && strcmp(own, name) == 0 &&
            record_get_numbers(record, record->fields[i].key, numbers, 2)) {
            *summary = (SignalSummary){numbers[0], numbers[1]};
            return true;
        }
    }
    return false;
}

void record_set_signal_summary(Record *record, const char *name, SignalSummary summary) {
    const char *key = pool_printf(&record->pool, SUMMARY_PREFIX "%s", name);
    record->no_memory |= !key;
    if (key)
        record_set_numbers(record, key, (double[]){summary.mean, summary.spread}, 2);
}

double signal_factor(const char *name, double length_factor) {
    return strcmp(name, CURVATURE) == 0 ? 1 / length_factor : 1;
}

bool record_resize_curvature(Record *record, double factor, Error *err) {
    Signals signals;
    SignalSummary summary;
    if (factor == 1 || !record_signals_match(record))
        return true;
    if (!record_get_signals(record, &signals, &record->pool, err))
        return false;
    for (int i = 0; i < signals.count; i++)
        coef_multiply(&signals.coefs[i], signal_factor(signals.names[i], factor));
    record_set_signals(record, &signals);
    if (record_get_signal_summary(record, CURVATURE, &summary))
        record_set_signal_summary(record, CURVATURE,
                                  (SignalSummary){summary.mean / factor, summary.spread / factor});
    return true;
}

bool record_scale_curvature(Record *record, Model model, Scale scale, Error *err) {
    double factor;
    return !record_signal_name(record, 0) ||
           (record_scale_factor(record, model, scale, &factor, err) &&
            record_resize_curvature(record, factor, err));
}
