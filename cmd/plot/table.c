#include "cmd/plot/plot.h"

#include "base/number.h"
#include "draw/diagram.h"
#include "draw/figures.h"
#include "io/table/cell.h"
#include "io/table/sheet.h"
#include "io/text.h"
#include "stats/factor.h"

#include <string.h>

// The field in which a table's text travels through the record loop. It is never written out.
#define TABLE_KEY "sh-plot table"

#define SCORES_TITLE "Principal component scores"

enum { HEADER_BYTES = 1 << 16, MAX_MATRIX_CELLS = 100000000 };

static const char *const SCORES[] = {"name", "component", "score", NULL};
static const char *const WIDE_SCORES[] = {"name", "pc1", NULL};
static const char *const PAIRS[] = {"a", "b", "distance", NULL};
static const char *const NAMES[] = {"name", NULL};

// Recognizing

static bool starts_like_a_table(const Buffer *start) {
    Scan scan = scan_buffer(start);
    const Format *format = format_recognize(scan);
    if (memchr(start->data, 0, start->size) || (format && !format->read_shape))
        return false;
    return sheet_recognize(scan, NAMES) || sheet_recognize(scan, PAIRS);
}

bool plot_decode(Input *input, const Origin *origin, const void *context, RecordList *records,
                 Error *err) {
    const PlotSettings *settings = context;
    SCOPED_BUFFER(text);
    size_t available;
    const char *start = input_peek(input, HEADER_BYTES, &available);
    buffer_add(text, start, available < HEADER_BYTES ? available : HEADER_BYTES);
    // A mesh need not be valid in the encoding of the tables.
    if (!buffer_ok(text, err) ||
        (!text_decode(text, origin->encoding, err) && is_out_of_memory(err)))
        return false;
    if (STARTS_WITH(scan_buffer(text), "{\""))
        return FAIL(err, "tables are drawn from TSV, not JSON: leave out --json");
    if (!settings->x && !starts_like_a_table(text))
        return decode_file(input, origin, NULL, records, err);

    buffer_truncate(text, 0);
    if (!input_slurp(input, text, err) || !sheet_decode(text, origin->encoding, err))
        return false;
    Record *record = record_list_add(records, origin->name);
    if (!record)
        return out_of_memory(err);
    record_set(record, TABLE_KEY, text->data);
    return record_ok(record, err);
}

bool record_is_table(const Record *record) {
    return record_get(record, TABLE_KEY) != NULL;
}

// Cells

// NaN for a cell that is missing.
static bool read_number(double *value, const Sheet *sheet, size_t row, int column, Error *err) {
    const char *cell = sheet_cell(sheet, row, column);
    if (number_from_text(cell, value))
        return true;
    *value = NAN;
    return cell_is_missing(cell) ||
           FAIL(err, "line %zu: \"%.40s\" in the column %s is not a plain number",
                sheet->lines[row], cell, sheet->columns[column]);
}

// Heat maps

static bool matrix_from_square(NamedMatrix *matrix, const Sheet *sheet, Pool *pool, Error *err) {
    int name = sheet_column(sheet, "name"), width = sheet->column_count - 1;
    if (width == 0 || sheet_column(sheet, "chirality") >= 0)
        return FAIL(err, "it has no shapes for columns");
    double *values = POOL_RAW(pool, double, sheet->row_count *width);
    const char **shapes = POOL_RAW(pool, const char *, width);
    *matrix =
        (NamedMatrix){(int)sheet->row_count, width, sheet_cells(sheet, name, pool), shapes, values};
    if (!values || !shapes || !matrix->row_names)
        return out_of_memory(err);
    for (int k = 0; k < width; k++) {
        int column = k + (k >= name);
        char *shape = pool_printf(pool, "%s", sheet->columns[column]);
        if (!shape)
            return out_of_memory(err);
        cell_unescape(shape);
        shapes[k] = shape;
        for (size_t row = 0; row < sheet->row_count; row++)
            if (!read_number(&values[row * width + k], sheet, row, column, err))
                return false;
    }
    return true;
}

// Pairs from one set of shapes fill both halves of a square; pairs from two sets, a rectangle.
static bool matrix_from_pairs(NamedMatrix *matrix, const Sheet *sheet, Pool *pool, Error *err) {
    int ends[] = {sheet_column(sheet, "a"), sheet_column(sheet, "b")};
    int distance = sheet_column(sheet, "distance");
    NameList rows, columns, both;
    if (!sheet_list_names(&rows, sheet, ends, 1, pool, err) ||
        !sheet_list_names(&columns, sheet, ends + 1, 1, pool, err) ||
        !sheet_list_names(&both, sheet, ends, 2, pool, err))
        return false;
    bool square = both.count < rows.count + columns.count;
    if (square)
        rows = columns = both;
    size_t width = columns.count, count = rows.count * width;
    if (count > MAX_MATRIX_CELLS)
        return FAIL(err, "%d by %d shapes are too many for a heat map", rows.count, columns.count);
    double *values = POOL_RAW(pool, double, count);
    if (!values)
        return out_of_memory(err);
    for (size_t i = 0; i < count; i++)
        values[i] = NAN;
    for (size_t row = 0; row < sheet->row_count; row++) {
        size_t a = rows.numbers[square ? 2 * row : row];
        size_t b = columns.numbers[square ? 2 * row + 1 : row];
        if (!read_number(&values[a * width + b], sheet, row, distance, err))
            return false;
        if (square && isnan(values[b * width + a]))
            values[b * width + a] = values[a * width + b];
    }
    *matrix = (NamedMatrix){rows.count, columns.count, rows.names, columns.names, values};
    return true;
}

// Diagrams

static bool find_column(int *column, const Sheet *sheet, const char *option, const char *name,
                        Error *err) {
    *column = sheet_column(sheet, name);
    if (*column >= 0)
        return true;
    error_set(err, ERROR_OTHER, "%s %s: the table has no such column; it has", option, name);
    for (int i = 0; i < sheet->column_count; i++)
        error_set(err, err->kind, "%s%s %s", err->message, i ? "," : "", sheet->columns[i]);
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

// Numbers get shades, if --color names them or they are too many for series. Words get series.
static bool color_marks(Diagram *diagram, Mark *marks, const Sheet *sheet,
                        const PlotSettings *settings, Pool *pool, Error *err) {
    int by = sheet_column(sheet, "group"), color = -1, count = diagram->mark_count;
    if ((settings->by && !find_column(&by, sheet, "--by", settings->by, err)) ||
        (settings->color && !find_column(&color, sheet, "--color", settings->color, err)))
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

static bool plot_wide_scores(Canvas *canvas, const Sheet *sheet, const PlotSettings *settings,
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

static bool plot_scores(Canvas *canvas, const Sheet *sheet, const PlotSettings *settings,
                        Error *err) {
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

bool plot_table(Canvas *canvas, const Record *record, const PlotSettings *settings, Error *err) {
    SCOPED_POOL(scratch);
    SCOPED_BUFFER(text);
    buffer_text(text, record_get(record, TABLE_KEY));
    if (!buffer_ok(text, err))
        return false;
    Sheet sheet;
    bool of_components = !settings->x || number_from_text(settings->x, &(double){0});
    if (of_components && sheet_recognize(scan_buffer(text), SCORES))
        return sheet_parse(&sheet, text, SCORES, scratch, err) &&
               plot_scores(canvas, &sheet, settings, err);
    if (of_components && sheet_recognize(scan_buffer(text), WIDE_SCORES))
        return sheet_parse(&sheet, text, WIDE_SCORES, scratch, err) &&
               plot_wide_scores(canvas, &sheet, settings, err);
    if (settings->x)
        return sheet_parse(&sheet, text, (const char *[]){settings->x, settings->y, NULL}, scratch,
                           err) &&
               plot_columns(canvas, &sheet, sheet_column(&sheet, settings->x),
                            sheet_column(&sheet, settings->y),
                            label_of("%s against %s", settings->y, settings->x).text, settings,
                            err);

    NamedMatrix matrix;
    bool pairs = sheet_recognize(scan_buffer(text), PAIRS);
    if (!sheet_parse(&sheet, text, pairs ? PAIRS : NAMES, scratch, err))
        return false;
    if (pairs && !matrix_from_pairs(&matrix, &sheet, scratch, err))
        return false;
    if (!pairs && !matrix_from_square(&matrix, &sheet, scratch, err))
        return FAIL_AGAIN(err,
                          "%s, so this is no distance matrix; to chart two columns, give -x and -y",
                          err->message);
    return heat_map(canvas, &matrix, err);
}
