#include "volume/outlines.h"

#include "base/random.h"
#include "support/check.h"

static Net lump_net(Pool *pool, Error *err) {
    static Run runs[] = {{0, 0, 0, 5}, {1, 1, 0, 3}, {2, 2, 0, 1}, {1, 0, 1, 2}, {1, 1, 1, 1}};
    Grid grid = {.axes = MAT3_IDENTITY};
    Mask mask;
    Net net;
    CHECK(mask_from_region(&mask, &(Region){runs, sizeof runs / sizeof *runs}, &grid, pool, err));
    CHECK(net_from_mask(&net, &mask, pool, err));
    return net;
}

TEST(the_gradient_is_that_of_the_terms_one_by_one) {
    Random random = {1};
    Net net = lump_net(pool, err);
    Outlines outlines;
    float *gradient = POOL_NEW(pool, float, 2 * net.count);
    double *expected = POOL_NEW(pool, double, net.count);
    CHECK(gradient && expected && outlines_init(&outlines, &net, pool, err));
    for (int i = 0; i < net.count; i++)
        net.offsets[i] = (float)random_normal(&random);
    for (int k = 0; k < 2 * net.count; k++) {
        int place = outlines.places[k];
        const int *three = outlines.crossing + place - 1, *next = net.crossings[k / 2].next + k % 2;
        CHECK(three[1] == k / 2);
        CHECK((three[0] == next[0] && three[2] == next[2]) ||
              (three[0] == next[2] && three[2] == next[0]));
        float *weights[] = {outlines.weight_before, outlines.weight_own, outlines.weight_after};
        double value = outlines.constant[place] = (float)random_normal(&random);
        for (int i = 0; i < 3; i++) {
            weights[i][place] = (float)random_normal(&random);
            value += weights[i][place] * net.offsets[three[i]];
        }
        for (int i = 0; i < 3; i++)
            expected[three[i]] += weights[i][place] * value;
    }
    outlines_add_gradient(ISA_PLAIN, &outlines, net.offsets, gradient);
    outlines_add_gradient(isa_best(), &outlines, net.offsets, gradient + net.count);
    for (int i = 0; i < net.count; i++) {
        CHECK_NEAR(gradient[i], expected[i], 1e-4);
        CHECK(gradient[net.count + i] == gradient[i]);
    }
}
