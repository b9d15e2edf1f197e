// Band l adds <a, J^2 b> = -<J a, J b> to the second derivative: Bernstein's inequality, with the
// shapes' own rates in place of l. For a vector function the Kabsch value is at least the
// correlation along any path of ambient rotations, so we may also let space turn with the sphere.
// That leaves the isotropic part of band 1 still, which would swamp the bound on round shapes.
#include "orbit/bound.h"

// The norm of band l, less its isotropic part.
static double moving_norm(const OrbitShape *shape, int l) {
    return shape->unit.model->is_vector && l == 1 ? shape->traceless : shape->bands[l].norm;
}

// A bound on 1 - cos of the angle between Kabsch's rotation and the sphere's. Parting the two loses
// the isotropic parts that much times `loss`, and gains the rest at most sqrt(2 (1 - cos)) `gain`.
static double ambient_lag(const OrbitShape *a, const OrbitShape *b) {
    double loss = 2 * a->isotropic * b->isotropic - fabs(a->isotropic) * b->extreme -
                  fabs(b->isotropic) * a->extreme;
    double gain = 0;
    for (int l = 1; l <= a->unit.degree; l++)
        gain += moving_norm(a, l) * moving_norm(b, l);
    return loss > gain ? 2 * gain * gain / (loss * loss) : 2;
}

// The most that band l correlates with a joint derivative, of norm 1, of the other shape's band. In
// band 1 that is symmetric and traceless, so the isotropic part meets it only through the lag.
static double exposed_norm(const OrbitShape *shape, int l, double lag) {
    if (l > 1)
        return shape->bands[l].norm;
    return fmin(shape->bands[1].norm,
                shape->traceless + fabs(shape->isotropic) * sqrt(2.0 / 3) * lag);
}

// The path turns `moved`, whose band l holds frequencies up to l + 1.
static Curvature joint_curvature(const OrbitShape *still, const OrbitShape *moved, double lag) {
    Curvature sum = {0};
    for (int l = 1; l <= still->unit.degree; l++) {
        double second = exposed_norm(still, l, lag) * (l + 1) * moved->bands[l].joint_rate;
        sum.second += second;
        sum.fourth += (l + 1) * (l + 1) * second;
        sum.joint.cross += still->bands[l].twist * moved->bands[l].joint_rate;
        sum.joint.twist += still->bands[l].twist2 * exposed_norm(moved, l, lag);
    }
    sum.joint.tilt = sum.second;
    return sum;
}

static void keep_lower(Curvature *curvature, const Curvature *other) {
    if (other->second < curvature->second) {
        curvature->second = other->second;
        curvature->fourth = other->fourth;
    }
}

Curvature orbit_curvature(const OrbitShape *a, const OrbitShape *b) {
    bool vector = a->unit.model->is_vector;
    Curvature sum = {0};
    double variance = 0;
    for (int l = 1; l <= a->unit.degree; l++) {
        const BandRates *p = &a->bands[l], *q = &b->bands[l];
        int frequency = vector ? l + 1 : l;
        sum.first += fmin(p->rate * q->norm, p->norm * q->rate);
        sum.second += p->rate * q->rate;
        sum.fourth += frequency * frequency * p->rate * q->rate;
        sum.sphere_alone.cross += p->twist * q->rate;
        sum.sphere_alone.twist += p->twist2 * q->norm;
        double product = moving_norm(a, l) * moving_norm(b, l);
        variance += product * product / (2 * frequency + 1);
    }
    sum.sphere_alone.tilt = sum.second;
    sum.joint = sum.sphere_alone;
    sum.spread = sqrt(variance);
    if (!vector)
        return sum;

    double lag = ambient_lag(a, b);
    Curvature turning_b = joint_curvature(a, b, lag), turning_a = joint_curvature(b, a, lag);
    sum.joint = turning_b.joint;
    keep_lower(&sum, &turning_b);
    keep_lower(&sum, &turning_a);
    return sum;
}

static double bend(Bending bending, double tilt, double twist) {
    return bending.tilt * tilt * tilt + (2 * bending.cross * tilt + bending.twist * twist) * twist;
}

double orbit_max_drop(const Curvature *curvature, double tilt, double twist) {
    double geodesic = curvature->second * (tilt * tilt + twist * twist);
    // Straightening the tilt adds as much twist as the area that the axis sweeps.
    twist += tilt * tilt * (2 / PI);
    return fmin(geodesic, fmin(bend(curvature->sphere_alone, tilt, twist),
                               bend(curvature->joint, tilt, twist))) /
           2;
}

double orbit_max_bulge(const Curvature *curvature, double twist) {
    return curvature->sphere_alone.twist * twist * twist / 8;
}

// On the geodesic of length t to a higher maximum, both ends have slope 0. Hermite's interpolation
// then gives stiffness <= fourth * t^2 / 12.
double orbit_basin(const Curvature *curvature, double stiffness, double kabsch_gap) {
    return stiffness > 0
               ? fmin(sqrt(12 * stiffness / curvature->fourth), kabsch_gap / curvature->first)
               : 0;
}
