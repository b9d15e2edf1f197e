#include "cmd/describe/plan.h"

#include "cmd/common/destination.h"
#include "cmd/common/loop.h"
#include "cmd/common/wide.h"
#include "diag/quality.h"
#include "invariant/features.h"
#include "stage/maps.h"
#include "stage/pipeline.h"
#include "stream/coefficients.h"
#include "stream/geometry.h"
#include "stream/world.h"

#include <string.h>

#define ADVICE_KEY "advice"

static const char *const FIRST_COLUMNS[] = {QUALITY_KEY, "label",  "label_name", "frame",
                                            "unit",      "border", NULL};

typedef struct {
    Plan *plan;
    Wide rows;
    Destination saved;
    UnitWatch units;
    size_t warned; // shapes
} Description;

static bool may_keep(Record *record, void *context) {
    return selection_may_keep(&((Description *)context)->plan->selection, record);
}

static bool keeps(Record *record, void *context) {
    return selection_keeps(&((Description *)context)->plan->selection, record);
}

// The table has no column for the map or the degree, so they must be those that were asked for.
static bool check_stored(const Record *record, const Plan *plan, Error *err) {
    int degree = record_degree(record, record_choose_model(record, NULL));
    if (meshing_is_chosen(&plan->meshing))
        return FAIL(err, "it holds coefficients, and the options of sh-mesh are for volumes and "
                         "meshes: give its original file, or choose among shapes with --where");
    if (record_map_kind(record) != plan->recipe.map)
        return FAIL(err, "its coefficients are of the map \"%s\", not %s: choose that with --map",
                    record_map_name(record), plan->recipe.map->name);
    return !request_has_expansion(&plan->request) || degree == plan->recipe.degree ||
           FAIL(err, "its coefficients have L = %d: choose that with -L", degree);
}

static bool to_coefficients(Record *record, const void *settings, Error *err) {
    const Plan *plan = settings;
    if (record_has_any_coef(record) && !record_has_mesh(record))
        return check_stored(record, plan, err);
    return meshing_stage(record, &plan->meshing, err) && record_inspect_mesh(record, err) &&
           pipeline_from_mesh(record, &plan->recipe, err);
}

// The quality comes last, since it counts the warnings of the sets too.
static bool describe(Record *record, Buffer *cells, const void *context, Error *err) {
    const SetRequest *request = &((const Description *)context)->plan->request;
    SCOPED_BUFFER(advice);
    Verdict verdict;
    bool has_signs;
    if (!record_invariant_cells(record, request, cells, &has_signs, err) ||
        !record_quality(record, !request_has_expansion(request), &verdict, advice, err))
        return false;
    if (has_signs && record_handedness_unknown(record))
        buffer_printf(advice,
                      "%sits file does not say if this is the mirror image, so trust no "
                      "odd column's sign, or declare --handedness",
                      advice->size > 0 ? ". " : "");
    record_set(record, QUALITY_KEY, verdict_name(verdict));
    record_set(record, ADVICE_KEY, advice->size > 0 ? advice->data : "");
    return buffer_ok(advice, err);
}

static void tally(Description *description, Cli *cli, const Record *record, const char *quality) {
    if (record_error(record))
        return;
    if (strcmp(quality, verdict_name(VERDICT_FAIL)) == 0)
        cli_report_shape(cli, STATUS_SHAPE_FAILED, record->name, "%s",
                         record_get(record, ADVICE_KEY));
    description->warned += strcmp(quality, verdict_name(VERDICT_WARN)) == 0;
    unit_watch_add(&description->units, cli, &description->plan->request, record);
}

static bool add_row(Description *description, Cli *cli, const Record *record,
                    const Buffer *values) {
    SCOPED_BUFFER(cells);
    Unit unit = description->plan->request.scale == SCALE_NONE ? record_unit(record) : NULL;
    wide_text(cells, QUALITY_KEY, record_get(record, QUALITY_KEY));
    wide_text(cells, "unit", unit ? unit->name : NULL);
    wide_number(cells, "border", record_diag(record, "border"));
    if (record_error(record)) {
        request_blank_cells(&description->plan->request, cells);
    } else {
        buffer_add(cells, values->data, values->size);
        wide_text(cells, ADVICE_KEY, record_get(record, ADVICE_KEY));
    }
    return wide_add_row(&description->rows, cli, record, cells);
}

static bool emit(Cli *cli, Record *record, const Buffer *values, void *context) {
    Description *description = context;
    if (record_error(record)) {
        record_set(record, QUALITY_KEY, verdict_name(VERDICT_FAIL));
        if (!keeps(record, description))
            return true;
    }
    tally(description, cli, record, record_get(record, QUALITY_KEY));
    return add_row(description, cli, record, values) &&
           (!description->plan->save || destination_add(&description->saved, record, NULL));
}

void describe_shapes(Plan *plan, Cli *cli) {
    SCOPED_BUFFER(blank_cells);
    request_blank_cells(&plan->request, blank_cells);
    Description description = {
        plan,
        .rows = {FIRST_COLUMNS, ADVICE_KEY, FEATURE_PREFIX, blank_cells},
        .saved = {cli, &FORMAT_STREAM, plan->save},
    };
    cli_each(cli, &(Loop){describe, emit, &description, .select = may_keep,
                          .stage = to_coefficients, .settings = plan, .keep = keeps});
    selection_tell_count(&plan->selection, cli);
    selection_finish(&plan->selection, cli);
    description.rows.failed |= cli->status == STATUS_USAGE;
    wide_finish(&description.rows, cli);
    if (plan->save)
        destination_finish(&description.saved);
    if (description.warned > 0)
        cli_report(cli, STATUS_OK, "%zu shape%s the quality \"warn\": see the advice column",
                   description.warned, description.warned == 1 ? " has" : "s have");
}
