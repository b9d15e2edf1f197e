#include "cmd/plot/chart.h"

#include "base/number.h"
#include "cmd/plot/cells.h"
#include "draw/diagram.h"
#include "stats/factor.h"

#include <string.h>

#define SCORES_TITLE "Principal component scores"

// Such as pc2, which a list of columns can do without.
static bool is_later_component(const char *column) {
    return strncmp(column, "pc", 2) == 0 && number_from_text(column + 2, &(double){0}) &&
           strcmp(column, "pc1") != 0;
}

static bool find_column(int *column, const Sheet *sheet, const char *option, const char *name,
                        Error *err) {
    *column = sheet_column(sheet, name);
    if (*column >= 0)
        return true;
    error_set(err, ERROR_OTHER, "%s %s: the table has no such column; it has", option, name);
    for (int i = 0; i < sheet->column_count; i++) {
        bool is_last = i + 1 == sheet->column_count || !is_later_component(sheet->columns[i + 1]);
        if (!is_later_component(sheet->columns[i]))
            error_set(err, err->kind, "%s%s %s", err->message, i ? "," : "", sheet->columns[i]);
        else if (is_last)
            error_set(err, err->kind, "%s to %s", err->message, sheet->columns[i]);
    }
    return false;
}

// Each mark's series is still the row that it came from. False unless the column holds numbers.
static bool read_shades(Mark *marks, int count, const Sheet *sheet, int column) {
    int found = 0;
    for (int i = 0; i < count; i++) {
        if (!read_number(&marks[i].shade, sheet, marks[i].series, column, &(Error){0}))
            return false;
        found += !isnan(marks[i].shade);
    }
    return found > 0;
}

static bool assign_shades(Diagram *diagram, const Look *look, const char *caption, Pool *pool,
                          Error *err) {
    ColorScale *scale = POOL_NEW(pool, ColorScale, 1);
    double *values = POOL_RAW(pool, double, diagram->mark_count);
    if (!scale || !values)
        return out_of_memory(err);
    for (int i = 0; i < diagram->mark_count; i++)
        values[i] = diagram->marks[i].shade;
    *scale = look_color_scale(look, values, diagram->mark_count, false);
    diagram->shades = scale;
    diagram->shade_caption = caption;
    return true;
}

static bool find_series(Factor *factor, const Diagram *diagram, const Sheet *sheet, int column,
                        Pool *pool, Error *err) {
    const char **cells = POOL_RAW(pool, const char *, diagram->mark_count);
    if (!cells)
        return out_of_memory(err);
    for (int i = 0; i < diagram->mark_count; i++)
        cells[i] = sheet_cell(sheet, diagram->marks[i].series, column);
    return factor_init(factor, cells, diagram->mark_count, true, pool, err);
}

static bool assign_series(Diagram *diagram, Mark *marks, Factor factor, bool has_legend, Pool *pool,
                          Error *err) {
    for (int i = 0; i < diagram->mark_count; i++)
        marks[i].series = factor.levels[i];
    for (int level = 0; level < factor.level_count; level++) {
        const char **label = &factor.labels[level];
        *label = **label ? *label : "none";
        if (!diagram->joined)
            *label = pool_printf(pool, "%s (%d)", *label, factor.sizes[level]);
        if (!*label)
            return out_of_memory(err);
    }
    diagram->series = has_legend ? factor.labels : NULL;
    diagram->series_count = factor.level_count;
    return true;
}

// Several structures are not to look like one cloud; but cells have a label each.
static bool find_default_series(int *by, const Diagram *diagram, const Sheet *sheet, Pool *pool,
                                Error *err) {
    int label = sheet_column(sheet, "label");
    Factor factor;
    *by = sheet_column(sheet, "group");
    if (*by >= 0 || label < 0 || diagram->joined)
        return true;
    if (!find_series(&factor, diagram, sheet, label, pool, err))
        return false;
    if (factor.level_count > 1 && factor.level_count <= MAX_SERIES &&
        2 * factor.level_count <= diagram->mark_count)
        *by = label;
    return true;
}

// Numbers get shades, if --color names them or they are too many for series. Words get series.
static bool color_marks(Diagram *diagram, Mark *marks, const Sheet *sheet,
                        const PlotSettings *settings, Pool *pool, Error *err) {
    int by, color = -1, count = diagram->mark_count;
    bool found = settings->by ? find_column(&by, sheet, "--by", settings->by, err)
                              : find_default_series(&by, diagram, sheet, pool, err);
    if (!found || (settings->color && !find_column(&color, sheet, "--color", settings->color, err)))
        return false;
    if (color >= 0 && !read_shades(marks, count, sheet, color)) {
        if (settings->by && by != color)
            return FAIL(
                err,
                "--color %s is not all numbers, so it takes the place of --by; give one of them",
                settings->color);
        by = color;
        color = -1;
    }
    Factor factor;
    if (!find_series(&factor, diagram, sheet, by, pool, err))
        return false;
    if (factor.level_count > MAX_SERIES) {
        if (color >= 0 || diagram->joined || !read_shades(marks, count, sheet, by))
            return FAIL(
                err,
                "the column %s has %d values, and only %d can be told apart: choose another "
                "with --by",
                sheet->columns[by], factor.level_count, MAX_SERIES);
        color = by;
        by = -1;
        if (!find_series(&factor, diagram, sheet, by, pool, err))
            return false;
    }
    return (color < 0 ||
            assign_shades(diagram, &settings->look, sheet->columns[color], pool, err)) &&
           assign_series(diagram, marks, factor, by >= 0, pool, err);
}

static bool draw_diagram(Canvas *canvas, Diagram diagram, Mark *marks, const Sheet *sheet,
                         const PlotSettings *settings, const char *title, Error *err) {
    SCOPED_POOL(scratch);
    diagram.marks = marks;
    diagram.joined = settings->lines;
    diagram.x.logarithmic = settings->log & LOG_X;
    diagram.y.logarithmic = settings->log & LOG_Y;
    if (!color_marks(&diagram, marks, sheet, settings, scratch, err))
        return false;
    int shown = diagram_shown_count(&diagram), left_out = diagram.mark_count - shown;
    const char *lack = settings->log ? "missing or not positive" : "missing";
    if (shown == 0)
        return FAIL(err, "there is no point to draw: in every row a value is %s", lack);
    Label details = left_out         ? label_of("%d left out, where a value is %s", left_out, lack)
                    : diagram.joined ? label_of("%s", "")
                                     : label_of("n = %d", shown);
    diagram_figure(canvas, &diagram, title, details.text);
    return true;
}

// y is -1 for a table of one component.
static bool plot_columns(Canvas *canvas, const Sheet *sheet, int x, int y, const char *title,
                         const PlotSettings *settings, Error *err) {
    SCOPED_POOL(scratch);
    int name = settings->lines ? -1 : sheet_column(sheet, "name");
    Mark *marks = POOL_NEW(scratch, Mark, sheet->row_count);
    if (!marks)
        return out_of_memory(err);
    for (size_t row = 0; row < sheet->row_count; row++) {
        marks[row] =
            (Mark){.series = (int)row, .name = name < 0 ? NULL : sheet_cell(sheet, row, name)};
        if (!read_number(&marks[row].x, sheet, row, x, err) ||
            (y >= 0 && !read_number(&marks[row].y, sheet, row, y, err)))
            return false;
    }
    Diagram diagram = {.mark_count = (int)sheet->row_count,
                       .x.caption = sheet->columns[x],
                       .y.caption = y < 0 ? "" : sheet->columns[y]};
    return draw_diagram(canvas, diagram, marks, sheet, settings, title, err);
}

bool plot_chosen_columns(Canvas *canvas, const Sheet *sheet, const PlotSettings *settings,
                         Error *err) {
    return plot_columns(canvas, sheet, sheet_column(sheet, settings->x),
                        sheet_column(sheet, settings->y),
                        label_of("%s against %s", settings->y, settings->x).text, settings, err);
}

bool plot_wide_scores(Canvas *canvas, const Sheet *sheet, const PlotSettings *settings,
                      Error *err) {
    int x = sheet_column(sheet, "pc1"), y = sheet_column(sheet, "pc2");
    if (settings->x && (!find_column(&x, sheet, "-x", label_of("pc%s", settings->x).text, err) ||
                        !find_column(&y, sheet, "-y", label_of("pc%s", settings->y).text, err)))
        return false;
    return plot_columns(canvas, sheet, x, y, SCORES_TITLE, settings, err);
}

// Fills one coordinate of each shape's mark. *caption stays empty if there is no such component.
static bool read_component(Mark *marks, Label *caption, bool upward, const char *component,
                           const Sheet *sheet, const NameList *shapes, Error *err) {
    int which = sheet_column(sheet, "component"), score = sheet_column(sheet, "score");
    int explained = sheet_column(sheet, "explained");
    for (size_t row = 0; row < sheet->row_count; row++) {
        Mark *mark = &marks[shapes->numbers[row]];
        double *value = upward ? &mark->y : &mark->x, share, number, wanted;
        if (!read_number(&number, sheet, row, which, err))
            return false;
        if (!number_from_text(component, &wanted) || number != wanted)
            continue;
        if (!isnan(*value))
            return FAIL(err, "line %zu: a second score of %s on component %s", sheet->lines[row],
                        mark->name, component);
        if (!read_number(value, sheet, row, score, err) ||
            !read_number(&share, sheet, row, explained, err))
            return false;
        *caption = isnan(share)
                       ? label_of("component %s", component)
                       : label_of("component %s (%.1f%% of the variance)", component, 100 * share);
    }
    return true;
}

bool plot_scores(Canvas *canvas, const Sheet *sheet, const PlotSettings *settings, Error *err) {
    SCOPED_POOL(scratch);
    NameList shapes;
    if (!sheet_list_names(&shapes, sheet, &(int){sheet_column(sheet, "name")}, 1, scratch, err))
        return false;
    Mark *marks = POOL_NEW(scratch, Mark, shapes.count);
    if (!marks)
        return out_of_memory(err);
    for (size_t row = 0; row < sheet->row_count; row++)
        marks[shapes.numbers[row]] =
            (Mark){NAN, NAN, (int)row, shapes.names[shapes.numbers[row]], NAN};
    const char *x = settings->x ? settings->x : "1", *y = settings->y ? settings->y : "2";
    Label across = {""}, up = {""};
    if (!read_component(marks, &across, false, x, sheet, &shapes, err) ||
        !read_component(marks, &up, true, y, sheet, &shapes, err))
        return false;
    if (!*across.text || (settings->y && !*up.text))
        return FAIL(err, "the table has no component %s", *across.text ? y : x);
    // Two shapes have one component.
    for (int i = 0; !*up.text && i < shapes.count; i++)
        marks[i].y = 0;
    Diagram diagram = {.mark_count = shapes.count, .x.caption = across.text, .y.caption = up.text};
    return draw_diagram(canvas, diagram, marks, sheet, settings, SCORES_TITLE, err);
}
