#include "draw/view.h"

#include "draw/viewpoint.h"

static double longest_side(Vec3 size) {
    return fmax(size.x, fmax(size.y, size.z));
}

View view_around(Mat3 turn, const Mesh *meshes, int count) {
    Vec3 low = {INFINITY, INFINITY, INFINITY}, high = vec3_scale(low, -1);
    for (const Mesh *mesh = meshes; mesh < meshes + count; mesh++)
        for (int f = 0; f < mesh->face_count; f++)
            for (int k = 0; k < 3; k++) {
                Vec3 p = mat3_apply(turn, mesh->points[mesh->faces[f].corner[k]]);
                low = (Vec3){fmin(low.x, p.x), fmin(low.y, p.y), fmin(low.z, p.z)};
                high = (Vec3){fmax(high.x, p.x), fmax(high.y, p.y), fmax(high.z, p.z)};
            }
    Vec3 size = vec3_sub(high, low);
    return (View){turn, mat3_apply(mat3_transpose(turn), vec3_add_scaled(low, 0.5, size)), size};
}

// The midpoint of an edge, which with a third of its face's area integrates quadratics exactly.
// Lengths are relative to the box of `frame`, so that no power of them overflows.
typedef struct {
    Vec3 point;
    double weight;
} Node;

static Node edge_node(const Mesh *mesh, const View *frame, int halfedge) {
    Face face = mesh->faces[halfedge / 3];
    Vec3 corners[3];
    for (int k = 0; k < 3; k++)
        corners[k] =
            vec3_scale(vec3_sub(mesh->points[face.corner[(halfedge + k) % 3]], frame->center),
                       1 / longest_side(frame->size));
    return (Node){vec3_scale(vec3_add(corners[0], corners[1]), 0.5),
                  face_area(corners, (Face){{0, 1, 2}}) / 3};
}

// Points toward the thin end of a tapered shape, and into the hollow of a bent one.
static Vec3 skewness(const Mesh *mesh, const View *frame, Vec3 mean) {
    Vec3 sum = {0};
    for (int h = 0; h < 3 * mesh->face_count; h++) {
        Node node = edge_node(mesh, frame, h);
        Vec3 offset = vec3_sub(node.point, mean);
        sum = vec3_add_scaled(sum, node.weight * vec3_dot(offset, offset), offset);
    }
    return sum;
}

static Vec3 signed_like(Vec3 axis, Vec3 guide) {
    return vec3_scale(axis, vec3_dot(axis, guide) < 0 ? -1 : 1);
}

static Mat3 principal_turn(const Mesh *mesh, const View *frame) {
    double area = 0, variances[3];
    Vec3 mean = {0};
    Mat3 spread = {0};
    for (int h = 0; h < 3 * mesh->face_count; h++) {
        Node node = edge_node(mesh, frame, h);
        area += node.weight;
        mean = vec3_add_scaled(mean, node.weight, node.point);
        mat3_add_outer(&spread, node.weight, node.point, node.point);
    }
    if (area == 0)
        return MAT3_IDENTITY;
    mean = vec3_scale(mean, 1 / area);
    mat3_add_outer(&spread, -area, mean, mean);
    Mat3 axes = mat3_eigen(spread, variances);
    Vec3 skew = skewness(mesh, frame, mean);
    Vec3 right = signed_like(mat3_column(axes, 0), skew),
         up = signed_like(mat3_column(axes, 1), skew);
    return mat3_transpose(mat3_from_columns(right, up, vec3_cross(right, up)));
}

static bool find_first_views(Views *views, int most, const Mesh *mesh, const Look *look,
                             Error *err) {
    View frame = view_around(MAT3_IDENTITY, mesh, 1);
    double extent = longest_side(frame.size);
    if (!(extent > 1e-300))
        return FAIL(err, "there is nothing to draw: the surface is empty or a single point");
    if (!(extent < 1e300))
        return FAIL(err, "the surface is too large to draw; rescale it");
    Mat3 axes = MAT3_IDENTITY;
    if (look->axes == AXES_PRINCIPAL && look->viewpoint_count == 0)
        axes = principal_turn(mesh, &frame);
    views->count = viewpoints_of(views->from, look);
    for (int i = 0; i < views->count && i < most; i++) {
        const Viewpoint *from = &views->from[i];
        Mat3 turn = mat3_multiply(from->turn, from->anatomical ? look_body_axes(look) : axes);
        views->items[i] = view_around(turn, mesh, 1);
    }
    return true;
}

bool views_find(Views *views, const Mesh *mesh, const Look *look, Error *err) {
    return find_first_views(views, MAX_VIEWS, mesh, look, err);
}

bool view_find(View *view, const Mesh *mesh, const Look *look, Error *err) {
    Views views = {0};
    if (!find_first_views(&views, 1, mesh, look, err))
        return false;
    *view = views.items[0];
    return true;
}

View view_from_back(View view) {
    view.turn = mat3_multiply((Mat3){{{-1, 0, 0}, {0, 1, 0}, {0, 0, -1}}}, view.turn);
    return view;
}

double view_fit(View view, double width, double height) {
    double least = 1e-3 * longest_side(view.size);
    return fmin(width / fmax(view.size.x, least), height / fmax(view.size.y, least));
}

View view_of_sphere(View view, const Mesh *mesh, const Vec3 *sphere) {
    Mat3 correlation = {0};
    for (int h = 0; h < 3 * mesh->face_count; h++) {
        Node node = edge_node(mesh, &view, h);
        mat3_add_outer(&correlation, node.weight, mat3_apply(view.turn, node.point),
                       sphere[mesh->faces[h / 3].corner[h % 3]]);
    }
    return (View){.turn = svd3_kabsch(correlation), .size = {2, 2, 2}};
}
