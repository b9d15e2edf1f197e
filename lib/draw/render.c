#include "draw/render.h"

#include "mesh/mesh.h"

enum { OVERSAMPLING = 2 };

#define COLOR_CLAY RGB(0xb9cbe0)
#define COLOR_INSIDE RGB(0x8c2d19)

// Faces that meet a vertex's normal at a smaller cosine than this are shaded flat there.
static const double CREASE_COSINE = 0.7;
// A drop in depth of this many samples parts two sheets of the surface.
static const double CONTOUR_DROP = 12;

typedef enum { OUTLINE_NONE, OUTLINE_EDGE, OUTLINE_INK } Outline;

// What one sample of the image sees.
typedef struct {
    int face; // from 1; 0 is the background
    float depth;
    float value[3], weight; // the weighted sum of the paint's values
    Outline outline;
} Sample;

// The mesh in the coordinates of the samples: x right, y up, z toward the viewer.
typedef struct {
    int width, height;
    Sample *samples;
    View view;
    double scale;
    const Face *faces;
    Vec3 *points, *normals;
    const Paint *paint;
} Raster;

static Color paint_by_scale(const Paint *paint, Vec3 value) {
    return color_of_value(paint->scale, value.x);
}

bool paint_numbers(Paint *paint, const double *numbers, long count, ColorScale scale, Pool *pool,
                   Error *err) {
    *paint = (Paint){POOL_NEW(pool, Vec3, count), .color = paint_by_scale, .scale = scale};
    for (long i = 0; paint->values && i < count; i++)
        paint->values[i].x = numbers[i];
    return paint->values || out_of_memory(err);
}

static Vec3 project(const Raster *raster, Vec3 point) {
    Vec3 turned = mat3_apply(raster->view.turn, vec3_sub(point, raster->view.center));
    Vec3 middle = {(raster->width - 1) / 2.0, (raster->height - 1) / 2.0, 0};
    return vec3_add_scaled(middle, raster->scale, turned);
}

static Sample *sample_at(const Raster *raster, int x, int y) {
    return &raster->samples[(size_t)y * raster->width + x];
}

// The samples from low to high that lie in the image.
typedef struct {
    int first, last;
} Span;

static Span span(double low, double high, int count) {
    return (Span){(int)ceil(fmin(fmax(low, 0), count)),
                  (int)floor(fmax(fmin(high, count - 1), -1))};
}

// Twice the signed area of the sample with a and b. Swapping them changes only the sign, exactly,
// so no sample falls between two faces.
static double edge_function(Vec3 a, Vec3 b, int x, int y) {
    return (a.x - x) * (b.y - y) - (a.y - y) * (b.x - x);
}

static Vec3 barycentric(const Raster *raster, Face face, int x, int y) {
    Vec3 a = raster->points[face.corner[0]], b = raster->points[face.corner[1]],
         c = raster->points[face.corner[2]];
    Vec3 areas = {edge_function(b, c, x, y), edge_function(c, a, x, y), edge_function(a, b, x, y)};
    return vec3_scale(areas, 1 / (areas.x + areas.y + areas.z));
}

static Vec3 interpolate(const Vec3 *values, Face face, Vec3 weights) {
    Vec3 sum = vec3_scale(values[face.corner[0]], weights.x);
    sum = vec3_add_scaled(sum, weights.y, values[face.corner[1]]);
    return vec3_add_scaled(sum, weights.z, values[face.corner[2]]);
}

static void add_value(Sample *sample, Vec3 value, double weight) {
    for (int k = 0; k < 3; k++)
        sample->value[k] += (float)(weight * vec3_at(value, k));
    sample->weight += (float)weight;
}

static void rasterize(Raster *raster, int f) {
    Face face = raster->faces[f];
    Vec3 a = raster->points[face.corner[0]], b = raster->points[face.corner[1]],
         c = raster->points[face.corner[2]];
    Span xs = span(fmin(a.x, fmin(b.x, c.x)), fmax(a.x, fmax(b.x, c.x)), raster->width);
    Span ys = span(fmin(a.y, fmin(b.y, c.y)), fmax(a.y, fmax(b.y, c.y)), raster->height);
    for (int y = ys.first; y <= ys.last; y++)
        for (int x = xs.first; x <= xs.last; x++) {
            Vec3 weights = barycentric(raster, face, x, y);
            if (!(weights.x >= 0 && weights.y >= 0 && weights.z >= 0))
                continue;
            float depth = (float)vec3_dot(weights, (Vec3){a.z, b.z, c.z});
            Sample *sample = sample_at(raster, x, y);
            if (sample->face && sample->depth >= depth)
                continue;
            *sample = (Sample){.face = f + 1, .depth = depth};
            if (raster->paint->values && !raster->paint->spots)
                add_value(sample, interpolate(raster->paint->values, face, weights), 1);
        }
}

// Distances are taken in space, so a spot on a hidden side does not show through.
static void spread_spot(Raster *raster, Vec3 center, double radius, Vec3 value) {
    Span xs = span(center.x - radius, center.x + radius, raster->width);
    Span ys = span(center.y - radius, center.y + radius, raster->height);
    for (int y = ys.first; y <= ys.last; y++)
        for (int x = xs.first; x <= xs.last; x++) {
            Sample *sample = sample_at(raster, x, y);
            Vec3 offset = vec3_sub((Vec3){x, y, sample->depth}, center);
            double closeness = 1 - vec3_dot(offset, offset) / (radius * radius);
            if (sample->face && closeness > 0)
                add_value(sample, value, closeness * closeness * closeness * closeness);
        }
}

// The sample `reach` away in one of four directions, or the nearest to it in the image.
static const Sample *neighbour(const Raster *raster, int x, int y, int direction, int reach) {
    static const int steps[4][2] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}};
    x += reach * steps[direction % 4][0];
    y += reach * steps[direction % 4][1];
    x = x < 0 ? 0 : x < raster->width ? x : raster->width - 1;
    y = y < 0 ? 0 : y < raster->height ? y : raster->height - 1;
    return sample_at(raster, x, y);
}

// Whether the surface ends here, or drops away far more than its slope on the other side explains.
static bool on_contour(const Raster *raster, int x, int y) {
    double depth = sample_at(raster, x, y)->depth;
    for (int direction = 0; direction < 4; direction++) {
        const Sample *ahead = neighbour(raster, x, y, direction, OVERSAMPLING);
        const Sample *behind = neighbour(raster, x, y, direction + 2, OVERSAMPLING);
        bool drops = depth - ahead->depth > CONTOUR_DROP + 3 * fabs(behind->depth - depth);
        if (!ahead->face || (drops && !raster->paint->on_sphere))
            return true;
    }
    return false;
}

static bool at_sign_change(const Raster *raster, int x, int y) {
    const Sample *sample = sample_at(raster, x, y);
    for (int direction = 0; sample->face && direction < 4; direction++) {
        const Sample *other = neighbour(raster, x, y, direction, 1);
        if (other->face && fabsf(other->depth - sample->depth) < CONTOUR_DROP &&
            (sample->value[1] < 0) != (other->value[1] < 0))
            return true;
    }
    return false;
}

// A dark line with a light edge on both sides shows on any colour.
static void stamp_outline(Raster *raster, int center_x, int center_y) {
    double ink = fmax(OVERSAMPLING * raster->paint->outline_width / 2 - 1, 1), edge = 2 * ink + 1;
    float depth = sample_at(raster, center_x, center_y)->depth;
    Span xs = span(center_x - edge, center_x + edge, raster->width);
    Span ys = span(center_y - edge, center_y + edge, raster->height);
    for (int y = ys.first; y <= ys.last; y++)
        for (int x = xs.first; x <= xs.last; x++) {
            Sample *sample = sample_at(raster, x, y);
            double distance = hypot(x - center_x, y - center_y);
            if (distance > edge || fabsf(sample->depth - depth) > CONTOUR_DROP + 3 * distance)
                continue;
            if (sample->outline != OUTLINE_INK)
                sample->outline = distance <= ink ? OUTLINE_INK : OUTLINE_EDGE;
        }
}

static void mark_outline(Raster *raster) {
    for (int y = 0; y < raster->height; y++)
        for (int x = 0; x < raster->width; x++)
            if (at_sign_change(raster, x, y))
                stamp_outline(raster, x, y);
}

static Vec3 shading_normal(const Raster *raster, Face face, Vec3 flat, int x, int y) {
    if (raster->paint->on_sphere) {
        Vec3 point = {x, y, sample_at(raster, x, y)->depth};
        return vec3_unit(vec3_sub(point, project(raster, (Vec3){0})));
    }
    Vec3 corners[3];
    for (int k = 0; k < 3; k++) {
        Vec3 smooth = raster->normals[face.corner[k]];
        corners[k] = vec3_dot(smooth, flat) > CREASE_COSINE ? smooth : flat;
    }
    return vec3_unit(interpolate(corners, (Face){{0, 1, 2}}, barycentric(raster, face, x, y)));
}

// Painted surfaces are lit more evenly, so that their colours can be read off the colour bar.
static Color lit(Color color, Vec3 normal, bool painted) {
    const Vec3 key = {-0.42, 0.56, 0.714}, halfway = {-0.227, 0.302, 0.926};
    double diffuse = 0.68 * fmax(vec3_dot(normal, key), 0) + 0.32 * fmax(normal.z, 0);
    double ambient = painted ? 0.64 : 0.3, gloss = vec3_dot(normal, halfway);
    for (int squarings = 0; squarings < 5; squarings++)
        gloss *= gloss;
    color = color_mix((Color){0}, color, ambient + (1.06 - ambient) * diffuse);
    return color_mix(color, COLOR_PAPER, (painted ? 0.06 : 0.3) * gloss);
}

static Color shade(const Raster *raster, int x, int y) {
    const Sample *sample = sample_at(raster, x, y);
    const Paint *paint = raster->paint;
    Face face = raster->faces[sample->face - 1];
    Vec3 flat = vec3_unit(face_normal(raster->points, face));
    if (flat.z < 0)
        return lit(COLOR_INSIDE, vec3_scale(flat, -1), false);
    if (sample->outline != OUTLINE_NONE)
        return sample->outline == OUTLINE_INK ? COLOR_INK : COLOR_PAPER;
    Color color = paint->color ? COLOR_MISSING : COLOR_CLAY;
    if (paint->color && sample->weight > 0) {
        Vec3 sum = {sample->value[0], sample->value[1], sample->value[2]};
        color = paint->color(paint, vec3_scale(sum, 1 / sample->weight));
    }
    color = lit(color, shading_normal(raster, face, flat, x, y), paint->color != NULL);
    return on_contour(raster, x, y) ? color_mix(color, COLOR_INK, 0.55) : color;
}

static uint32_t resolve_pixel(const Raster *raster, int column, int row) {
    const double share = 1.0 / (OVERSAMPLING * OVERSAMPLING);
    Color mean = {0};
    int covered = 0;
    for (int k = 0; k < OVERSAMPLING * OVERSAMPLING; k++) {
        int x = OVERSAMPLING * column + k % OVERSAMPLING;
        int y = raster->height - 1 - (OVERSAMPLING * row + k / OVERSAMPLING);
        if (sample_at(raster, x, y)->face) {
            covered++;
            mean = color_mix(mean, shade(raster, x, y), 1.0 / covered);
        }
    }
    if (!covered)
        return 0;
    uint32_t opacity = (uint32_t)(255 * share * covered + 0.5);
    return opacity << 24 | color_hex(color_mix((Color){0}, mean, share * covered));
}

bool render_image(Image *image, const Mesh *mesh, const Paint *paint, View view, double scale) {
    SCOPED_POOL(scratch);
    Raster raster = {OVERSAMPLING * image->width,   OVERSAMPLING * image->height, .view = view,
                     .scale = OVERSAMPLING * scale, .faces = mesh->faces,         .paint = paint};
    raster.samples = POOL_NEW(scratch, Sample, (size_t)raster.width * raster.height);
    raster.points = POOL_RAW(scratch, Vec3, mesh->vertex_count);
    raster.normals = POOL_RAW(scratch, Vec3, mesh->vertex_count);
    if (!raster.samples || !raster.points || !raster.normals)
        return false;
    for (int v = 0; v < mesh->vertex_count; v++)
        raster.points[v] = project(&raster, mesh->points[v]);
    mesh_vertex_normals(&(Mesh){mesh->vertex_count, mesh->face_count, raster.points, mesh->faces},
                        raster.normals);

    for (int f = 0; f < mesh->face_count; f++)
        rasterize(&raster, f);
    for (int i = 0; paint->spots && i < paint->spots->count; i++)
        spread_spot(&raster, project(&raster, paint->spots->points[i]),
                    raster.scale * paint->spots->radii[i], paint->values[i]);
    if (paint->outline_width > 0)
        mark_outline(&raster);
    for (int row = 0; row < image->height; row++)
        for (int column = 0; column < image->width; column++)
            image->pixels[(size_t)row * image->width + column] =
                resolve_pixel(&raster, column, row);
    return true;
}

void render_view(Canvas *canvas, Rect box, const Mesh *mesh, const Paint *paint, View view,
                 double scale) {
    SCOPED_POOL(scratch);
    const Look *look = &canvas->look;
    Image image;
    if (image_init(&image, look_pixels(look, box.width), look_pixels(look, box.height), scratch) &&
        render_image(&image, mesh, paint, view, scale * look->zoom))
        canvas_image(canvas, box, &image);
    else
        canvas->no_memory = true;
}
