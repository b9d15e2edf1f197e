#include "linalg/mat3.h"

#include <float.h>
#include <stdbool.h>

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

// Of the smaller angle that makes the symmetric matrix (pp, pq; pq, qq) diagonal.
static double jacobi_tangent(double pp, double qq, double pq) {
    double ratio = (qq - pp) / (2 * pq);
    return copysign(1, ratio) / (fabs(ratio) + sqrt(1 + ratio * ratio));
}

// The rotation in the plane p, q that clears that entry of a symmetric matrix.
static Mat3 jacobi_rotation(Mat3 m, int p, int q) {
    double tangent = jacobi_tangent(m.at[p][p], m.at[q][q], m.at[p][q]);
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

// The columns of m right, and those of right, which one-sided Jacobi turns together.
typedef struct {
    Vec3 image[3], right[3];
} Columns;

static void turn_pair(Vec3 *p, Vec3 *q, double cosine, double sine) {
    Vec3 first = vec3_add_scaled(vec3_scale(*p, cosine), -sine, *q);
    *q = vec3_add_scaled(vec3_scale(*q, cosine), sine, *p);
    *p = first;
}

static void turn_columns(Columns *columns, int p, int q, double cosine, double sine) {
    turn_pair(&columns->image[p], &columns->image[q], cosine, sine);
    turn_pair(&columns->right[p], &columns->right[q], cosine, sine);
}

// Makes two columns orthogonal, the longer first. False if they were so already.
static bool orthogonalize(Columns *columns, int p, int q) {
    double pp = vec3_dot(columns->image[p], columns->image[p]);
    double qq = vec3_dot(columns->image[q], columns->image[q]);
    double pq = vec3_dot(columns->image[p], columns->image[q]);
    if (pq * pq > DBL_EPSILON * DBL_EPSILON * pp * qq) {
        double tangent = jacobi_tangent(pp, qq, pq), cosine = 1 / sqrt(1 + tangent * tangent);
        turn_columns(columns, p, q, cosine, cosine * tangent);
        return true;
    }
    if (pp < qq)
        turn_columns(columns, p, q, 0, 1);
    return pp < qq;
}

// The unit vector along the part of v that is orthogonal to the unit vector u; any, if it has none.
static Vec3 orthogonal_unit(Vec3 u, Vec3 v) {
    Vec3 normal = vec3_cross(u, v);
    if (vec3_norm(normal) < DBL_EPSILON * DBL_EPSILON)
        normal = vec3_cross(u, fabs(u.x) < 0.5 ? (Vec3){1, 0, 0} : (Vec3){0, 1, 0});
    return vec3_unit(vec3_cross(normal, u));
}

Svd3 svd3_signed(Mat3 m) {
    double size = 0;
    for (int i = 0; i < 9; i++)
        size = fmax(size, fabs(m.at[i / 3][i % 3]));
    if (!(size >= DBL_MIN))
        return (Svd3){MAT3_IDENTITY, MAT3_IDENTITY, {0, 0, 0}};

    Columns columns;
    for (int k = 0; k < 3; k++) {
        columns.image[k] = vec3_scale(mat3_column(m, k), 1 / size);
        columns.right[k] = mat3_column(MAT3_IDENTITY, k);
    }
    bool turned = true;
    for (int sweep = 0; turned && sweep < 30; sweep++) {
        turned = orthogonalize(&columns, 0, 1);
        turned |= orthogonalize(&columns, 0, 2);
        turned |= orthogonalize(&columns, 1, 2);
    }

    Vec3 left[3] = {vec3_unit(columns.image[0])};
    left[1] = orthogonal_unit(left[0], columns.image[1]);
    left[2] = vec3_cross(left[0], left[1]);
    Svd3 svd = {mat3_from_columns(left[0], left[1], left[2]),
                mat3_from_columns(columns.right[0], columns.right[1], columns.right[2]),
                {0}};
    for (int k = 0; k < 3; k++)
        svd.values[k] = size * vec3_dot(left[k], columns.image[k]);
    return svd;
}

Mat3 svd3_kabsch(Mat3 m) {
    Svd3 svd = svd3_signed(m);
    return mat3_multiply(svd.left, mat3_transpose(svd.right));
}
