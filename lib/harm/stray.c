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

// Six vertices to the shortest wave, as recon_level gives, but coarser at low degrees.
static int level_for(int degree) {
    return degree <= 6 ? 3 : degree <= 16 ? 4 : recon_level(degree);
}

// Flat faces with sides h lose l (l + 1) h^2 / 16 of band l on average, so that is added first.
static bool rebuild(Mesh *rebuilt, const Coef *coef, Vec3 center, Pool *pool, Error *err) {
    int level = level_for(coef->degree);
    double side_square = 16 * PI / (sqrt(3) * (20 << 2 * level));
    Coef raised;
    if (!coef_copy(&raised, coef, coef->degree, pool, err))
        return false;
    for (int channel = 0; channel < coef->model->channels; channel++)
        for (int l = 1; l <= coef->degree; l++)
            for (int m = 0; m <= 2 * l; m++)
                coef_band(&raised, channel, l)[m] *= 1 + l * (l + 1) * side_square / 16;
    return recon_mesh(rebuilt, &raised, center, level, pool, err);
}

bool stray_measure(Stray *stray, const Mesh *surface, const Coef *coef, Vec3 center, Error *err) {
    SCOPED_POOL(scratch);
    Mesh rebuilt;
    Random random = {DEFAULT_SEED};
    Vec3 on_true[PROBES], on_rebuilt[PROBES];
    if (!rebuild(&rebuilt, coef, center, scratch, err))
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
