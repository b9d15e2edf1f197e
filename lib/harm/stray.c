#include "harm/stray.h"

#include "harm/recon.h"
#include "mesh/face_tree.h"
#include "mesh/scatter.h"

// Of each surface. They give a distance to about a tenth.
enum { PROBES = 500 };

static bool mean_square_distance(double *square, const Vec3 *probes, const Mesh *to, Error *err) {
    SCOPED_POOL(scratch);
    FaceTree tree;
    if (!face_tree_init(&tree, to, scratch, err))
        return false;
    *square = 0;
    for (int i = 0; i < PROBES; i++)
        *square += pow(face_tree_distance(&tree, probes[i]), 2) / PROBES;
    return true;
}

static double variance(const Vec3 *probes) {
    Vec3 mean = {0};
    for (int i = 0; i < PROBES; i++)
        mean = vec3_add_scaled(mean, 1.0 / PROBES, probes[i]);
    double square = 0;
    for (int i = 0; i < PROBES; i++)
        square += pow(vec3_distance(probes[i], mean), 2) / PROBES;
    return square;
}

// Six vertices to the shortest wave, as recon_level gives, but coarser at a low degree.
static int level_for(int degree) {
    return degree <= 16 ? 4 : recon_level(degree);
}

bool stray_measure(Stray *stray, const Mesh *surface, const Coef *coef, Vec3 center, Error *err) {
    SCOPED_POOL(scratch);
    Mesh rebuilt;
    Random random = {DEFAULT_SEED};
    Vec3 on_true[PROBES], on_rebuilt[PROBES];
    if (!recon_mesh(&rebuilt, coef, center, level_for(coef->degree), scratch, err))
        return false;
    mesh_scatter(on_true, PROBES, surface, &random);
    mesh_scatter(on_rebuilt, PROBES, &rebuilt, &random);
    double missed, added;
    if (!mean_square_distance(&missed, on_true, &rebuilt, err) ||
        !mean_square_distance(&added, on_rebuilt, surface, err))
        return false;
    double spread = variance(on_true);
    *stray = (Stray){sqrt(missed / spread), sqrt(added / spread)};
    return true;
}
