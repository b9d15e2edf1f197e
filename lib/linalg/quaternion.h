// Rotations as unit quaternions, which compose and compare cheaply. q and -q are the same rotation.
#pragma once

#include "linalg/mat3.h"

typedef struct {
    double w;
    Vec3 v;
} Quaternion;

static inline Quaternion quaternion_unit(Quaternion q) {
    double length = sqrt(q.w * q.w + vec3_dot(q.v, q.v));
    return (Quaternion){q.w / length, vec3_scale(q.v, 1 / length)};
}

static inline Quaternion quaternion_inverse(Quaternion q) {
    return (Quaternion){q.w, vec3_scale(q.v, -1)};
}

// The rotation q, and then p.
static inline Quaternion quaternion_multiply(Quaternion p, Quaternion q) {
    Vec3 v = vec3_add_scaled(vec3_add_scaled(vec3_cross(p.v, q.v), p.w, q.v), q.w, p.v);
    return (Quaternion){p.w * q.w - vec3_dot(p.v, q.v), v};
}

// The cosine of half the angle between two rotations.
static inline double quaternion_closeness(Quaternion p, Quaternion q) {
    return fabs(p.w * q.w + vec3_dot(p.v, q.v));
}

static inline Mat3 quaternion_matrix(Quaternion q) {
    return mat3_from_quaternion(q.w, q.v);
}

// 4 q q^T is linear in the matrix. Its row with the largest diagonal entry gives q best.
static inline Quaternion quaternion_from_matrix(Mat3 rotation) {
    double(*m)[3] = rotation.at, trace = m[0][0] + m[1][1] + m[2][2];
    double wx = m[2][1] - m[1][2], wy = m[0][2] - m[2][0], wz = m[1][0] - m[0][1];
    double xy = m[0][1] + m[1][0], xz = m[0][2] + m[2][0], yz = m[1][2] + m[2][1];
    const double rows[4][4] = {{1 + trace, wx, wy, wz},
                               {wx, 1 + 2 * m[0][0] - trace, xy, xz},
                               {wy, xy, 1 + 2 * m[1][1] - trace, yz},
                               {wz, xz, yz, 1 + 2 * m[2][2] - trace}};
    int best = 0;
    for (int k = 1; k < 4; k++)
        if (rows[k][k] > rows[best][best])
            best = k;
    const double *row = rows[best];
    return quaternion_unit((Quaternion){row[0], {row[1], row[2], row[3]}});
}
