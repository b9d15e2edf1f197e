#include "form/forms.h"
#include "support/random_shapes.h"

TEST(axes_turn_with_their_band_up_to_degree_100) {
    Random random = {1};
    Coef coef = random_coef(MODEL_RADIAL, 100, &random, pool, err),
         turned = copy_of(&coef, 100, pool, err);
    Mat3 rotation = mat3_random_rotation(&random);
    CHECK(coef_rotate(&turned, rotation, rotation, err));
    for (int l = 1; l <= 100; l += l < 12 ? 1 : 11) {
        Vec3 before[100], after[100];
        CHECK(maxwell_axes(coef_band(&coef, 0, l), l, before) &&
              maxwell_axes(coef_band(&turned, 0, l), l, after));
        for (int i = 0; i < l; i++) {
            double nearest = 1;
            for (int k = 0; k < l; k++)
                nearest =
                    fmin(nearest, vec3_norm(vec3_cross(mat3_apply(rotation, before[i]), after[k])));
            CHECK_NEAR(nearest, 0, 1e-11);
        }
    }
}

TEST(a_zonal_band_has_one_axis_and_a_zero_band_none) {
    double band[9] = {0};
    Vec3 axes[4];
    CHECK(!maxwell_axes(band, 4, axes));
    band[4] = -1e-200;
    CHECK(maxwell_axes(band, 4, axes));
    for (int i = 0; i < 4; i++)
        CHECK(axes[i].z == 1);
}
