#include "cli/exact.h"
#include "cli/loop.h"
#include "form/binform.h"
#include "stream/coefficients.h"
#include "stream/fields.h"

enum { NO_TABLE = -1, TABLE_FORMS, TABLE_AXES };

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
    bool inverse, json;
    int model, precision;
} Settings;

static const Number *form_numbers(const Expansion *shape, int precision, Pool *pool, Error *err) {
    int count = model_channels(shape->model) * harmonic_count(shape->degree);
    const FormEntry *entries = binform_entries(shape, precision, pool, err);
    if (!entries)
        return NULL;
    Number *numbers = POOL_RAW(pool, Number, 2 * count);
    if (!numbers)
        out_of_memory(err);
    for (int i = 0; i < count && numbers; i++) {
        numbers[2 * i] = entries[i].re;
        numbers[2 * i + 1] = entries[i].im;
    }
    return numbers;
}

static bool convert_model(Record *record, Model model, const Settings *settings, Error *err) {
    Pool *pool = &record->pool;
    Expansion shape;
    if (!record_get_expansion(record, model, SCALE_NONE, &shape, pool, err))
        return false;
    if (shape.forms != settings->inverse && settings->precision == DOUBLE_PRECISION)
        return true;
    const Number *numbers = settings->inverse
                                ? binform_coefficients(&shape, settings->precision, pool, err)
                                : form_numbers(&shape, settings->precision, pool, err);
    if (numbers)
        record_set_expansion(record, model, shape.degree, !settings->inverse, numbers);
    return numbers != NULL;
}

static bool convert(Record *record, const void *settings, Error *err) {
    if (!record_has_coef(record, MODEL_COORD))
        return convert_model(record, MODEL_RADIAL, settings, err);
    return convert_model(record, MODEL_COORD, settings, err) &&
           (!record_has_coef(record, MODEL_RADIAL) ||
            convert_model(record, MODEL_RADIAL, settings, err));
}

static bool tabulate_forms(Record *record, Buffer *out, const void *context, Error *err) {
    SCOPED_POOL(scratch);
    const Settings *settings = context;
    Expansion shape;
    if (!record_get_expansion(record, (Model)settings->model, SCALE_NONE, &shape, scratch, err))
        return false;
    const FormEntry *entries = binform_entries(&shape, settings->precision, scratch, err);
    Table table = {.out = out, .json = settings->json, .columns = FORM_COLUMNS};
    for (int i = 0; entries && i < model_channels(shape.model) * harmonic_count(shape.degree);
         i++) {
        const FormEntry *entry = &entries[i];
        table_text(&table, record->name);
        table_integer(&table, entry->l);
        table_integer(&table, entry->k);
        table_number(&table, shape.model == MODEL_COORD ? (double)entry->j : NAN);
        table_exact(&table, entry->re);
        table_exact(&table, entry->im);
        table_exact(&table, entry->unitary_re);
        table_exact(&table, entry->unitary_im);
        table_exact(&table, entry->norm);
        table_text(&table, model_name(shape.model));
    }
    return entries != NULL;
}

// Which condition of thm:chirality3(iv) holds.
static const char *achirality(const BandAxes *band) {
    bool coplanar = band->coplanar.value < AXIS_TOLERANCE,
         bisector = band->bisector.value < AXIS_TOLERANCE;
    return coplanar && bisector ? "both" : coplanar ? "coplanar" : bisector ? "bisector" : "none";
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
    const BandAxes *bands = binform_axes(&shape, settings->precision, scratch, err);
    Table table = {.out = out, .json = settings->json, .columns = AXIS_COLUMNS};
    for (int l = 1; bands && l <= shape.degree; l++) {
        for (int axis = 0; axis == 0 || axis < bands[l].count; axis++)
            add_axis_row(&table, record->name, &bands[l], axis);
        if (bands[l].count > 0 && !bands[l].sharp)
            record_warn(record, "axes of band %d coincide, so not all their digits are right", l);
    }
    return bands != NULL;
}

int main(int argc, char **argv) {
    Settings settings = {.model = -1};
    int table = NO_TABLE;
    const Option options[] = {
        {"inverse", .flag = &settings.inverse, .help = "turn forms back into coefficients"},
        {"table", .argument = "forms|axes", .choice = &table,
         .help = "print the forms, or their Maxwell axes, as a table"},
        {"model", .argument = "radial|coord", .choice = &settings.model,
         .help = "the model of --table forms [radial]"},
        OPTION_PRECISION(&settings.precision),
        {0}};
    const Command command = {
        .name = "sh-binform",
        .summary = "Turn each band of harmonic coefficients into a binary form.",
        .example = "sh-confmap m.off | sh-center | sh-coef | sh-binform --table axes",
        .options = options,
        .traits = WRITES_STREAM | WRITES_TABLE | PARALLEL};
    Cli cli;
    cli_start(&cli, &command, argc, argv);
    if (table == NO_TABLE && (cli.json || settings.model >= 0))
        cli_usage_error(&cli, "--json and --model are for --table; the stream keeps both models");
    if (table == NO_TABLE)
        return cli_filter(&cli, convert, &settings);
    if (settings.inverse)
        cli_usage_error(&cli, "--inverse and --table exclude each other");
    if (table == TABLE_AXES && settings.model == MODEL_COORD)
        cli_usage_error(&cli, "Maxwell axes are defined for the radial model only");
    settings.model = settings.model == MODEL_COORD ? MODEL_COORD : MODEL_RADIAL;
    settings.json = cli.json;
    if (write_header(&cli, table == TABLE_FORMS ? FORM_COLUMNS : AXIS_COLUMNS))
        cli_each(&cli, &(Loop){.work = table == TABLE_FORMS ? tabulate_forms : tabulate_axes,
                               .context = &settings});
    return cli_finish(&cli);
}
