#include "linalg/mat3.h"
#include "support/check.h"

static Mat3 compose(Mat3 left, const double values[3], Mat3 right) {
    Mat3 diagonal = {{{values[0], 0, 0}, {0, values[1], 0}, {0, 0, values[2]}}};
    return mat3_multiply(left, mat3_multiply(diagonal, mat3_transpose(right)));
}

static void check_same(Mat3 a, Mat3 b, double tolerance) {
    for (int i = 0; i < 9; i++)
        CHECK_NEAR(a.at[i / 3][i % 3], b.at[i / 3][i % 3], tolerance);
}

static void check_rotation(Mat3 m) {
    check_same(mat3_multiply(m, mat3_transpose(m)), MAT3_IDENTITY, 4e-15);
    CHECK(mat3_det(m) > 0);
}

TEST(signed_values_and_rotations_at_every_rank) {
    const double cases[][3] = {{3, 2, 1},  {3, 2, -1},        {1, 1, 1},          {1, 1, -1},
                               {2, 1, 0},  {1, 0, 0},         {0, 0, 0},          {1, 1e-9, -1e-12},
                               {2, 1, -1}, {2e200, 1e200, 0}, {2e-200, 1e-200, 0}};
    Random random = {1};
    for (int trial = 0; trial < 1100; trial++) {
        const double *values = cases[trial % 11];
        Mat3 left = trial < 11 ? MAT3_IDENTITY : mat3_random_rotation(&random);
        Mat3 m = compose(left, values, trial < 22 ? MAT3_IDENTITY : mat3_random_rotation(&random));
        Svd3 svd = svd3_signed(m);
        double tolerance = 4e-15 * values[0];
        for (int k = 0; k < 3; k++)
            CHECK_NEAR(svd.values[k], values[k], tolerance);
        check_rotation(svd.left);
        check_rotation(svd.right);
        check_same(compose(svd.left, svd.values, svd.right), m, tolerance);
        Mat3 product = mat3_multiply(mat3_transpose(svd3_kabsch(m)), m);
        CHECK_NEAR(product.at[0][0] + product.at[1][1] + product.at[2][2],
                   values[0] + values[1] + values[2], 2 * tolerance);
    }
}
