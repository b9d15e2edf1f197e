#include "linalg/svd3.h"

#include <float.h>
#include <stdbool.h>

enum { MAX_SWEEPS = 30 };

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
        double cotangent = (qq - pp) / (2 * pq);
        double tangent =
            copysign(1, cotangent) / (fabs(cotangent) + sqrt(1 + cotangent * cotangent));
        double cosine = 1 / sqrt(1 + tangent * tangent);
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
    for (int sweep = 0; turned && sweep < MAX_SWEEPS; sweep++) {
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
