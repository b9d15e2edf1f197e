#include "stats/motion.h"

#include "harm/rotation.h"

static const Mat3 REFLECTION = {{{-1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

Vec3 motion_apply(Motion motion, Vec3 point) {
    if (motion.mirrored)
        point.x = -point.x;
    return vec3_add(mat3_apply(motion.rotation, point), motion.shift);
}

Motion motion_compose(Motion second, Motion first) {
    Mat3 rotation = first.rotation;
    if (second.mirrored)
        rotation = mat3_multiply(REFLECTION, mat3_multiply(rotation, REFLECTION));
    return (Motion){first.mirrored != second.mirrored, mat3_multiply(second.rotation, rotation),
                    motion_apply(second, first.shift)};
}

double turn_degrees(Mat3 rotation) {
    Quaternion turn = quaternion_from_matrix(rotation);
    return 2 * atan2(vec3_norm(turn.v), fabs(turn.w)) * 180 / M_PI;
}

bool coef_move(Coef *coef, Motion motion, Mat3 sphere, Error *err) {
    if (motion.mirrored)
        coef_reflect(coef);
    if (!coef_rotate(coef, sphere, motion.rotation, err))
        return false;
    if (coef->model->is_vector)
        coef_set_place(coef, vec3_add(coef_place(coef), motion.shift));
    return true;
}

bool signal_follow(Coef *signal, const Coef *before, const Coef *after, Motion motion, Error *err) {
    Mat3 sphere = motion.rotation;
    if (before->model->is_vector && after->degree > 0) {
        Mat3 band = coef_band_one(before);
        if (motion.mirrored)
            band = mat3_multiply(REFLECTION, mat3_multiply(band, REFLECTION));
        Svd3 svd = svd3_signed(mat3_multiply(mat3_transpose(coef_band_one(after)),
                                             mat3_multiply(motion.rotation, band)));
        if (!(svd.values[1] > 1e-8 * svd.values[0]))
            return FAIL(err,
                        "band 1 of its coordinates is a line, so no signal can be turned with it");
        sphere = mat3_multiply(svd.left, mat3_transpose(svd.right));
    }
    return coef_move(signal, motion, sphere, err);
}

// The longitude becomes pi less itself, which negates odd cosines and even sines.
void coef_reflect(Coef *coef) {
    for (int channel = 0; channel < coef->model->channels; channel++) {
        bool is_x = coef->model->is_vector && channel == 0;
        for (int l = 0; l <= coef->degree; l++) {
            double *middle = coef_band(coef, channel, l) + l;
            for (int m = -l; m <= l; m++) {
                bool is_odd = m < 0 ? m % 2 == 0 : m % 2 == 1;
                if (is_odd != is_x)
                    middle[m] = -middle[m];
            }
        }
    }
}

Vec3 coef_place(const Coef *coef) {
    return (Vec3){*coef_band(coef, 0, 0), *coef_band(coef, 1, 0), *coef_band(coef, 2, 0)};
}

void coef_set_place(Coef *coef, Vec3 place) {
    for (int channel = 0; channel < 3; channel++)
        *coef_band(coef, channel, 0) = vec3_at(place, channel);
}

double coef_distance(const Coef *a, const Coef *b, bool placed) {
    int first = placed ? 0 : a->model->first_band;
    int count = harmonic_count(a->degree < b->degree ? a->degree : b->degree);
    double distance = 0;
    for (int channel = 0; channel < a->model->channels; channel++)
        for (int k = first * first; k < count; k++)
            distance = hypot(distance, coef_band(a, channel, 0)[k] - coef_band(b, channel, 0)[k]);
    return distance;
}
