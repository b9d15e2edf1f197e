#include "sphere/particles.h"

#include "mesh/halfedge.h"
#include "support/meshes.h"

enum { FACES = 20, EACH = 2000, COUNT = FACES * EACH };

// On the icosahedron, with a mass of 1 in each face at the start.
static void random_flow(FlowFace *faces, Random *random, Pool *pool, Error *err) {
    Mesh mesh = unit_ball(0, pool, err);
    const int *twin = halfedge_twins(&mesh, pool);
    CHECK(twin);
    for (int f = 0; f < FACES; f++)
        faces[f] = (FlowFace){.start = 1, .end = 1};
    for (int h = 0; h < 3 * FACES; h++) {
        FlowFace *face = &faces[h / 3];
        int side = (h + 2) % 3, other_side = (twin[h] + 2) % 3;
        face->entry[side] = 4 * (twin[h] / 3) + other_side;
        face->flux[side] =
            h < twin[h] ? 0.6 * random_uniform(random) - 0.3 : -faces[twin[h] / 3].flux[other_side];
        face->end -= face->flux[side];
    }
}

TEST(particles_carry_the_mass_and_do_so_alike_on_every_processor) {
    Random random = {1};
    FlowFace faces[FACES];
    random_flow(faces, &random, pool, err);
    FacePoint *plain = POOL_NEW(pool, FacePoint, 2 * COUNT);
    CHECK(plain);
    FacePoint *wide = plain + COUNT;
    for (int i = 0; i < COUNT; i++) {
        double reach = sqrt(random_uniform(&random)), turn = random_uniform(&random);
        plain[i] = wide[i] = (FacePoint){i / EACH, {1 - reach, reach * (1 - turn), reach * turn}};
    }
    particles_carry(ISA_PLAIN, faces, FACES, plain, COUNT);
    particles_carry(isa_best(), faces, FACES, wide, COUNT);
    double masses[FACES][3] = {0}; // shared among the corners
    for (int i = 0; i < COUNT; i++) {
        CHECK(plain[i].face == wide[i].face);
        for (int k = 0; k < 3; k++) {
            CHECK(plain[i].weight[k] == wide[i].weight[k] && plain[i].weight[k] > -1e-12);
            masses[plain[i].face][k] += plain[i].weight[k] / EACH;
        }
    }
    for (int f = 0; f < FACES; f++)
        for (int k = 0; k < 3; k++)
            CHECK_NEAR(masses[f][k], faces[f].end / 3, 0.03);
}
