#include "mesh/intersect.h"

#include "mesh/slender.h"

// An edge pierces a plane only if both ends clear it by this share of the mesh's reach from the
// origin. It is above the rounding of files in single precision.
#define CLEARANCE 2e-7
// Of that, the share which covers the rounding of doubles.
#define ROUNDING 1e-5

// A node is given closer bounds once its box has met this many others, as few do in an even mesh.
enum { MANY_MEETINGS = 64 };

typedef struct {
    FaceTree tree;
    size_t *meetings;       // of each node
    SlenderBounds **bounds; // of each node, or NULL
    const int *valences;
    Pool *pool;
    double clearance;
    bool *crossing, no_memory;
} Search;

static bool has_corner(Face face, int vertex) {
    return face.corner[0] == vertex || face.corner[1] == vertex || face.corner[2] == vertex;
}

static bool line_meets_face(const Vec3 *points, Vec3 from, Vec3 to, Face face) {
    int left = 0, right = 0;
    for (int k = 0; k < 3; k++) {
        Vec3 a = vec3_sub(points[face.corner[k]], from);
        Vec3 b = vec3_sub(points[face.corner[(k + 1) % 3]], from);
        double turn = vec3_dot(vec3_sub(to, from), vec3_cross(a, b));
        left += turn > 0;
        right += turn < 0;
    }
    return left == 0 || right == 0;
}

static bool pierces(const Search *search, Face face, Face target) {
    const Vec3 *points = search->tree.mesh->points;
    Vec3 normal = face_normal(points, target);
    double margin = search->clearance * vec3_norm(normal);
    int side[3];
    for (int k = 0; k < 3; k++) {
        double height =
            vec3_dot(normal, vec3_sub(points[face.corner[k]], points[target.corner[0]]));
        side[k] = has_corner(target, face.corner[k]) ? 0 : (height > margin) - (height < -margin);
    }
    for (int k = 0; k < 3; k++)
        if (side[k] * side[(k + 1) % 3] < 0 &&
            line_meets_face(points, points[face.corner[k]], points[face.corner[(k + 1) % 3]],
                            target))
            return true;
    return false;
}

static void compare_leaves(Search *search, const FaceNode *a, const FaceNode *b) {
    for (int i = a->begin; i < a->end; i++)
        for (int j = a == b ? i + 1 : b->begin; j < b->end; j++) {
            if (!boxes_meet(&search->tree.items[i].box, &search->tree.items[j].box))
                continue;
            int f = search->tree.items[i].face, g = search->tree.items[j].face;
            Face first = search->tree.mesh->faces[f], second = search->tree.mesh->faces[g];
            if (pierces(search, first, second) || pierces(search, second, first))
                search->crossing[f] = search->crossing[g] = true;
        }
}

static const SlenderBounds *bounds_of(Search *search, const FaceNode *node) {
    SlenderBounds **bounds = &search->bounds[node - search->tree.nodes];
    if (*bounds)
        return *bounds;
    *bounds = POOL_RAW(search->pool, SlenderBounds, 1);
    if (*bounds)
        **bounds = slender_bounds(&search->tree, node, search->valences);
    search->no_memory |= !*bounds;
    return *bounds;
}

static bool may_cross(Search *search, const FaceNode *a, const FaceNode *b) {
    if (!boxes_meet(&a->box, &b->box))
        return false;
    size_t first = search->meetings[a - search->tree.nodes]++;
    size_t second = search->meetings[b - search->tree.nodes]++;
    if (first < MANY_MEETINGS && second < MANY_MEETINGS)
        return true;
    const SlenderBounds *one = bounds_of(search, a), *other = bounds_of(search, b);
    return one && other && slender_may_cross(one, other, ROUNDING * search->clearance);
}

static void compare(Search *search, const FaceNode *a, const FaceNode *b) {
    if (!may_cross(search, a, b))
        return;
    if (!a->second && !b->second) {
        compare_leaves(search, a, b);
    } else if (a == b) {
        compare(search, a + 1, a + 1);
        compare(search, a + 1, &search->tree.nodes[a->second]);
        compare(search, &search->tree.nodes[a->second], &search->tree.nodes[a->second]);
    } else if (a->end - a->begin < b->end - b->begin) {
        compare(search, b, a);
    } else {
        compare(search, a + 1, b);
        compare(search, &search->tree.nodes[a->second], b);
    }
}

static int *count_valences(const Mesh *mesh, Pool *pool) {
    int *valences = POOL_NEW(pool, int, mesh->vertex_count);
    for (int f = 0; valences && f < mesh->face_count; f++)
        for (int k = 0; k < 3; k++)
            valences[mesh->faces[f].corner[k]]++;
    return valences;
}

bool mesh_count_crossing_faces(const Mesh *mesh, int *count, int *first, Error *err) {
    SCOPED_POOL(scratch);
    Search search = {.pool = scratch};
    if (!face_tree_init(&search.tree, mesh, scratch, err))
        return false;
    search.meetings = POOL_NEW(scratch, size_t, search.tree.node_count);
    search.bounds = POOL_NEW(scratch, SlenderBounds *, search.tree.node_count);
    search.valences = count_valences(mesh, scratch);
    search.crossing = POOL_NEW(scratch, bool, mesh->face_count);
    if (!search.meetings || !search.bounds || !search.valences || !search.crossing)
        return out_of_memory(err);
    for (int v = 0; v < mesh->vertex_count; v++)
        search.clearance = fmax(search.clearance, CLEARANCE * vec3_norm(mesh->points[v]));
    compare(&search, search.tree.nodes, search.tree.nodes);
    if (search.no_memory)
        return out_of_memory(err);
    *count = 0;
    for (int f = mesh->face_count - 1; f >= 0; f--)
        if (search.crossing[f]) {
            *first = f;
            ++*count;
        }
    return true;
}
