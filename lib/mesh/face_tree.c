#include "mesh/face_tree.h"

// Below this depth a node is halved by count, so that no input can make the tree deep.
enum { LEAF_SIZE = 8, MAX_SPATIAL_DEPTH = 128 };

// Sorting these moves less memory than sorting boxes.
typedef struct {
    double at[3];
    int face;
} Middle;

// Moves the faces below the plane to the front, and returns where the others begin. It swaps every
// one, since a branch here would be mispredicted half the time.
static int partition(Middle *middles, int begin, int end, int axis, double plane) {
    int split = begin;
    for (int i = begin; i < end; i++) {
        Middle middle = middles[i];
        middles[i] = middles[split];
        middles[split] = middle;
        split += middle.at[axis] < plane;
    }
    return split;
}

static Box box_leaf(FaceTree *tree, const Middle *middles, int begin, int end) {
    Box whole = EMPTY_BOX;
    for (int i = begin; i < end; i++) {
        Box box = EMPTY_BOX;
        for (int k = 0; k < 3; k++)
            box = box_with_point(box,
                                 tree->mesh->points[tree->mesh->faces[middles[i].face].corner[k]]);
        tree->items[i] = (BoxedFace){box, middles[i].face};
        whole = box_union(whole, box);
    }
    return whole;
}

// Adds the node of the faces whose middles lie in `cell`, and returns its number.
static int build(FaceTree *tree, Middle *middles, int begin, int end, Box cell, int depth) {
    if (end - begin <= LEAF_SIZE) {
        tree->nodes[tree->node_count] =
            (FaceNode){box_leaf(tree, middles, begin, end), begin, end, 0};
        return tree->node_count++;
    }
    int axis = box_longest_axis(cell), split = (begin + end) / 2;
    Box lower = cell, upper = cell;
    lower.high[axis] = upper.low[axis] = (cell.low[axis] + cell.high[axis]) / 2;
    if (depth < MAX_SPATIAL_DEPTH)
        split = partition(middles, begin, end, axis, lower.high[axis]);
    if (split == begin || split == end)
        return build(tree, middles, begin, end, split == end ? lower : upper, depth + 1);
    int number = tree->node_count++;
    int first = build(tree, middles, begin, split, lower, depth + 1);
    int second = build(tree, middles, split, end, upper, depth + 1);
    tree->nodes[number] =
        (FaceNode){box_union(tree->nodes[first].box, tree->nodes[second].box), begin, end, second};
    return number;
}

bool face_tree_init(FaceTree *tree, const Mesh *mesh, Pool *pool, Error *err) {
    SCOPED_POOL(scratch);
    Middle *middles = POOL_RAW(scratch, Middle, mesh->face_count);
    *tree = (FaceTree){mesh, POOL_RAW(pool, BoxedFace, mesh->face_count),
                       POOL_RAW(pool, FaceNode, 2 * mesh->face_count + 1), 0};
    if (!middles || !tree->items || !tree->nodes)
        return out_of_memory(err);
    for (int f = 0; f < mesh->face_count; f++) {
        Vec3 p = face_middle(mesh, f);
        middles[f] = (Middle){{p.x, p.y, p.z}, f};
    }
    build(tree, middles, 0, mesh->face_count, box_around(mesh->points, mesh->vertex_count), 0);
    return true;
}

// Unlike fmin, this is no call.
static inline double smaller(double least, double other) {
    return other < least ? other : least;
}

// Distances are squared from here on.
static inline double box_square(const Box *box, Vec3 point) {
    const double at[3] = {point.x, point.y, point.z};
    double square = 0;
#pragma GCC unroll 3
    for (int axis = 0; axis < 3; axis++) {
        double inside = at[axis] < box->low[axis] ? box->low[axis] : at[axis];
        inside = inside > box->high[axis] ? box->high[axis] : inside;
        square += (at[axis] - inside) * (at[axis] - inside);
    }
    return square;
}

static double segment_square(Vec3 offset, Vec3 side) {
    double along = vec3_dot(offset, side), length = vec3_dot(side, side);
    if (along > 0)
        offset = vec3_add_scaled(offset, along < length ? -along / length : -1, side);
    return vec3_dot(offset, offset);
}

static double face_square(const Vec3 *points, Face face, Vec3 point) {
    Vec3 normal = face_normal(points, face);
    double least = INFINITY;
    for (int k = 2, next = 0; next < 3; k = next++) {
        Vec3 offset = vec3_sub(point, points[face.corner[k]]);
        Vec3 side = vec3_sub(points[face.corner[next]], points[face.corner[k]]);
        if (vec3_dot(vec3_cross(side, offset), normal) <= 0) // beyond this side
            least = smaller(least, segment_square(offset, side));
    }
    if (least < INFINITY)
        return least;
    double height = vec3_dot(vec3_sub(point, points[face.corner[0]]), normal);
    return height * height / vec3_dot(normal, normal);
}

static double nearest_square(const FaceTree *tree, const FaceNode *node, Vec3 point, double least) {
    if (!node->second) {
        for (const BoxedFace *item = tree->items + node->begin; item < tree->items + node->end;
             item++)
            if (box_square(&item->box, point) < least)
                least = smaller(
                    least, face_square(tree->mesh->points, tree->mesh->faces[item->face], point));
        return least;
    }
    const FaceNode *children[] = {node + 1, &tree->nodes[node->second]};
    double squares[] = {box_square(&children[0]->box, point), box_square(&children[1]->box, point)};
    int nearer = squares[1] < squares[0] ? 1 : 0;
    if (squares[nearer] < least)
        least = nearest_square(tree, children[nearer], point, least);
    if (squares[1 - nearer] < least)
        least = nearest_square(tree, children[1 - nearer], point, least);
    return least;
}

double face_tree_distance(const FaceTree *tree, Vec3 point) {
    return sqrt(nearest_square(tree, tree->nodes, point, INFINITY));
}
