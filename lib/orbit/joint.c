#include "orbit/joint.h"

Model joint_model(Model shape) {
    static const SphereFunction scalar = {.channels = 2, .mirror_sign = 1};
    static const SphereFunction vector = {.channels = 4, .is_vector = true, .mirror_sign = -1};
    return shape->is_vector ? &vector : &scalar;
}

double *joint_signal(const Coef *joint) {
    return coef_band(joint, joint->model->channels - 1, 0);
}

bool joint_init(Coef *joint, const Coef *shape, const Coef *signal, double weight, Pool *pool,
                Error *err) {
    Coef own = *shape;
    if (!coef_init(joint, joint_model(own.model), own.degree, pool, err))
        return false;
    coef_assign(joint, &own);
    Coef channel = {signal->model, own.degree, joint_signal(joint)};
    coef_assign(&channel, signal);
    coef_multiply(&channel, weight);
    return true;
}

void joint_mirror(Coef *coef) {
    coef_mirror(coef);
    for (int i = 0; model_has_signal(coef->model) && i < harmonic_count(coef->degree); i++)
        joint_signal(coef)[i] *= coef->model->mirror_sign;
}
