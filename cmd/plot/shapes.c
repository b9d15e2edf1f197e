#include "cmd/plot/plot.h"

#include "draw/figures.h"
#include "harm/recon.h"
#include "stream/coefficients.h"
#include "stream/fields.h"
#include "stream/geometry.h"
#include "stream/world.h"

#include <string.h>

// Beyond this many, modes are no longer a figure but a cohort.
enum { MAX_MODE_STEPS = 200 };

// The record's mesh, or what its coefficients rebuild, that many levels coarser than usual.
static bool surface_of(Mesh *mesh, const Record *record, const PlotSettings *settings, int coarser,
                       Pool *pool, Error *err) {
    if (!record_has_any_coef(record))
        return record_get_mesh(record, mesh, err);
    Coef coef;
    return record_get_coef(record, record_choose_model(record, settings->model), &coef, pool,
                           err) &&
           recon_mesh(mesh, &coef, record_center(record), recon_level(coef.degree) - coarser, pool,
                      err);
}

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

static bool is_vertex_scalar(const Array *array) {
    return array && array->domain == DOMAIN_VERTEX && array->columns == 1 &&
           array->type != TYPE_DECIMAL;
}

static bool vertex_scalar(const double **values, const Record *record, const char *name, Pool *pool,
                          Error *err) {
    const Array *array = record_array(record, name);
    if (!is_vertex_scalar(array)) {
        error_set(err, ERROR_OTHER,
                  "it has no array \"%s\" with a number for each vertex; --color can take", name);
        int found = 0;
        for (int i = 0; i < record->array_count; i++)
            if (is_vertex_scalar(&record->arrays[i]))
                error_set(err, err->kind, "%s%s %s", err->message, found++ ? "," : "",
                          record->arrays[i].name);
        return FAIL_AGAIN(err, "%s%s", err->message, found ? "" : " none of its arrays");
    }
    double *numbers = array->type == TYPE_F64 ? array->data : POOL_RAW(pool, double, array->rows);
    for (int v = 0; numbers && array->type == TYPE_I32 && v < array->rows; v++)
        numbers[v] = ((const int *)array->data)[v];
    *values = numbers;
    return numbers || out_of_memory(err);
}

static Label describe_test(const Record *record, const Overlay *overlay, int vertex_count) {
    const char *contrast = record_get(record, "contrast");
    int below = 0;
    for (int v = 0; v < vertex_count; v++)
        below += overlay->p[v] < overlay->alpha;
    Label verdict = below ? label_of("p < %g at %d of %d vertices, outlined", overlay->alpha, below,
                                     vertex_count)
                          : label_of("no vertex has p < %g", overlay->alpha);
    return contrast ? label_of("%.150s · %s", contrast, verdict.text) : verdict;
}

// color names the array to show, or is NULL.
static bool plot_mesh(Canvas *canvas, const Record *record, const char *color, double alpha,
                      Error *err) {
    SCOPED_POOL(scratch);
    Mesh mesh;
    if (!record_get_mesh(record, &mesh, err))
        return false;
    Label details = label_of("%d vertices · %d face%s", mesh.vertex_count, mesh.face_count,
                             plural(mesh.face_count));
    if (!color)
        return mesh_figure(canvas, record->name, details.text, &mesh, NULL, err);

    Label length = label_of("%s (%s)", color, look_unit(&canvas->look));
    bool displacement = strcmp(color, "displacement") == 0;
    Overlay overlay = {
        .caption = displacement ? length.text : color, .centered = displacement, .alpha = alpha};
    if (!vertex_scalar(&overlay.values, record, color, scratch, err))
        return false;
    if (is_vertex_scalar(record_array(record, "p"))) {
        if (!vertex_scalar(&overlay.p, record, "p", scratch, err))
            return false;
        details = describe_test(record, &overlay, mesh.vertex_count);
    }
    return mesh_figure(canvas, record->name, details.text, &mesh, &overlay, err);
}

static bool plot_one(Canvas *canvas, const Record *record, const PlotSettings *settings,
                     Error *err) {
    const char *color = settings->color;
    if (record_is_table(record))
        return plot_table(canvas, record, settings, err);
    if (!color && record_has_any_coef(record))
        return plot_coef(canvas, record, settings, err);
    if (!color && record_has_map(record))
        return plot_map(canvas, record, err);
    if (!color && is_vertex_scalar(record_array(record, "displacement")))
        color = "displacement";
    return plot_mesh(canvas, record, color, settings->alpha, err);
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
static bool all_mode_steps(ModeStep steps[MAX_MODE_STEPS], const RecordList *kept, size_t count) {
    bool all = kept->count == count;
    for (size_t i = 0; all && i < count; i++)
        all = mode_step(&steps[i], &kept->items[i]);
    return all;
}

static bool plot_modes(Canvas *canvas, const ModeStep *steps, const RecordList *kept,
                       const PlotSettings *settings, Error *err) {
    SCOPED_POOL(scratch);
    Mesh meshes[MAX_MODE_STEPS];
    for (size_t i = 0; i < kept->count; i++)
        if (!surface_of(&meshes[i], &kept->items[i], settings, 0, scratch, err))
            return false;
    return modes_figure(canvas, steps, meshes, (int)kept->count, err);
}

bool gallery_thumbnail(Record *record, Buffer *thumbnail, const void *context, Error *err) {
    SCOPED_POOL(scratch);
    const PlotSettings *settings = context;
    Look look = settings->look;
    // Turning aligned shapes one by one would undo their alignment.
    if (record_get(record, "aligned"))
        look.axes = AXES_FILE;
    Mesh mesh;
    return record_is_table(record) || (surface_of(&mesh, record, settings, 1, scratch, err) &&
                                       thumbnail_make(thumbnail, &mesh, &look, err));
}

// NULL stays NULL.
static bool keep_text(const char **text, Pool *pool) {
    return !*text || (*text = pool_text(pool, *text, strlen(*text)));
}

// A picture has one unit, so it has none unless all its shapes state the same.
static void share_unit(Gallery *gallery, const Record *record) {
    Unit unit = record_unit(record);
    gallery->units_differ |= !unit || (gallery->unit && unit != gallery->unit);
    gallery->unit = gallery->units_differ ? NULL : unit;
}

bool gallery_add(Gallery *gallery, Record *record, const Buffer *thumbnail, Error *err) {
    Pool *pool = &gallery->pool;
    bool first = gallery->tiles.size == 0;
    if (!first && (record_is_table(record) || record_is_table(&gallery->kept.items[0])))
        return FAIL(err, "a table is drawn by itself: give it as the only input");
    if (!record_error(record))
        share_unit(gallery, record);
    const char *group = record_column(record, "group");
    Tile tile = {record->name, group && *group ? group : NULL, record_error(record),
                 record_get(record, "warning"), .thumbnail_size = thumbnail->size};
    if (thumbnail->size > 0 &&
        !(tile.thumbnail = pool_text(pool, thumbnail->data, thumbnail->size)))
        return out_of_memory(err);
    if (!keep_text(&tile.name, pool) || !keep_text(&tile.group, pool) ||
        !keep_text(&tile.error, pool) || !keep_text(&tile.warning, pool))
        return out_of_memory(err);
    buffer_add(&gallery->tiles, &tile, sizeof tile);
    bool is_mode = gallery->kept.count < MAX_MODE_STEPS && mode_step(&(ModeStep){0}, record);
    if ((first || is_mode) && !record_list_take(&gallery->kept, record))
        return out_of_memory(err);
    return buffer_ok(&gallery->tiles, err);
}

// A mean is followed by the subjects that failed, which are no part of it.
static bool is_one_picture(const Gallery *gallery, const Tile *tiles, size_t count) {
    for (size_t i = 1; i < count; i++)
        if (!tiles[i].error || !record_get(gallery->kept.items, "shapes"))
            return false;
    return !tiles->error;
}

bool gallery_draw(Canvas *canvas, const Gallery *gallery, const PlotSettings *settings,
                  Error *err) {
    const Tile *tiles = (const Tile *)gallery->tiles.data;
    size_t count = gallery->tiles.size / sizeof *tiles;
    ModeStep steps[MAX_MODE_STEPS];
    if (count == 0)
        return FAIL(err, "the input holds no shape to draw");
    if (settings->x && !tiles->error && !record_is_table(gallery->kept.items))
        return FAIL(err,
                    "-x and -y are for a table, not for shapes: run sh-invariants --wide first");
    if (!canvas->look.unit && gallery->unit)
        canvas->look.unit = gallery->unit->name;
    if (is_one_picture(gallery, tiles, count))
        return plot_one(canvas, gallery->kept.items, settings, err) ||
               FAIL_AGAIN(err, "%s: %s", tiles->name, err->message);
    if (count > 1 && settings->color)
        return FAIL(err, "--color is for one shape, not %zu: pick it with sh-cat --select", count);
    if (all_mode_steps(steps, &gallery->kept, count))
        return plot_modes(canvas, steps, &gallery->kept, settings, err);
    return contact_sheet(canvas, tiles, (int)count, err);
}

void gallery_clear(Gallery *gallery) {
    record_list_clear(&gallery->kept);
    buffer_clear(&gallery->tiles);
    pool_clear(&gallery->pool);
}
