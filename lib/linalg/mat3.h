// 3 by 3 matrices and rotations. None of this needs BLAS.
#pragma once

#include "base/random.h"
#include "linalg/vec3.h"

typedef struct {
    double at[3][3]; // row, column
} Mat3;

#define MAT3_IDENTITY ((Mat3){{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}})

static inline Vec3 mat3_apply(Mat3 m, Vec3 v) {
    return (Vec3){m.at[0][0] * v.x + m.at[0][1] * v.y + m.at[0][2] * v.z,
                  m.at[1][0] * v.x + m.at[1][1] * v.y + m.at[1][2] * v.z,
                  m.at[2][0] * v.x + m.at[2][1] * v.y + m.at[2][2] * v.z};
}

static inline Vec3 mat3_column(Mat3 m, int column) {
    return (Vec3){m.at[0][column], m.at[1][column], m.at[2][column]};
}

Mat3 mat3_from_columns(Vec3 a, Vec3 b, Vec3 c);
Mat3 mat3_transpose(Mat3 m);
Mat3 mat3_multiply(Mat3 a, Mat3 b);
double mat3_det(Mat3 m);
// Not finite if m is singular.
Mat3 mat3_inverse(Mat3 m);

// Descending eigenvalues of a symmetric matrix. Returns a rotation whose columns are the vectors.
Mat3 mat3_eigen(Mat3 symmetric, double values[3]);

// The signed decomposition m = left diag(values) right^T of Proposition 4.6. Both factors are
// rotations, values[0] >= values[1] >= |values[2]|, and values[2] has the sign of det m.
typedef struct {
    Mat3 left, right;
    double values[3];
} Svd3;

Svd3 svd3_signed(Mat3 m);

// Kabsch's rotation R, which maximizes tr(R^T m) to the sum of the signed singular values.
Mat3 svd3_kabsch(Mat3 m);

// The rotation of the quaternion w + v, which need not be a unit.
Mat3 mat3_from_quaternion(double w, Vec3 v);
// Uniform on SO(3).
Mat3 mat3_random_rotation(Random *random);

// Adds weight a b^T.
static inline void mat3_add_outer(Mat3 *sum, double weight, Vec3 a, Vec3 b) {
#pragma GCC unroll 3
    for (int i = 0; i < 3; i++) {
        double scaled = weight * vec3_at(a, i);
        sum->at[i][0] += scaled * b.x;
        sum->at[i][1] += scaled * b.y;
        sum->at[i][2] += scaled * b.z;
    }
}
