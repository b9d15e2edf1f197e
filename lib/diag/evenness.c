#include "diag/evenness.h"

#include "mesh/scatter.h"
#include "sphere/distortion.h"

// The patches are the cells of random sites, and their areas are measured by probes. With this many
// for each patch, chance adds about 0.003 to the unevenness.
enum { PATCHES = 100, PROBES = 400 * PATCHES };

static int nearest_site(const Vec3 *sites, Vec3 point) {
    int nearest = 0;
    double least = INFINITY;
    for (int i = 0; i < PATCHES; i++) {
        Vec3 offset = vec3_sub(sites[i], point);
        if (vec3_dot(offset, offset) < least) {
            least = vec3_dot(offset, offset);
            nearest = i;
        }
    }
    return nearest;
}

bool samples_evenness(Evenness *evenness, const Samples *samples, const Mesh *mesh, Error *err) {
    SCOPED_POOL(scratch);
    Vec3 sites[PATCHES], *probes = POOL_RAW(scratch, Vec3, PROBES);
    if (!probes)
        return out_of_memory(err);
    Random random = {DEFAULT_SEED};
    mesh_scatter(sites, PATCHES, mesh, &random);
    mesh_scatter(probes, PROBES, mesh, &random);
    Patch patches[PATCHES] = {0};
    double weights[PATCHES] = {0};
    for (int i = 0; i < PROBES; i++)
        patches[nearest_site(sites, probes[i])].share += 1.0 / PROBES;
    for (int i = 0; i < samples->count; i++)
        weights[nearest_site(sites, samples->points[i])] += samples->weights[i];
    evenness->unevenness = 0;
    for (int i = 0; i < PATCHES; i++) {
        evenness->unevenness += fabs(weights[i] - patches[i].share) / 2;
        patches[i].density = patches[i].share > 0 ? weights[i] / patches[i].share : 0;
    }
    evenness->coverage = patches_coverage(patches, PATCHES);
    return true;
}
