#include "linalg/mat3.h"

Mat3 mat3_from_columns(Vec3 a, Vec3 b, Vec3 c) {
    return (Mat3){{{a.x, b.x, c.x}, {a.y, b.y, c.y}, {a.z, b.z, c.z}}};
}

Mat3 mat3_transpose(Mat3 m) {
    Mat3 result;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            result.at[i][j] = m.at[j][i];
    return result;
}

Mat3 mat3_multiply(Mat3 a, Mat3 b) {
    return mat3_from_columns(mat3_apply(a, mat3_column(b, 0)), mat3_apply(a, mat3_column(b, 1)),
                             mat3_apply(a, mat3_column(b, 2)));
}

double mat3_det(Mat3 m) {
    return vec3_dot(mat3_column(m, 0), vec3_cross(mat3_column(m, 1), mat3_column(m, 2)));
}

Mat3 mat3_inverse(Mat3 m) {
    Vec3 rows[3];
    double reciprocal = 1 / mat3_det(m);
    for (int i = 0; i < 3; i++)
        rows[i] = vec3_scale(vec3_cross(mat3_column(m, (i + 1) % 3), mat3_column(m, (i + 2) % 3)),
                             reciprocal);
    return mat3_transpose(mat3_from_columns(rows[0], rows[1], rows[2]));
}

// The rotation in the plane p, q that clears that entry of a symmetric matrix.
static Mat3 jacobi_rotation(Mat3 m, int p, int q) {
    double ratio = (m.at[q][q] - m.at[p][p]) / (2 * m.at[p][q]);
    double tangent = copysign(1, ratio) / (fabs(ratio) + sqrt(1 + ratio * ratio));
    Mat3 turn = MAT3_IDENTITY;
    turn.at[p][p] = turn.at[q][q] = 1 / sqrt(1 + tangent * tangent);
    turn.at[p][q] = tangent * turn.at[p][p];
    turn.at[q][p] = -turn.at[p][q];
    return turn;
}

Mat3 mat3_eigen(Mat3 symmetric, double values[3]) {
    Mat3 m = symmetric, vectors = MAT3_IDENTITY;
    for (int step = 0; step < 24; step++) { // convergence is quadratic: five sweeps suffice
        int p = step % 3, q = (step + 1) % 3;
        if (fabs(m.at[p][q]) <= 1e-18 * (fabs(m.at[p][p]) + fabs(m.at[q][q])))
            continue;
        Mat3 turn = jacobi_rotation(m, p, q);
        m = mat3_multiply(mat3_transpose(turn), mat3_multiply(m, turn));
        m.at[p][q] = m.at[q][p] = 0;
        vectors = mat3_multiply(vectors, turn);
    }
    int first = 0;
    for (int i = 1; i < 3; i++)
        first = m.at[i][i] > m.at[first][first] ? i : first;
    int second = (first + 1) % 3, other = (first + 2) % 3;
    second = m.at[other][other] > m.at[second][second] ? other : second;
    int third = 3 - first - second;
    values[0] = m.at[first][first];
    values[1] = m.at[second][second];
    values[2] = m.at[third][third];
    Vec3 a = mat3_column(vectors, first), b = mat3_column(vectors, second);
    return mat3_from_columns(a, b, vec3_cross(a, b));
}

Mat3 mat3_from_quaternion(double w, Vec3 v) {
    double s = 2 / (w * w + vec3_dot(v, v)), x = v.x, y = v.y, z = v.z;
    return (Mat3){{{1 - s * (y * y + z * z), s * (x * y - w * z), s * (x * z + w * y)},
                   {s * (x * y + w * z), 1 - s * (x * x + z * z), s * (y * z - w * x)},
                   {s * (x * z - w * y), s * (y * z + w * x), 1 - s * (x * x + y * y)}}};
}

Mat3 mat3_random_rotation(Random *random) {
    double parts[4];
    for (int i = 0; i < 4; i++)
        parts[i] = random_normal(random);
    return mat3_from_quaternion(parts[0], (Vec3){parts[1], parts[2], parts[3]});
}
