// Surfaces where they lie, in one space: plain, told apart by colour, or coloured by an array.
#include "cmd/plot/plot.h"

#include "base/limits.h"
#include "draw/figures.h"
#include "harm/recon.h"
#include "stats/factor.h"
#include "stream/coefficients.h"
#include "stream/fields.h"
#include "stream/geometry.h"
#include "stream/signals.h"

#include <string.h>

typedef struct {
    const Record *records;
    int count;
    Mesh *meshes; // of each
    Mesh whole;
    Pool pool;
} Scene;

static void scene_clear(Scene *scene) {
    pool_clear(&scene->pool);
}

bool plot_surface(Mesh *mesh, const Record *record, const PlotSettings *settings, int coarser,
                  Pool *pool, Error *err) {
    if (!record_has_any_coef(record))
        return record_get_mesh(record, mesh, err);
    Coef coef;
    return record_get_coef(record, record_choose_model(record, settings->model), &coef, pool,
                           err) &&
           recon_mesh(mesh, &coef, record_center(record), recon_level(coef.degree) - coarser, pool,
                      err);
}

static bool loses_pose(const Record *record, const PlotSettings *settings) {
    return !settings->color && record_has_any_coef(record) &&
           !record_choose_model(record, settings->model)->is_vector;
}

Space plot_space(const Record *record, const PlotSettings *settings) {
    return loses_pose(record, settings) ? SPACE_UNKNOWN : record_space(record);
}

// In the unit and the space of the first.
static void append_mesh(Mesh *whole, const Mesh *mesh, const Record *record, const Record *first) {
    double factor = unit_factor(record_unit(record), record_unit(first));
    Space own = record_space(record), space = record_space(first);
    double sideways =
        own != space && own != SPACE_UNKNOWN && space != SPACE_UNKNOWN ? -factor : factor;
    for (int f = 0; f < mesh->face_count; f++, whole->face_count++)
        for (int k = 0; k < 3; k++)
            whole->faces[whole->face_count].corner[k] =
                mesh->faces[f].corner[k] + whole->vertex_count;
    for (const Vec3 *point = mesh->points; point < mesh->points + mesh->vertex_count; point++)
        whole->points[whole->vertex_count++] =
            (Vec3){sideways * point->x, sideways * point->y, factor * point->z};
}

// A vertex array belongs to the record's own mesh, not to what its coefficients rebuild.
static bool join_meshes(Scene *scene, const PlotSettings *settings, bool colored, Error *err) {
    scene->meshes = POOL_NEW(&scene->pool, Mesh, scene->count);
    if (!scene->meshes)
        return out_of_memory(err);
    int vertices = 0, faces = 0;
    for (int i = 0; i < scene->count; i++) {
        const Record *record = &scene->records[i];
        Mesh *mesh = &scene->meshes[i];
        if (scene->count > 1 && loses_pose(record, settings))
            return FAIL(
                err,
                "%s: a scene needs the coordinate model, since the radial one has no pose in space",
                record->name);
        if (colored ? !record_get_mesh(record, mesh, err)
                    : !plot_surface(mesh, record, settings, 0, &scene->pool, err))
            return FAIL_AGAIN(err, "%s: %s", record->name, err->message);
        vertices += mesh->vertex_count;
        faces += mesh->face_count;
        if (vertices > MAX_VERTICES || faces > MAX_FACES)
            return FAIL(err, "a scene holds at most %d vertices; choose shapes with sh-cat --where",
                        MAX_VERTICES);
    }
    scene->whole = scene->meshes[0];
    if (scene->count == 1)
        return true;
    if (!mesh_init(&scene->whole, vertices, faces, &scene->pool, err))
        return false;
    scene->whole.vertex_count = scene->whole.face_count = 0;
    for (int i = 0; i < scene->count; i++)
        append_mesh(&scene->whole, &scene->meshes[i], &scene->records[i], scene->records);
    return true;
}

static bool is_vertex_scalar(const Array *array) {
    return array && array->domain == DOMAIN_VERTEX && array->columns == 1 &&
           array->type != TYPE_DECIMAL;
}

const char *plot_difference_array(const Record *record) {
    const char *measure = record_get(record, "measure");
    if (measure && is_vertex_scalar(record_array(record, measure)))
        return measure;
    if (is_vertex_scalar(record_array(record, "displacement")))
        return "displacement";
    return is_vertex_scalar(record_array(record, "log_area")) ? "log_area" : NULL;
}

static bool lacks_array(const Record *record, const char *name, const char *option, Error *err) {
    error_set(err, ERROR_OTHER,
              "%s: it has no array \"%s\" with a number for each vertex; %s can take", record->name,
              name, option);
    int found = 0;
    for (int i = 0; i < record->array_count; i++)
        if (is_vertex_scalar(&record->arrays[i]))
            error_set(err, err->kind, "%s%s %s", err->message, found++ ? "," : "",
                      record->arrays[i].name);
    return FAIL_AGAIN(err, "%s%s", err->message, found ? "" : " none of its arrays");
}

static bool is_length(const Record *record, const char *name) {
    return strcmp(name, "displacement") == 0 || strcmp(name, RADIUS_ARRAY) == 0 ||
           (strcmp(name, "standard_error") == 0 && record_array(record, "displacement"));
}

static bool join_arrays(const double **values, Scene *scene, const char *name, const char *option,
                        Error *err) {
    double *next = POOL_RAW(&scene->pool, double, scene->whole.vertex_count);
    if (!next)
        return out_of_memory(err);
    *values = next;
    for (int i = 0; i < scene->count; i++) {
        const Record *record = &scene->records[i];
        const Array *array = record_array(record, name);
        if (!is_vertex_scalar(array))
            return lacks_array(record, name, option, err);
        double factor = 1;
        if (is_length(record, name))
            factor = unit_factor(record_unit(record), record_unit(scene->records));
        for (int v = 0; v < scene->meshes[i].vertex_count; v++)
            *next++ = factor * (array->type == TYPE_F64 ? ((const double *)array->data)[v]
                                                        : ((const int *)array->data)[v]);
    }
    return true;
}

static bool holds_p(const char *name, const double *values, int count) {
    for (int v = 0; v < count; v++)
        if (values[v] < 0 || values[v] > 1)
            return false;
    return strcmp(name, "p") == 0 || strcmp(name, "q") == 0 || strncmp(name, "p_", 2) == 0;
}

// NULL for none.
static const char *choose_outline(const Scene *scene, const Overlay *overlay, const char *color,
                                  const char *asked) {
    if (asked)
        return strcmp(asked, "none") == 0 ? NULL : asked;
    if (overlay->kind == OVERLAY_P)
        return color;
    for (int i = 0; i < scene->count; i++)
        if (!is_vertex_scalar(record_array(&scene->records[i], "p")))
            return NULL;
    return "p";
}

// NULL unless all have the same.
static const char *shared_contrast(const Scene *scene) {
    const char *contrast = record_get(scene->records, "contrast");
    for (int i = 1; contrast && i < scene->count; i++) {
        const char *other = record_get(&scene->records[i], "contrast");
        if (!other || strcmp(contrast, other) != 0)
            return NULL;
    }
    return contrast;
}

static Label describe_outline(const Overlay *overlay, const char *name, int vertex_count) {
    int below = 0;
    for (int v = 0; v < vertex_count; v++)
        below += overlay->p[v] < overlay->alpha;
    if (below == 0)
        return label_of("no vertex has %.40s < %g", name, overlay->alpha);
    return label_of("%.40s < %g at %d of %d vertices, outlined", name, overlay->alpha, below,
                    vertex_count);
}

static bool color_by_array(Overlay *overlay, Label *details, Scene *scene, const char *color,
                           const PlotSettings *settings, Error *err) {
    const Look *look = &settings->look;
    const char *difference = plot_difference_array(scene->records);
    int count = scene->whole.vertex_count;
    if (!join_arrays(&overlay->values, scene, color, "--color", err))
        return false;
    if (holds_p(color, overlay->values, count))
        overlay->kind = OVERLAY_P;
    else if (difference && strcmp(color, difference) == 0)
        overlay->kind = OVERLAY_DIFFERENCE;
    if (overlay->kind == OVERLAY_P && look->has_range && look->low <= 0)
        return FAIL(err, "%s has a log scale, so --range must be above 0, such as 0.0001,1", color);

    const char *outline = choose_outline(scene, overlay, color, settings->outline);
    const char *contrast = shared_contrast(scene);
    if (outline && !join_arrays(&overlay->p, scene, outline, "--outline", err))
        return false;
    if (outline)
        *details = describe_outline(overlay, outline, count);
    if (contrast)
        *details = label_of("%.150s · %s", contrast, details->text);
    return true;
}

static int count_with_column(const Scene *scene, const char *column) {
    int count = 0;
    for (int i = 0; i < scene->count; i++) {
        const char *cell = record_column(&scene->records[i], column);
        count += cell && *cell;
    }
    return count;
}

// By the shapes' names if column is NULL.
static bool group_shapes(Factor *factor, Scene *scene, const char *column, Error *err) {
    const char **cells = POOL_NEW(&scene->pool, const char *, scene->count);
    if (!cells)
        return out_of_memory(err);
    for (int i = 0; i < scene->count; i++) {
        const Record *record = &scene->records[i];
        const char *cell = column ? record_column(record, column) : record->name;
        cells[i] = cell && *cell ? cell : "none";
    }
    return factor_init(factor, cells, scene->count, true, &scene->pool, err);
}

// By the user's column, or else by label if that tells any apart, or else by name.
static bool find_parts(Factor *factor, Scene *scene, const char *by, Error *err) {
    if (by && count_with_column(scene, by) == 0)
        return FAIL(err, "--by %s: no shape has that column", by);
    if (by)
        return group_shapes(factor, scene, by, err);
    bool named = count_with_column(scene, "label_name") == scene->count;
    if (!group_shapes(factor, scene, named ? "label_name" : "label", err))
        return false;
    return factor->level_count > 1 || group_shapes(factor, scene, NULL, err);
}

static bool color_by_part(Overlay *overlay, Scene *scene, const char *by, Error *err) {
    Factor factor;
    double *next = POOL_RAW(&scene->pool, double, scene->whole.vertex_count);
    if (!next)
        return out_of_memory(err);
    overlay->values = next;
    if (!find_parts(&factor, scene, by, err))
        return false;
    overlay->parts = factor.labels;
    overlay->kind = OVERLAY_PARTS;
    overlay->part_count = factor.level_count <= PART_COLORS ? factor.level_count : 0;
    for (int i = 0; i < scene->count; i++)
        for (int v = 0; v < scene->meshes[i].vertex_count; v++)
            *next++ = factor.levels[i];
    return true;
}

// The samples of an equal-area map have no vertex values, so that has the sphere that it came from.
static bool plot_flat(Canvas *canvas, Scene *scene, Label details, const Overlay *overlay,
                      Error *err) {
    const Record *record = scene->records;
    const char *map = record_has_samples(record) ? "conformal" : record_get(record, "map");
    Vec3 *sphere;
    details = label_of("%.170s · the sphere%s%.20s%s in Mollweide's projection, +z up",
                       details.text, map ? " of the " : "", map ? map : "", map ? " map" : "");
    return plot_sphere(&sphere, record, &scene->whole, &scene->pool, err) &&
           flat_figure(canvas, record->name, details.text, &scene->whole, sphere, overlay, err);
}

// Above the maps of a test, "shapes" would be taken for its subjects.
static Label count_shapes(const Scene *scene, int failed) {
    Label title = label_of("%d %s", scene->count, shared_contrast(scene) ? "structures" : "shapes");
    return failed ? label_of("%.100s, and %d that failed", title.text, failed) : title;
}

// signal is the array's name as one, or NULL. Without a heading, nothing else would say what an
// estimate is of.
static Label describe_colors(const Scene *scene, const char *color, const char *signal,
                             const Look *look) {
    const char *contrast = shared_contrast(scene),
               *estimate = plot_difference_array(scene->records);
    Label caption = is_length(scene->records, color) ? label_with_unit(look, color)
                                                     : label_of("%s", signal ? signal : color);
    if (look->no_heading && contrast && estimate && strcmp(color, estimate) == 0)
        return label_of("%.100s, %.100s", caption.text, contrast);
    return caption;
}

static Label describe_surface(const Scene *scene, const PlotSettings *settings, bool colored) {
    const Record *first = scene->records;
    const Mesh *mesh = &scene->whole;
    if (record_get(first, REBUILT_KEY))
        return label_of("rebuilt at L = %.10s", record_get(first, REBUILT_KEY));
    if (!colored && record_has_any_coef(first))
        return label_of("rebuilt at L = %d",
                        record_degree(first, record_choose_model(first, settings->model)));
    return label_of("%d vertices · %d face%s", mesh->vertex_count, mesh->face_count,
                    plural(mesh->face_count));
}

bool plot_scene(Canvas *canvas, const Record *records, int count, int failed,
                const PlotSettings *settings, Error *err) {
    SCOPED(scene_clear) Scene scene = {.records = records, .count = count};
    const char *color = settings->color ? settings->color : plot_difference_array(records);
    if (!color && settings->flat)
        color = RADIUS_ARRAY;
    if (!color && settings->outline)
        return FAIL(err, "--outline goes round a part of a coloured surface; give --color too");
    if (!join_meshes(&scene, settings, color != NULL, err))
        return false;
    Label details = describe_surface(&scene, settings, color != NULL);
    const Array *array = color ? record_array(records, color) : NULL;
    const char *signal = array ? array_signal_name(array) : NULL;
    Label caption = color ? describe_colors(&scene, color, signal, &canvas->look) : (Label){""};
    Overlay overlay = {signal ? OVERLAY_SIGNAL : OVERLAY_NUMBERS, .caption = caption.text,
                       .alpha = settings->alpha};
    if (color && !color_by_array(&overlay, &details, &scene, color, settings, err))
        return false;
    if (!color && count > 1 && !color_by_part(&overlay, &scene, settings->by, err))
        return false;
    if (settings->flat)
        return plot_flat(canvas, &scene, details, &overlay, err);
    return mesh_figure(canvas, count == 1 ? records->name : count_shapes(&scene, failed).text,
                       details.text, &scene.whole, overlay.values ? &overlay : NULL, count > 1,
                       err);
}
