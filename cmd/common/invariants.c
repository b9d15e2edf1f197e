#include "cmd/common/invariants.h"

#include "cmd/common/wide.h"
#include "invariant/features.h"
#include "invariant/signal.h"
#include "stage/measure.h"
#include "stage/stages.h"
#include "stream/coefficients.h"
#include "stream/fields.h"
#include "stream/signals.h"
#include "stream/world.h"

#include <string.h>

bool request_has(const SetRequest *request, InvariantSet set) {
    for (int i = 0; i < request->set_count; i++)
        if (request->sets[i] == set)
            return true;
    return false;
}

bool request_choose_sets(SetRequest *request, const char *list, Error *err) {
    for (const char *word = list;; word++) {
        word += strspn(word, " ");
        Word name = {word, strcspn(word, ", ")};
        InvariantSet set = 0;
        while (set < SET_COUNT && !word_is(name, invariant_set_name(set)))
            set++;
        if (set == SET_COUNT) {
            error_set(err, ERROR_OTHER, "there is no set \"%.*s\"; --set takes a list from",
                      WORD_SHOWN(name));
            for (set = 0; set < SET_COUNT; set++)
                error_set(err, ERROR_OTHER, "%s%c%s", err->message, set ? ',' : ' ',
                          invariant_set_name(set));
            return false;
        }
        if (!request_has(request, set))
            request->sets[request->set_count++] = set;
        word += name.length;
        if (!*word)
            return true;
    }
}

bool request_has_expansion(const SetRequest *request) {
    for (int i = 0; i < request->set_count; i++)
        if (set_is_of_expansion(request->sets[i]))
            return true;
    return false;
}

// One shape's sets on their way to the caller.
typedef struct {
    Record *record;
    const SetRequest *request;
    PutInvariant put;
    void *context;
    bool has_signs;
    Expansion expansion;
    Measures measures;
    double factor; // by which --scale multiplies lengths
} Evaluation;

static bool pass_on(void *context, const Invariant *invariant, Error *err) {
    Evaluation *evaluation = context;
    evaluation->has_signs |= invariant->parity != PARITY_EVEN;
    return evaluation->put(evaluation->context, invariant, err);
}

// Sets that share a cause would repeat its warning.
static void warn_once(void *context, Error *doubt) {
    const char *text = error_with_remedy(doubt);
    Record *record = ((Evaluation *)context)->record;
    for (int i = 0; i < record->field_count; i++)
        if (!record->fields[i].inherited && strcmp(record->fields[i].value, text) == 0)
            return;
    record_warn(record, "%s", text);
}

static bool prepare(Evaluation *evaluation, Pool *pool, Error *err) {
    const SetRequest *request = evaluation->request;
    Record *record = evaluation->record;
    if (request_has_expansion(request) &&
        !record_get_expansion(record, request->model, request->scale, &evaluation->expansion, pool,
                              err))
        return false;
    bool measured = request_has(request, SET_MEASURES) || request_has(request, SET_FEATURES);
    if ((measured || request->signals) &&
        !record_scale_factor(record, request->model, request->scale, &evaluation->factor, err))
        return false;
    if (!measured)
        return true;
    if (!record_measure(record, &evaluation->measures, err))
        return false;
    measures_multiply(&evaluation->measures, evaluation->factor);
    return true;
}

static bool put_features(const Evaluation *evaluation, const InvariantSink *sink, Error *err) {
    SCOPED_POOL(scratch);
    const Record *record = evaluation->record;
    Coef radial, coord;
    if (record_has_coef(record, MODEL_RADIAL) != record_has_coef(record, MODEL_COORD))
        return FAIL(err, "the set features needs both models, and this record has one: take the "
                         "shapes as sh-coef wrote them");
    if (!record_get_coef(record, MODEL_RADIAL, &radial, scratch, err) ||
        !record_get_coef(record, MODEL_COORD, &coord, scratch, err))
        return false;
    coef_multiply(&radial, evaluation->factor);
    coef_multiply(&coord, evaluation->factor);
    return features_evaluate(&evaluation->measures, &radial, &coord, sink, err);
}

static bool put_set(Evaluation *evaluation, InvariantSet set, bool check_only, Error *err) {
    InvariantSink sink = {check_only ? NULL : pass_on, warn_once, evaluation};
    if (set == SET_MEASURES) // whose centroid is no sign of handedness
        return measures_evaluate(&evaluation->measures,
                                 &(InvariantSink){evaluation->put, NULL, evaluation->context}, err);
    if (set == SET_FEATURES)
        return put_features(evaluation, &sink, err);
    evaluation->has_signs |= check_only;
    return invariants_evaluate(&evaluation->expansion, set, &evaluation->request->options, &sink,
                               err);
}

static bool put_signal(Evaluation *evaluation, Word word, Error *err) {
    SCOPED_POOL(scratch);
    const SetRequest *request = evaluation->request;
    InvariantSink sink = {pass_on, warn_once, evaluation};
    const char *name = pool_text(scratch, word.text, word.length);
    Coef signal;
    SignalSummary summary;
    if (!name)
        return out_of_memory(err);
    if (!record_get_signal(evaluation->record, name, &signal, scratch, err))
        return false;
    if (!record_get_signal_summary(evaluation->record, name, &summary))
        summary = (SignalSummary){signal.values[0], coef_band_norm(&signal, 1, signal.degree)};
    double factor = signal_factor(name, evaluation->factor);
    coef_multiply(&signal, factor);
    return signal_sizes(name, &signal, factor * summary.mean, factor * summary.spread, &sink,
                        err) &&
           (!request_has(request, SET_COMPLETE) ||
            signal_joint(name, &signal, &evaluation->expansion, request->options, &sink, err));
}

bool record_invariants(Record *record, const SetRequest *request, bool defer_monomials,
                       PutInvariant put, void *context, bool *has_signs, Error *err) {
    SCOPED_POOL(scratch);
    Evaluation evaluation = {record, request, put, .context = context};
    if (!prepare(&evaluation, scratch, err))
        return false;
    for (int i = 0; i < request->set_count; i++)
        if (!put_set(&evaluation, request->sets[i],
                     defer_monomials && request->sets[i] == SET_MONOMIALS, err))
            return false;
    for (const char *next = request->signals; next && *(next += strspn(next, ", "));) {
        Word name = {next, strcspn(next, ",")};
        if (!put_signal(&evaluation, name, err))
            return false;
        next += name.length;
    }
    *has_signs = evaluation.has_signs;
    return true;
}

typedef struct {
    Buffer *cells;
    bool normalized, has_stratum;
} Cells;

static bool put_cell(void *context, const Invariant *invariant, Error *err) {
    Cells *row = context;
    if (invariant->stratum && !row->has_stratum) {
        row->has_stratum = true;
        wide_text(row->cells, "stratum", invariant->stratum);
    }
    Number number = row->normalized ? invariant->normalized : invariant->value;
    if (number.digits)
        wide_digits(row->cells, invariant->name, number.digits);
    else
        wide_number(row->cells, invariant->name, number.value);
    return buffer_ok(row->cells, err);
}

bool record_invariant_cells(Record *record, const SetRequest *request, Buffer *cells,
                            bool *has_signs, Error *err) {
    Cells row = {cells, .normalized = request->normalized};
    return record_invariants(record, request, false, put_cell, &row, has_signs, err);
}

static bool put_blank(void *cells, const Invariant *invariant, Error *err) {
    wide_text(cells, invariant->name, NULL);
    return buffer_ok(cells, err);
}

void request_blank_cells(const SetRequest *request, Buffer *cells) {
    Error err; // cells remembers a failure
    for (int i = 0; i < request->set_count; i++)
        if (!set_is_of_expansion(request->sets[i]))
            surface_set_list(request->sets[i], &(InvariantSink){put_blank, NULL, cells}, &err);
}

void unit_watch_add(UnitWatch *watch, Cli *cli, const SetRequest *request, const Record *record) {
    Unit unit = record_unit(record);
    if (!unit || watch->told || request->scale != SCALE_NONE || record_error(record))
        return;
    if (!watch->first)
        watch->first = unit;
    watch->told = unit != watch->first;
    if (watch->told)
        cli_report(cli, STATUS_OK,
                   "note: %s is in %s, but earlier shapes are in %s; each keeps its unit, so their "
                   "values cannot be compared without --scale",
                   record->name, unit->name, watch->first->name);
}
