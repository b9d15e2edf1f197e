// Gathering the shapes, and choosing their figure.
#include "cmd/plot/plot.h"

#include "draw/figures.h"
#include "stream/coefficients.h"
#include "stream/fields.h"
#include "stream/geometry.h"
#include "stream/signals.h"

#include <string.h>

// Beyond this many, modes and maps are no longer a figure but a cohort.
enum { MAX_KEPT = 200 };

// One shape

static bool plot_coef(Canvas *canvas, const Record *record, const PlotSettings *settings,
                      Error *err) {
    SCOPED_POOL(scratch);
    Model model = record_choose_model(record, settings->model);
    Coef shown, other = {0};
    EACH_MODEL (second)
        if (second != model && record_has_coef(record, second) &&
            !record_get_coef(record, second, &other, scratch, err))
            return false;
    return record_get_coef(record, model, &shown, scratch, err) &&
           coef_figure(canvas, record->name, record_map_name(record), &shown,
                       other.values ? &other : NULL, err);
}

static bool plot_map(Canvas *canvas, const Record *record, Error *err) {
    SphereMap map;
    Samples samples;
    bool sampled = record_has_samples(record);
    return record_get_map(record, &map, err) &&
           (!sampled || record_get_samples(record, &samples, err)) &&
           map_figure(canvas, record->name, record_map_name(record), &map,
                      sampled ? &samples : NULL, err);
}

static bool plot_one(Canvas *canvas, const Record *record, const PlotSettings *settings,
                     Error *err) {
    bool as_surface = settings->color || settings->outline || settings->scene || settings->flat;
    bool drawn;
    if (record_is_table(record)) {
        drawn = plot_table(canvas, record, settings, err);
    } else if (!as_surface && record_has_any_coef(record)) {
        drawn = plot_coef(canvas, record, settings, err);
    } else if (!as_surface && record_has_map(record)) {
        plot_orient(&canvas->look, settings, record_space(record), AXES_PRINCIPAL);
        drawn = plot_map(canvas, record, err);
    } else {
        return plot_scene(canvas, record, 1, 0, settings, err);
    }
    return drawn || FAIL_AGAIN(err, "%s: %s", record->name, err->message);
}

// Many shapes

static bool mode_step(ModeStep *step, const Record *record) {
    double mode;
    if (record_error(record) || !record_get_numbers(record, "mode", &mode, 1) || fabs(mode) > 1e9)
        return false;
    step->mode = (int)mode;
    return record_get_numbers(record, "deviations", &step->deviations, 1) &&
           record_get_numbers(record, "explained", &step->explained, 1);
}

// False unless all count shapes are modes.
static bool all_mode_steps(ModeStep steps[MAX_KEPT], const RecordList *kept, size_t count) {
    bool all = kept->count == count;
    for (size_t i = 0; all && i < count; i++)
        all = mode_step(&steps[i], &kept->items[i]);
    return all;
}

static const double *signal_values(const Record *record, const PlotSettings *settings) {
    return settings->signal ? record_vertex_signal(record, settings->signal) : NULL;
}

static bool plot_modes(Canvas *canvas, ModeStep *steps, const RecordList *kept,
                       const PlotSettings *settings, Error *err) {
    SCOPED_POOL(scratch);
    Mesh meshes[MAX_KEPT];
    for (size_t i = 0; i < kept->count; i++) {
        if (i > 0 && steps[i].mode == steps->mode && steps[i].deviations == steps->deviations)
            return FAIL(err, "these are the modes of several cohorts; pick one, such as with "
                             "sh-cat --where label=17");
        if (!plot_surface(&meshes[i], &kept->items[i], settings, 0, scratch, err))
            return false;
        steps[i].signal = signal_values(&kept->items[i], settings);
    }
    return modes_figure(canvas, steps, meshes, (int)kept->count, err);
}

bool gallery_thumbnail(Record *record, Buffer *thumbnail, const void *context, Error *err) {
    SCOPED_POOL(scratch);
    const PlotSettings *settings = context;
    if (record_is_table(record))
        return true;
    if ((settings->signal || settings->flat) && !plot_prepare(record, settings, err))
        return false;
    Look look = settings->look;
    // Turning aligned shapes one by one would undo their alignment.
    bool aligned = record_get(record, "aligned") != NULL;
    plot_orient(&look, settings, plot_space(record, settings),
                aligned ? AXES_FILE : AXES_PRINCIPAL);
    if (aligned && look.axes == AXES_PRINCIPAL)
        look.axes = AXES_FILE;
    Mesh mesh;
    return plot_surface(&mesh, record, settings, 1, scratch, err) &&
           (settings->scene ||
            thumbnail_make(thumbnail, &mesh, signal_values(record, settings), &look, err));
}

// NULL stays NULL.
static bool keep_text(const char **text, Pool *pool) {
    return !*text || (*text = pool_text(pool, *text, strlen(*text)));
}

// As a Look has it. Scaled values have none, whatever the user says.
static const char *unit_of(const Record *record, const PlotSettings *settings) {
    if (record_scale(record) != SCALE_NONE)
        return "";
    if (settings->look.unit)
        return settings->look.unit;
    return record_unit(record) ? record_unit(record)->name : NULL;
}

static bool is_test_map(const Record *record) {
    return record_get(record, "contrast") && plot_difference_array(record);
}

static bool add_good(Gallery *gallery, Record *record, const char *name,
                     const PlotSettings *settings) {
    gallery->any_without_unit |= !record_unit(record);
    gallery->any_scaled |= record_scale(record) != SCALE_NONE;
    if (!gallery->without_space && plot_space(record, settings) == SPACE_UNKNOWN)
        gallery->without_space = name;
    bool has_room = gallery->kept.count < MAX_KEPT;
    bool keeps = gallery->good_count++ == 0 || settings->scene ||
                 (has_room && (mode_step(&(ModeStep){0}, record) || is_test_map(record)));
    return !keeps || record_list_take(&gallery->kept, record);
}

// sh-describe's quality also heeds diagnostics that leave no warning. NULL if there is neither.
static const char *warning_of(const Record *record) {
    const char *warning = record_get(record, "warning"), *quality = record_get(record, QUALITY_KEY);
    if (warning || !quality || strcmp(quality, "ok") == 0)
        return warning;
    return "its quality is not ok; see its advice";
}

bool gallery_add(Gallery *gallery, Record *record, const Buffer *thumbnail,
                 const PlotSettings *settings, Error *err) {
    Pool *pool = &gallery->pool;
    bool after_table = gallery->kept.count > 0 && record_is_table(gallery->kept.items);
    if (gallery->tiles.size > 0 && (record_is_table(record) || after_table))
        return FAIL(err, "a table is drawn by itself: give it as the only input");
    const char *group = record_column(record, "group");
    Tile tile = {
        record->name,       group && *group ? group : NULL, record_error(record),
        warning_of(record), unit_of(record, settings),      .thumbnail_size = thumbnail->size};
    if (thumbnail->size > 0 &&
        !(tile.thumbnail = pool_text(pool, thumbnail->data, thumbnail->size)))
        return out_of_memory(err);
    if (!keep_text(&tile.name, pool) || !keep_text(&tile.group, pool) ||
        !keep_text(&tile.error, pool) || !keep_text(&tile.warning, pool))
        return out_of_memory(err);
    buffer_add(&gallery->tiles, &tile, sizeof tile);
    if (!tile.error && !add_good(gallery, record, tile.name, settings))
        return out_of_memory(err);
    return buffer_ok(&gallery->tiles, err);
}

// A mean is followed by the subjects that failed, which are no part of it.
static bool is_one_picture(const Gallery *gallery, const Tile *tiles, size_t count) {
    return gallery->good_count == 1 && !tiles->error &&
           (count == 1 || record_get(gallery->kept.items, "shapes"));
}

static bool all_test_maps(const Gallery *gallery) {
    for (size_t i = 0; i < gallery->kept.count; i++)
        if (!is_test_map(&gallery->kept.items[i]))
            return false;
    return gallery->kept.count == gallery->good_count;
}

// Two maps of one structure would hide each other.
static bool have_distinct_labels(const RecordList *records) {
    for (size_t i = 0; i < records->count; i++) {
        const char *label = record_column(&records->items[i], "label");
        if (!label)
            return false;
        for (size_t k = 0; k < i; k++)
            if (strcmp(label, record_column(&records->items[k], "label")) == 0)
                return false;
    }
    return true;
}

// The maps of several structures make a scene by themselves, if they kept their pose and place.
static bool is_scene(const Gallery *gallery, const PlotSettings *settings) {
    return settings->scene ||
           (gallery->good_count > 1 && !gallery->without_space && !gallery->any_scaled &&
            all_test_maps(gallery) && have_distinct_labels(&gallery->kept));
}

// A figure of several shapes has a unit and a space only if all of them do.
static void adopt_world(Look *look, const Gallery *gallery, const PlotSettings *settings) {
    const Record *first = gallery->kept.items;
    if (gallery->any_scaled)
        look->unit = "";
    else if (!gallery->any_without_unit)
        look->unit = unit_of(first, settings);
    // The principal axes of a tissue would only tilt its image.
    bool is_stack = settings->scene && gallery->good_count > 1 && gallery->without_space;
    plot_orient(look, settings, gallery->without_space ? SPACE_UNKNOWN : record_space(first),
                is_stack ? AXES_FILE : AXES_ANATOMICAL);
}

static bool check_request(const Gallery *gallery, const PlotSettings *settings, Error *err) {
    if (record_is_table(gallery->kept.items))
        return !(settings->signal || settings->flat) ||
               FAIL(err, "--signal and --flat are for shapes, not for a table");
    if (settings->x)
        return FAIL(err,
                    "-x and -y are for a table, not for shapes: run sh-invariants --wide first");
    if (plot_needs_space(settings) && gallery->without_space)
        return FAIL(err,
                    "%s is in no anatomical space: its file states none, it is drawn from the "
                    "radial model, or it was turned, as by sh-align without --pose near; choose a "
                    "view such as +x or 30,20",
                    gallery->without_space);
    return true;
}

bool gallery_draw(Canvas *canvas, const Gallery *gallery, const PlotSettings *settings,
                  Error *err) {
    const Tile *tiles = (const Tile *)gallery->tiles.data;
    size_t count = gallery->tiles.size / sizeof *tiles, good = gallery->good_count;
    ModeStep steps[MAX_KEPT];
    if (count == 0)
        return FAIL(err, "the input holds no shape to draw");
    if (good == 0)
        return contact_sheet(canvas, tiles, (int)count, NULL, err);
    if (!check_request(gallery, settings, err))
        return false;
    adopt_world(&canvas->look, gallery, settings);
    if (is_one_picture(gallery, tiles, count))
        return plot_one(canvas, gallery->kept.items, settings, err);
    if (settings->flat)
        return FAIL(err, "--flat is for one shape, not %zu: pick it with sh-cat --select", count);
    if (is_scene(gallery, settings))
        return plot_scene(canvas, gallery->kept.items, (int)good, (int)(count - good), settings,
                          err);
    if ((settings->color && !settings->signal) || settings->outline)
        return FAIL(err,
                    "--color and --outline are for one shape, not %zu: pick it with sh-cat "
                    "--select, or give --scene",
                    count);
    if (all_mode_steps(steps, &gallery->kept, count))
        return plot_modes(canvas, steps, &gallery->kept, settings, err);
    return contact_sheet(canvas, tiles, (int)count, settings->signal, err);
}

void gallery_clear(Gallery *gallery) {
    record_list_clear(&gallery->kept);
    buffer_clear(&gallery->tiles);
    pool_clear(&gallery->pool);
}
