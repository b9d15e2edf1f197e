#include "mesh/intersect.h"

#include "mesh/box.h"

// An edge pierces a plane only if both ends clear it by this share of the mesh's reach from the
// origin. It is above the rounding of files in single precision.
#define CLEARANCE 2e-7

// Below this depth a node is halved by count, so that no input can make the tree deep.
enum { LEAF_SIZE = 8, MAX_SPATIAL_DEPTH = 64 };

typedef struct {
    Box box;
    int face;
} Item;

// A stretch of the items. Its first child follows it.
typedef struct {
    Box box;
    int begin, end;
    int second; // 0 for a leaf
} Node;

typedef struct {
    const Mesh *mesh;
    double clearance;
    Item *items;
    Node *nodes;
    int node_count;
    bool *crossing;
} Tree;

static double middle(const Box *box, int axis) {
    return (box->low[axis] + box->high[axis]) / 2;
}

// Moves the items in the lower half of the box to the front, and returns where the others begin.
static int partition(Item *items, int begin, int end, Box box) {
    int axis = box_longest_axis(box), split = begin;
    for (int i = begin; i < end; i++)
        if (middle(&items[i].box, axis) < middle(&box, axis)) {
            Item item = items[i];
            items[i] = items[split];
            items[split++] = item;
        }
    return split;
}

static int build(Tree *tree, int begin, int end, int depth) {
    int number = tree->node_count++;
    Node *node = &tree->nodes[number];
    Box middles = EMPTY_BOX;
    *node = (Node){EMPTY_BOX, begin, end, 0};
    for (int i = begin; i < end; i++) {
        const Box *box = &tree->items[i].box;
        node->box = box_union(node->box, *box);
        middles = box_with_point(middles, (Vec3){middle(box, 0), middle(box, 1), middle(box, 2)});
    }
    if (end - begin <= LEAF_SIZE)
        return number;
    int split = depth < MAX_SPATIAL_DEPTH ? partition(tree->items, begin, end, middles) : begin;
    if (split == begin || split == end)
        split = (begin + end) / 2;
    build(tree, begin, split, depth + 1);
    node->second = build(tree, split, end, depth + 1);
    return number;
}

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

static bool pierces(const Tree *tree, Face face, Face target) {
    const Vec3 *points = tree->mesh->points;
    Vec3 normal = face_normal(points, target);
    double margin = tree->clearance * vec3_norm(normal);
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

static void compare_leaves(Tree *tree, const Node *a, const Node *b) {
    for (int i = a->begin; i < a->end; i++)
        for (int j = a == b ? i + 1 : b->begin; j < b->end; j++) {
            if (!boxes_meet(&tree->items[i].box, &tree->items[j].box))
                continue;
            int f = tree->items[i].face, g = tree->items[j].face;
            Face first = tree->mesh->faces[f], second = tree->mesh->faces[g];
            if (pierces(tree, first, second) || pierces(tree, second, first))
                tree->crossing[f] = tree->crossing[g] = true;
        }
}

static void compare(Tree *tree, const Node *a, const Node *b) {
    if (!boxes_meet(&a->box, &b->box))
        return;
    if (!a->second && !b->second) {
        compare_leaves(tree, a, b);
    } else if (a == b) {
        compare(tree, a + 1, a + 1);
        compare(tree, a + 1, &tree->nodes[a->second]);
        compare(tree, &tree->nodes[a->second], &tree->nodes[a->second]);
    } else if (a->end - a->begin < b->end - b->begin) {
        compare(tree, b, a);
    } else {
        compare(tree, a + 1, b);
        compare(tree, &tree->nodes[a->second], b);
    }
}

bool mesh_count_crossing_faces(const Mesh *mesh, int *count, int *first, Error *err) {
    SCOPED_POOL(scratch);
    Tree tree = {mesh, .items = POOL_RAW(scratch, Item, mesh->face_count),
                 .nodes = POOL_RAW(scratch, Node, 2 * mesh->face_count + 1),
                 .crossing = POOL_NEW(scratch, bool, mesh->face_count)};
    if (!tree.items || !tree.nodes || !tree.crossing)
        return out_of_memory(err);
    for (int v = 0; v < mesh->vertex_count; v++)
        tree.clearance = fmax(tree.clearance, CLEARANCE * vec3_norm(mesh->points[v]));
    for (int f = 0; f < mesh->face_count; f++) {
        tree.items[f] = (Item){EMPTY_BOX, f};
        for (int k = 0; k < 3; k++)
            tree.items[f].box =
                box_with_point(tree.items[f].box, mesh->points[mesh->faces[f].corner[k]]);
    }
    build(&tree, 0, mesh->face_count, 0);
    compare(&tree, tree.nodes, tree.nodes);
    *count = 0;
    for (int f = mesh->face_count - 1; f >= 0; f--)
        if (tree.crossing[f]) {
            *first = f;
            ++*count;
        }
    return true;
}
