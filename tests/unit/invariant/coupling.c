#include "form/real_double.h"

#include "form/generic/substitution.h"
#include "invariant/tuple.h"
#include "support/random_shapes.h"

#include <stdlib.h>

// The products [x, y]_j for all j are the parts of the tensor product in an orthonormal basis.
TEST(products_keep_the_norm_and_turn_with_their_factors_up_to_the_highest_degree) {
    Random random = {1};
    Coef coef = random_coef(MODEL_RADIAL, MAX_DEGREE, &random, pool, err);
    Coef turned = in_random_pose(&coef, &random, pool, err);
    Couplings couplings;
    CHECK(couplings_init(&couplings, MAX_DEGREE, DBL_MANT_DIG, pool, err));
    const int pairs[][2] = {{1, 2}, {3, 100}, {30, 31}, {63, 65}, {100, 28}, {127, 128}};
    for (int i = 0; i < 6; i++) {
        int a = pairs[i][0], b = pairs[i][1];
        Band x = band_in(coef_band(&coef, 0, a), a), y = band_in(coef_band(&coef, 0, b), b);
        Real storage[MAX_BAND_SIZE], total = 0;
        for (int j = abs(a - b); j <= a + b && j <= MAX_DEGREE; j++) {
            Band product = band_in(storage, j);
            couple(&couplings, x, y, product);
            total += band_dot(product, product);
            Real invariant = band_dot(product, band_in(coef_band(&coef, 0, j), j));
            couple(&couplings, band_in(coef_band(&turned, 0, a), a),
                   band_in(coef_band(&turned, 0, b), b), product);
            CHECK_NEAR(band_dot(product, band_in(coef_band(&turned, 0, j), j)), invariant, 1e-13);
        }
        if (a + b <= MAX_DEGREE)
            CHECK_NEAR(total, band_dot(x, x) * band_dot(y, y), 1e-13);
    }
}

TEST(substitution_is_the_rotation_of_coefficients_at_degree_100) {
    Random random = {2};
    Coef coef = random_coef(MODEL_RADIAL, 100, &random, pool, err),
         expected = copy_of(&coef, 100, pool, err);
    Mat3 rotation = mat3_random_rotation(&random);
    CHECK(coef_rotate(&expected, rotation, rotation, err));
    Matrix frame;
    for (int i = 0; i < 9; i++)
        frame.row[i / 3].at[i % 3] = rotation.at[i / 3][i % 3];
    Band bands[100];
    for (int l = 1; l <= 100; l++)
        bands[l - 1] = band_in(coef_band(&coef, 0, l), l);
    CHECK(rotate_bands(bands, 100, &frame, DBL_MANT_DIG, err));
    for (int i = 0; i < coef_size(&coef); i++)
        CHECK_NEAR(coef.values[i], expected.values[i], 1e-13);
}
