#include "mesh/intersect.h"

#include "mesh/face_tree.h"

// An edge pierces a plane only if both ends clear it by this share of the mesh's reach from the
// origin. It is above the rounding of files in single precision.
#define CLEARANCE 2e-7

typedef struct {
    FaceTree tree;
    double clearance;
    bool *crossing;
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

static void compare(Search *search, const FaceNode *a, const FaceNode *b) {
    if (!boxes_meet(&a->box, &b->box))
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

bool mesh_count_crossing_faces(const Mesh *mesh, int *count, int *first, Error *err) {
    SCOPED_POOL(scratch);
    Search search = {.crossing = POOL_NEW(scratch, bool, mesh->face_count)};
    if (!search.crossing)
        return out_of_memory(err);
    if (!face_tree_init(&search.tree, mesh, scratch, err))
        return false;
    for (int v = 0; v < mesh->vertex_count; v++)
        search.clearance = fmax(search.clearance, CLEARANCE * vec3_norm(mesh->points[v]));
    compare(&search, search.tree.nodes, search.tree.nodes);
    *count = 0;
    for (int f = mesh->face_count - 1; f >= 0; f--)
        if (search.crossing[f]) {
            *first = f;
            ++*count;
        }
    return true;
}
