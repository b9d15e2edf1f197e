#include "sphere/stretch.h"

// A loop over faces is vectorized only if no loop is left inside it.
#define UNROLLED _Pragma("GCC unroll 3")

typedef struct {
    Vec3 corner[3];
    Vec3 column[2]; // of J
    double i, d;
} Image;

KERNEL_INLINE Image image_of(const RestFace *rest, Vec3 a, Vec3 b, Vec3 c) {
    Vec3 u = vec3_sub(b, a), v = vec3_sub(c, a);
    Vec3 x = vec3_scale(u, rest->slope[1][0]);
    Vec3 y = vec3_add_scaled(vec3_scale(u, rest->slope[1][1]), rest->slope[2][1], v);
    return (Image){
        {a, b, c}, {x, y}, vec3_dot(x, x) + vec3_dot(y, y), vec3_dot(a, vec3_cross(x, y))};
}

// 1 / chi, in a form that does not cancel.
KERNEL_INLINE double barrier(double d, double root, double epsilon) {
    return (d > 0 ? 2 : 2 * (root - d)) / (d > 0 ? d + root : epsilon * epsilon);
}

StretchValue stretch_value(const Stretch *stretch, const Vec3 *sphere, double epsilon,
                           double *energies) {
    StretchValue value = {0, INFINITY};
    for (int f = 0; f < stretch->mesh->face_count; f++) {
        const int *corner = stretch->mesh->faces[f].corner;
        const RestFace *rest = &stretch->rest[f];
        Image image = image_of(rest, sphere[corner[0]], sphere[corner[1]], sphere[corner[2]]);
        double d = image.d, root = sqrt(epsilon * epsilon + d * d);
        double energy = rest->area * (image.i + d * d + 1) * barrier(d, root, epsilon);
        if (energies)
            energies[f] = energy;
        value.energy += energy;
        value.least_ratio = d < value.least_ratio ? d : value.least_ratio;
    }
    if (isnan(value.energy))
        value.energy = INFINITY;
    return value;
}

// The derivatives of a face's energy by I and D. It is linear in I.
typedef struct {
    double i, d, id, dd;
} Partials;

KERNEL_INLINE Partials partials_of(const Image *image, double area, double epsilon) {
    double d = image->d, root = sqrt(epsilon * epsilon + d * d), per_root = 1 / root;
    double by_i = area * barrier(d, root, epsilon), value = (image->i + d * d + 1) * by_i;
    double by_d = 2 * d * by_i - value * per_root;
    double by_dd = 2 * by_i - (2 * d * by_i + by_d - value * d * per_root * per_root) * per_root;
    return (Partials){by_i, by_d, -by_i * per_root, by_dd};
}

// A number for each of the two moves of each corner.
typedef struct {
    double at[3][2];
} Moves;

typedef struct {
    Mat2 own[3], side[3];
} Hessian;

// Adds a b^T to the Hessian. The sum of all such terms must be symmetric.
KERNEL_INLINE void add_outer(Hessian *sum, const Moves *a, const Moves *b) {
    UNROLLED for (int k = 0; k < 3; k++) {
        UNROLLED for (int i = 0; i < 2; i++) {
            UNROLLED for (int j = 0; j < 2; j++) {
                sum->own[k].at[i][j] += a->at[k][i] * b->at[k][j];
                sum->side[k].at[i][j] += a->at[k][i] * b->at[(k + 1) % 3][j];
            }
        }
    }
}

// Adds (a b) form (a b)^T, for the symmetric form with these entries.
KERNEL_INLINE void add_form(Hessian *sum, const Moves *a, const Moves *b, double aa, double ab,
                            double bb) {
    Moves with_a, with_b;
    UNROLLED for (int k = 0; k < 3; k++) {
        UNROLLED for (int i = 0; i < 2; i++) {
            with_a.at[k][i] = aa * a->at[k][i] + ab * b->at[k][i];
            with_b.at[k][i] = ab * a->at[k][i] + bb * b->at[k][i];
        }
    }
    add_outer(sum, a, &with_a);
    add_outer(sum, b, &with_b);
}

// Scales to length 1, and returns the old length. Any direction will do for a zero.
KERNEL_INLINE double normalize2(double v[2]) {
    double length = sqrt(v[0] * v[0] + v[1] * v[1]), inverse = 1 / length;
    v[0] = length > 1e-100 ? v[0] * inverse : 1;
    v[1] = length > 1e-100 ? v[1] * inverse : 0;
    return length;
}

// Drops the negative eigenvalues of a symmetric 2 by 2 form.
KERNEL_INLINE void clamp_form(double *aa, double *ab, double *bb) {
    double axis[2] = {(*aa - *bb) / 2, *ab}, mean = (*aa + *bb) / 2, radius = normalize2(axis);
    double high = mean + radius > 0 ? mean + radius : 0, low = mean > radius ? mean - radius : 0;
    *aa = (high + low + (high - low) * axis[0]) / 2;
    *bb = (high + low - (high - low) * axis[0]) / 2;
    *ab = (high - low) * axis[1] / 2;
}

// Seen in the tangent plane of the face's middle, J is z -> a z + b conj(z), so that
// I = 2 |a|^2 + 2 |b|^2 and D = |a|^2 - |b|^2. The phases of a and of b are then eigenvectors of
// the Hessian, their moduli span the other two, and each negative eigenvalue can be dropped.
KERNEL_INLINE void add_positive_part(Hessian *sum, const RestFace *rest, const Image *image,
                                     const Tangents frame[3], Partials by, double weight) {
    Vec3 middle = vec3_add(image->corner[0], vec3_add(image->corner[1], image->corner[2]));
    Vec3 normal = vec3_unit(middle), east = vec3_unit(vec3_cross(frame[0].axis[1], normal));
    Vec3 north = vec3_cross(normal, east);
    double xx = vec3_dot(east, image->column[0]), xy = vec3_dot(east, image->column[1]);
    double yx = vec3_dot(north, image->column[0]), yy = vec3_dot(north, image->column[1]);
    double a[2] = {(xx + yy) / 2, (yx - xy) / 2}, b[2] = {(xx - yy) / 2, (yx + xy) / 2};
    double s = normalize2(a), t = normalize2(b);
    Moves grow, twist, shear, flip, rise[2];
    UNROLLED for (int k = 0; k < 3; k++) {
        double gx = rest->slope[k][0] / 2, gy = rest->slope[k][1] / 2;
        double ax = a[0] * gx - a[1] * gy, ay = a[0] * gy + a[1] * gx;
        double bx = b[0] * gx + b[1] * gy, b_y = b[1] * gx - b[0] * gy;
        UNROLLED for (int i = 0; i < 2; i++) {
            Vec3 axis = frame[k].axis[i];
            double x = vec3_dot(axis, east), y = vec3_dot(axis, north), z = vec3_dot(axis, normal);
            grow.at[k][i] = x * ax + y * ay;
            twist.at[k][i] = y * ax - x * ay;
            shear.at[k][i] = x * bx + y * b_y;
            flip.at[k][i] = y * bx - x * b_y;
            rise[0].at[k][i] = z * gx;
            rise[1].at[k][i] = z * gy;
        }
    }
    double twisting = 4 * by.i + 2 * by.d, flipping = 4 * by.i - 2 * by.d;
    double ss = twisting + s * s * (16 * by.id + 4 * by.dd), st = -4 * s * t * by.dd;
    double tt = flipping + t * t * (4 * by.dd - 16 * by.id);
    clamp_form(&ss, &st, &tt);
    add_form(sum, &grow, &shear, weight * ss, weight * st, weight * tt);
    add_form(sum, &twist, &flip, twisting > 0 ? weight * twisting : 0, 0,
             flipping > 0 ? weight * flipping : 0);
    add_form(sum, &rise[0], &rise[1], 8 * weight * by.i, 0, 8 * weight * by.i);
}

// Sets the gradient, and the Hessian as stretch_derivatives blends it but for the positive part.
KERNEL_INLINE void differentiate(Moves *gradient, Hessian *sum, const RestFace *rest,
                                 const Image *image, const Tangents frame[3], Partials by,
                                 double trust) {
    double per_area = 0.5 / rest->area;
    Moves of_i, of_d;
    UNROLLED for (int k = 0; k < 3; k++) {
        int next = (k + 1) % 3, last = (k + 2) % 3;
        const double *slope = rest->slope[k], *next_slope = rest->slope[next];
        Vec3 pull = vec3_add_scaled(vec3_scale(image->column[0], 2 * slope[0]), 2 * slope[1],
                                    image->column[1]);
        Vec3 push =
            vec3_cross(image->corner[next], vec3_sub(image->corner[last], image->corner[next]));
        double coupling = 2 * by.i * (slope[0] * next_slope[0] + slope[1] * next_slope[1]);
        UNROLLED for (int i = 0; i < 2; i++) {
            Vec3 axis = frame[k].axis[i];
            of_i.at[k][i] = vec3_dot(axis, pull);
            of_d.at[k][i] = vec3_dot(axis, push) * per_area;
            gradient->at[k][i] = by.i * of_i.at[k][i] + by.d * of_d.at[k][i];
            Vec3 row = vec3_add_scaled(vec3_scale(axis, trust * coupling), trust * by.d * per_area,
                                       vec3_cross(image->corner[last], axis));
            UNROLLED for (int j = 0; j < 2; j++) sum->side[k].at[i][j] =
                vec3_dot(row, frame[next].axis[j]);
        }
        // A vertex that moves along the sphere also sinks below its tangent plane.
        double sinking = -by.i * vec3_dot(pull, image->corner[k]) - by.d * image->d;
        double own = trust * 2 * by.i * (slope[0] * slope[0] + slope[1] * slope[1]) +
                     (sinking > 0 ? sinking : trust * sinking);
        sum->own[k] = (Mat2){{{own, 0}, {0, own}}};
    }
    add_form(sum, &of_i, &of_d, 0, trust * by.id, trust * by.dd);
}

// What a batch of faces needs, with the face as the last index so that each takes a lane.
typedef struct {
    double area[FACE_BATCH], slope[3][2][FACE_BATCH];
    double vector[3][3][3][FACE_BATCH]; // by corner: its image and its two tangents
} Gathered;

KERNEL_INLINE void gather(Gathered *to, int lane, const StretchState *state, int face) {
    const RestFace *rest = &state->stretch.rest[face];
    to->area[lane] = rest->area;
    UNROLLED for (int k = 0; k < 3; k++) {
        int vertex = state->stretch.mesh->faces[face].corner[k];
        UNROLLED for (int i = 0; i < 2; i++) to->slope[k][i][lane] = rest->slope[k][i];
        UNROLLED for (int axis = 0; axis < 3; axis++) {
            to->vector[k][0][axis][lane] = vec3_at(state->sphere[vertex], axis);
            to->vector[k][1][axis][lane] = vec3_at(state->tangents[vertex].axis[0], axis);
            to->vector[k][2][axis][lane] = vec3_at(state->tangents[vertex].axis[1], axis);
        }
    }
}

KERNEL_INLINE Vec3 vector_at(const Gathered *from, int corner, int which, int lane) {
    return (Vec3){from->vector[corner][which][0][lane], from->vector[corner][which][1][lane],
                  from->vector[corner][which][2][lane]};
}

KERNEL_INLINE void derive_lane(FaceDerivatives *restrict result, const Gathered *restrict from,
                               int lane, double epsilon, double trust, bool blend) {
    RestFace rest = {.area = from->area[lane]};
    Tangents frame[3];
    UNROLLED for (int k = 0; k < 3; k++) {
        UNROLLED for (int i = 0; i < 2; i++) {
            rest.slope[k][i] = from->slope[k][i][lane];
            frame[k].axis[i] = vector_at(from, k, 1 + i, lane);
        }
    }
    Image image = image_of(&rest, vector_at(from, 0, 0, lane), vector_at(from, 1, 0, lane),
                           vector_at(from, 2, 0, lane));
    Partials by = partials_of(&image, rest.area, epsilon);
    Moves gradient;
    Hessian sum;
    differentiate(&gradient, &sum, &rest, &image, frame, by, trust);
    if (blend)
        add_positive_part(&sum, &rest, &image, frame, by, 1 - trust);
    UNROLLED for (int k = 0; k < 3; k++) {
        UNROLLED for (int i = 0; i < 2; i++) {
            result->gradient[k][i][lane] = gradient.at[k][i];
            UNROLLED for (int j = 0; j < 2; j++) {
                result->own[k][i][j][lane] = sum.own[k].at[i][j];
                result->side[k][i][j][lane] = sum.side[k].at[i][j];
            }
        }
    }
}

KERNEL_INLINE void stretch_derivatives_body(FaceDerivatives *restrict result,
                                            const StretchState *state, int first, double trust) {
    Gathered faces;
    int last = state->stretch.mesh->face_count - 1;
    double epsilon = state->epsilon;
    for (int lane = 0; lane < FACE_BATCH; lane++)
        gather(&faces, lane, state, first + lane < last ? first + lane : last);
    if (trust < 1)
        for (int lane = 0; lane < FACE_BATCH; lane++)
            derive_lane(result, &faces, lane, epsilon, trust, true);
    else
        for (int lane = 0; lane < FACE_BATCH; lane++)
            derive_lane(result, &faces, lane, epsilon, 1, false);
}

DEFINE_KERNEL(stretch_derivatives,
              (FaceDerivatives * result, const StretchState *state, int first, double trust),
              (result, state, first, trust))
