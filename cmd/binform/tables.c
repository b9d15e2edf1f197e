#include "cmd/binform/tables.h"

#include "cmd/common/loop.h"
#include "form/binform.h"
#include "invariant/chirality/axes.h"
#include "io/table/writer.h"
#include "stream/coefficients.h"
#include "stream/fields.h"

static const char *const FORM_COLUMNS[] = {
    "name", "l", "k", "j", "re", "im", "unitary_re", "unitary_im", "bw_norm", "model", NULL};
static const char *const AXIS_COLUMNS[] = {"name",
                                           "l",
                                           "axis",
                                           "x",
                                           "y",
                                           "z",
                                           "lambda",
                                           "achirality",
                                           "coplanar_defect",
                                           "bisector_defect",
                                           "F2",
                                           NULL};

typedef struct {
    Model model;
    int precision;
    bool json;
} Settings;

static bool tabulate_forms(Record *record, Buffer *out, const void *context, Error *err) {
    SCOPED_POOL(scratch);
    const Settings *settings = context;
    Expansion shape;
    if (!record_get_expansion(record, settings->model, SCALE_NONE, &shape, scratch, err))
        return false;
    const FormEntry *entries = binform_entries(&shape, settings->precision, scratch, err);
    Table table = {.out = out, .json = settings->json, .columns = FORM_COLUMNS};
    for (int i = 0; entries && i < expansion_size(&shape); i++) {
        const FormEntry *entry = &entries[i];
        table_text(&table, record->name);
        table_integer(&table, entry->l);
        table_integer(&table, entry->k);
        table_number(&table, shape.model->is_vector ? (double)entry->j : NAN);
        table_exact(&table, entry->re);
        table_exact(&table, entry->im);
        table_exact(&table, entry->unitary_re);
        table_exact(&table, entry->unitary_im);
        table_exact(&table, entry->norm);
        table_text(&table, shape.model->name);
    }
    return entries != NULL;
}

// Which condition of Theorem 5.2(iv) holds.
static const char *achirality(const BandAxes *band) {
    bool coplanar = band->coplanar.value < AXIS_TOLERANCE,
         bisector = band->bisector.value < AXIS_TOLERANCE;
    if (!coplanar && !bisector)
        return band->negligible ? "undefined" : "none";
    return coplanar && bisector ? "both" : coplanar ? "coplanar" : "bisector";
}

// A band that is zero has one row, which says so.
static void add_axis_row(Table *table, const char *name, const BandAxes *band, int axis) {
    const Number empty = {NAN, NULL};
    bool defined = band->count > 0, octupole = defined && band->l == 3;
    table_text(table, name);
    table_integer(table, band->l);
    table_number(table, defined ? axis + 1.0 : NAN);
    for (int k = 0; k < 3; k++)
        table_exact(table, defined ? band->axes[axis][k] : empty);
    table_exact(table, band->factor);
    table_text(table, octupole ? achirality(band) : defined ? NULL : "undefined");
    table_exact(table, octupole ? band->coplanar : empty);
    table_exact(table, octupole ? band->bisector : empty);
    table_exact(table, octupole ? band->F2 : empty);
}

static bool tabulate_axes(Record *record, Buffer *out, const void *context, Error *err) {
    SCOPED_POOL(scratch);
    const Settings *settings = context;
    Expansion shape;
    if (!record_get_expansion(record, MODEL_RADIAL, SCALE_NONE, &shape, scratch, err))
        return false;
    if (shape.degree < 1)
        return FAIL(
            err, "axes need L = 1 or more, and this shape has L = 0; run sh-coef with a larger -L");
    const BandAxes *bands = maxwell_band_axes(&shape, settings->precision, scratch, err);
    Table table = {.out = out, .json = settings->json, .columns = AXIS_COLUMNS};
    for (int l = 1; bands && l <= shape.degree; l++) {
        for (int axis = 0; axis == 0 || axis < bands[l].count; axis++)
            add_axis_row(&table, record->name, &bands[l], axis);
        if (bands[l].count > 0 && !bands[l].converged)
            record_warn(record, "axes of band %d coincide, so not all their digits are right", l);
    }
    return bands != NULL;
}

void write_form_table(Cli *cli, Model model, int precision) {
    Settings settings = {model, precision, cli->json};
    if (cli_write_header(cli, FORM_COLUMNS))
        cli_each(cli, &(Loop){.work = tabulate_forms, .context = &settings});
}

void write_axis_table(Cli *cli, int precision) {
    Settings settings = {MODEL_RADIAL, precision, cli->json};
    if (cli_write_header(cli, AXIS_COLUMNS))
        cli_each(cli, &(Loop){.work = tabulate_axes, .context = &settings});
}
