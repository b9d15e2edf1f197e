#include "volume/euler.h"

#include "support/check.h"

enum { SIDE = 5, VOXELS = SIDE * SIDE * SIDE };

static int euler_number(Block block) {
    uint8_t voxels[VOXELS] = {0};
    Mask mask = {{SIDE, SIDE, SIDE}, {1, SIDE, SIDE * SIDE}, .count = VOXELS, .voxels = voxels};
    for (int k = 0; k < BLOCK_VOXELS; k++)
        voxels[1 + k % 3 + SIDE * (1 + k / 3 % 3) + SIDE * SIDE * (1 + k / 9)] = block >> k & 1;
    return mask_euler_number(&mask, 1);
}

TEST(pieces_and_cavities_add_and_handles_take_away) {
    const Block ring = 0757, two_on_an_edge = 021, hexagon = 013032;
    CHECK(euler_number(BLOCK_26 | BLOCK_CENTRE) == 1);
    CHECK(euler_number(BLOCK_26) == 2);
    CHECK(euler_number(ring) == 0);
    CHECK(euler_number(two_on_an_edge) == 2);
    CHECK(euler_number(hexagon) == 1);
}

TEST(a_simple_point_does_not_change_it) {
    Random random = {DEFAULT_SEED};
    int simple = 0;
    for (int trial = trial_count(20000); trial > 0; trial--) {
        Block block = 0;
        double density = random_uniform(&random);
        for (int k = 0; k < BLOCK_VOXELS; k++)
            block |= (Block)(random_uniform(&random) < density) << k;
        if (!block_centre_is_simple(block))
            continue;
        simple++;
        CHECK(euler_number(block) == euler_number(block ^ BLOCK_CENTRE));
    }
    CHECK(simple > 0);
}
