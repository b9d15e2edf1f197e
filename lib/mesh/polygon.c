#include "mesh/polygon.h"

// Two triangles lie on one circle if the angles across their edge sum to pi within this. It is wide
// enough for coordinates that were stored in single precision.
#define COCIRCULAR 1e-4
// A triangle with an angle this close to 0 or pi is a line.
#define FLAT 1e-12

// A triangle on the chord from corner `first` to corner `last`, with its apex between them.
typedef struct {
    int first, apex, last;
    int cell;      // the earliest triangle on the same circle
    bool inner[2]; // whether the sides first-apex and apex-last are inside the cell
    // For the cell, in its earliest triangle.
    int size, center;
    Vec3 corner_sum;
} Triangle;

typedef struct {
    const int *corners;
    int count;
    Vec3 *flat; // the corners in the mean plane, about their mean
    Vec3 normal;
    double *angles; // scratch
    Triangle *triangles;
} Polygon;

// Returns the mean of the corners.
static Vec3 flatten(Polygon *polygon, const Vec3 *points) {
    Vec3 *flat = polygon->flat, mean = {0}, normal = {0};
    int count = polygon->count;
    for (int i = 0; i < count; i++)
        mean = vec3_add_scaled(mean, 1.0 / count, points[polygon->corners[i]]);
    for (int i = 0; i < count; i++)
        flat[i] = vec3_sub(points[polygon->corners[i]], mean);
    for (int i = 0; i < count; i++)
        normal = vec3_add(normal, vec3_cross(flat[i], flat[(i + 1) % count]));
    polygon->normal = normal = vec3_unit(normal);
    for (int i = 0; i < count; i++)
        flat[i] = vec3_add_scaled(flat[i], -vec3_dot(flat[i], normal), normal);
    return mean;
}

// Positive if the corners a, b, c run the way that the polygon does.
static double turn(const Polygon *polygon, int a, int b, int c) {
    return vec3_dot(face_normal(polygon->flat, (Face){{a, b, c}}), polygon->normal);
}

static double angle_at(const Polygon *polygon, int a, int b, int c) {
    const Vec3 *flat = polygon->flat;
    return atan2(turn(polygon, a, b, c),
                 vec3_dot(vec3_sub(flat[a], flat[b]), vec3_sub(flat[c], flat[b])));
}

static bool crosses_outline(const Polygon *polygon, const Triangle *triangle, int a, int b) {
    for (int i = triangle->first, j = i + 1; j <= triangle->last; i++, j++)
        if (i != a && i != b && j != a && j != b &&
            turn(polygon, a, b, i) * turn(polygon, a, b, j) < 0 &&
            turn(polygon, i, j, a) * turn(polygon, i, j, b) < 0)
            return true;
    return false;
}

// The Delaunay apex is the corner that sees the chord under the widest angle.
static bool choose_apex(const Polygon *polygon, Triangle *triangle) {
    double *angles = polygon->angles;
    for (int i = triangle->first + 1; i < triangle->last; i++)
        angles[i] = angle_at(polygon, triangle->first, i, triangle->last);
    for (;;) {
        double widest = FLAT;
        triangle->apex = -1;
        for (int i = triangle->first + 1; i < triangle->last; i++)
            if (angles[i] > widest && angles[i] < PI - FLAT) {
                widest = angles[i];
                triangle->apex = i;
            }
        if (triangle->apex < 0)
            return false;
        if (!crosses_outline(polygon, triangle, triangle->first, triangle->apex) &&
            !crosses_outline(polygon, triangle, triangle->apex, triangle->last))
            return true;
        angles[triangle->apex] = 0;
    }
}

// Adds the triangle beyond one side of a triangle, as triangles[index].
static bool grow(Polygon *polygon, Triangle *triangle, int side, int index) {
    Triangle *next = &polygon->triangles[index];
    *next = side == 0 ? (Triangle){.first = triangle->first, .last = triangle->apex}
                      : (Triangle){.first = triangle->apex, .last = triangle->last};
    if (!choose_apex(polygon, next))
        return false;
    double across =
        angle_at(polygon, next->last, side ? triangle->first : triangle->last, next->first);
    triangle->inner[side] = across + polygon->angles[next->apex] > PI - COCIRCULAR;
    next->cell = triangle->inner[side] ? triangle->cell : index;
    return true;
}

// False if the polygon has no area or crosses itself.
static bool triangulate(Polygon *polygon) {
    Triangle *triangles = polygon->triangles;
    triangles[0] = (Triangle){.last = polygon->count - 1};
    if (!choose_apex(polygon, triangles))
        return false;
    for (int i = 0, found = 1; i < found; i++)
        for (int side = 0; side < 2; side++) {
            Triangle *t = &triangles[i];
            int span = side == 0 ? t->apex - t->first : t->last - t->apex;
            if (span > 1 && !grow(polygon, t, side, found))
                return false;
            found += span > 1;
        }
    return true;
}

static int add_point(Buffer *points, Vec3 point) {
    int index = (int)(points->size / sizeof point);
    buffer_add(points, &point, sizeof point);
    return index;
}

static void add_face(Buffer *faces, int a, int b, int c) {
    buffer_add(faces, &(Face){{a, b, c}}, sizeof(Face));
}

static void sum_cells(Polygon *polygon, const Vec3 *points) {
    const int *corners = polygon->corners;
    for (int i = 0; i < polygon->count - 2; i++) {
        Triangle *triangle = &polygon->triangles[i], *cell = &polygon->triangles[triangle->cell];
        if (cell == triangle) {
            cell->corner_sum = vec3_add(points[corners[cell->first]], points[corners[cell->last]]);
            cell->size = 2;
        }
        cell->corner_sum = vec3_add(cell->corner_sum, points[corners[triangle->apex]]);
        cell->size++;
    }
}

static void add_cells(Polygon *polygon, Buffer *points, Buffer *faces) {
    for (int i = 0; i < polygon->count - 2; i++) {
        Triangle *triangle = &polygon->triangles[i], *cell = &polygon->triangles[triangle->cell];
        int first = polygon->corners[triangle->first], apex = polygon->corners[triangle->apex],
            last = polygon->corners[triangle->last];
        if (cell->size == 3) {
            add_face(faces, first, apex, last);
            continue;
        }
        if (cell == triangle) {
            cell->center = add_point(points, vec3_scale(cell->corner_sum, 1.0 / cell->size));
            add_face(faces, last, first, cell->center);
        }
        if (!triangle->inner[0])
            add_face(faces, first, apex, cell->center);
        if (!triangle->inner[1])
            add_face(faces, apex, last, cell->center);
    }
}

// Some programs write a triangle as a quadrilateral with one corner twice.
static int drop_repeats(int *kept, const int *corners, int count) {
    int kept_count = 0;
    for (int i = 0; i < count; i++)
        if (corners[i] != corners[(i + 1) % count])
            kept[kept_count++] = corners[i];
    return kept_count;
}

bool polygon_split(const int *corners, int count, Buffer *points, Buffer *faces, Error *err) {
    SCOPED_POOL(scratch);
    int *kept = POOL_RAW(scratch, int, count);
    Polygon polygon = {.corners = kept,
                       .flat = POOL_RAW(scratch, Vec3, count),
                       .angles = POOL_RAW(scratch, double, count),
                       .triangles = POOL_RAW(scratch, Triangle, count)};
    if (!kept || !polygon.flat || !polygon.angles || !polygon.triangles)
        return out_of_memory(err);
    count = polygon.count = drop_repeats(kept, corners, count);
    if (count == 3)
        add_face(faces, kept[0], kept[1], kept[2]);
    if (count <= 3)
        return buffer_ok(faces, err);

    Vec3 mean = flatten(&polygon, (const Vec3 *)points->data);
    if (triangulate(&polygon)) {
        sum_cells(&polygon, (const Vec3 *)points->data);
        add_cells(&polygon, points, faces);
    } else {
        int center = add_point(points, mean);
        for (int i = 0; i < count; i++)
            add_face(faces, kept[i], kept[(i + 1) % count], center);
    }
    return buffer_ok(points, err) && buffer_ok(faces, err);
}
