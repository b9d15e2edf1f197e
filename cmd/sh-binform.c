#include "cli/loop.h"
#include "command/exact.h"
#include "command/form_tables.h"
#include "form/binform.h"
#include "stream/coefficients.h"

enum { NOT_GIVEN = -1, TABLE_FORMS, TABLE_AXES };

typedef struct {
    bool inverse;
    int precision;
} Settings;

static const Number *form_numbers(const Expansion *shape, int precision, Pool *pool, Error *err) {
    int count = expansion_size(shape);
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

int main(int argc, char **argv) {
    Settings settings = {0};
    int table = NOT_GIVEN, model = NOT_GIVEN;
    const Option options[] = {
        {"inverse", .flag = &settings.inverse, .help = "turn forms back into coefficients"},
        {"table", .argument = "forms|axes", .choice = &table,
         .help = "print the forms, or their Maxwell axes, as a table"},
        {"model", .argument = "radial|coord", .choice = &model,
         .help = "the model of --table forms [radial]"},
        OPTION_PRECISION(&settings.precision),
        {0},
    };
    const Command command = {
        .name = "sh-binform",
        .summary = "Turn each band of harmonic coefficients into a binary form.",
        .example = "sh-confmap m.off | sh-center | sh-coef | sh-binform --table axes",
        .options = options,
        .traits = WRITES_STREAM | WRITES_TABLE | PARALLEL,
    };
    Cli cli;
    cli_start(&cli, &command, argc, argv);
    if (table == NOT_GIVEN && (cli.json || model != NOT_GIVEN))
        cli_usage_error(&cli, "--json and --model are for --table; the stream keeps both models");
    if (table == NOT_GIVEN)
        return cli_filter(&cli, convert, &settings);
    if (settings.inverse)
        cli_usage_error(&cli, "--inverse and --table exclude each other");
    if (table == TABLE_AXES && model == MODEL_COORD)
        cli_usage_error(&cli, "Maxwell axes are defined for the radial model only");
    if (table == TABLE_AXES)
        write_axis_table(&cli, settings.precision);
    else
        write_form_table(&cli, model == MODEL_COORD ? MODEL_COORD : MODEL_RADIAL,
                         settings.precision);
    return cli_finish(&cli);
}
