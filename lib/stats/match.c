#include "stats/match.h"

#include "orbit/distance.h"
#include "orbit/rigid.h"
#include "stats/cohort.h"

// The global searches start from so many turns about z, or from the poses of so many shapes.
enum { UPRIGHT_STARTS = 12, LEADING_SHAPES = 3 };

static const Quaternion NO_TURN = {.w = 1};

struct Matcher {
    AlignRule rule;
    int degree;
    OrbitSearch *search; // for POSE_ANY
    Wigner wigner;
    Coef scratch[RIGID_SCRATCH];
};

Matcher *matcher_new(AlignRule rule, Model model, int degree, Pool *pool, Error *err) {
    Matcher *matcher = POOL_NEW(pool, Matcher, 1);
    if (!matcher)
        return null_for_memory(err);
    matcher->rule = rule;
    matcher->degree = degree;
    if (rule.pose == POSE_ANY && !(matcher->search = orbit_search_new(model, degree, pool, err)))
        return NULL;
    if (rule.pose == POSE_ANY && !rule.together)
        return matcher;
    for (int i = 0; i < RIGID_SCRATCH; i++)
        if (!coef_init(&matcher->scratch[i], model, degree, pool, err))
            return NULL;
    return wigner_init(&matcher->wigner, degree, pool, err) ? matcher : NULL;
}

static bool match_orbit(Matcher *matcher, Subject subject, bool again, Motion *motion, Error *err) {
    Coef *shape = subject.shapes;
    OrbitMatch match;
    if (again)
        match = orbit_polish(matcher->search, subject.references, shape, MAT3_IDENTITY);
    else if (!orbit_distance(&match, matcher->search, subject.references, shape, ORBIT_FIND, err))
        return false;
    *motion = (Motion){.rotation = shape->model->is_vector ? match.ambient : match.sphere};
    return coef_move(shape, *motion, match.sphere, err);
}

// The shapes of a subject that have a say, as a rigid body.
typedef struct {
    RigidBody body;
    int *shapes;             // the index of each part among the subject's
    Vec3 a_middle, b_middle; // the body turns about b_middle, which then goes to a_middle
    RigidFit best, trial;
    Quaternion *spare;
} Fitting;

static bool unit_part(Coef *unit, const Coef *coef, int degree, Pool *pool, Error *err) {
    if (!coef_copy(unit, coef, degree, pool, err))
        return false;
    coef_set_place(unit, (Vec3){0});
    coef_multiply(unit, 1 / coef_norm(unit));
    return true;
}

static void center_places(Fitting *fitting, RigidPart *parts, int count) {
    for (int i = 0; i < count; i++) {
        fitting->a_middle = vec3_add_scaled(fitting->a_middle, 1.0 / count, parts[i].a_place);
        fitting->b_middle = vec3_add_scaled(fitting->b_middle, 1.0 / count, parts[i].b_place);
    }
    for (int i = 0; i < count; i++) {
        parts[i].a_place = vec3_sub(parts[i].a_place, fitting->a_middle);
        parts[i].b_place = vec3_sub(parts[i].b_place, fitting->b_middle);
    }
}

static AmbientFreedom freedom_of(PoseRule pose) {
    if (pose == POSE_FIXED)
        return AMBIENT_STILL;
    return pose == POSE_UPRIGHT ? AMBIENT_ABOUT_Z : AMBIENT_FREE;
}

static bool fitting_init(Fitting *fitting, Matcher *matcher, Subject subject, Pool *pool,
                         Error *err) {
    RigidPart *parts = POOL_NEW(pool, RigidPart, subject.count);
    Quaternion *spheres = POOL_NEW(pool, Quaternion, 3 * subject.count);
    *fitting = (Fitting){.shapes = POOL_NEW(pool, int, subject.count)};
    if (!parts || !spheres || !fitting->shapes)
        return out_of_memory(err);
    bool shifts = matcher->rule.together && matcher->rule.pose != POSE_FIXED;
    int degree = matcher->degree, count = 0;
    for (int i = 0; i < subject.count; i++) {
        const Coef *a = &subject.references[i], *b = &subject.shapes[i];
        RigidPart *part = &parts[count];
        part->weight = coef_band_norm(a, 1, degree) * coef_band_norm(b, 1, degree);
        if (!(part->weight > 0))
            continue;
        if (!unit_part(&part->a, a, degree, pool, err) ||
            !unit_part(&part->b, b, degree, pool, err))
            return false;
        if (shifts) {
            part->a_place = coef_place(a);
            part->b_place = coef_place(b);
        }
        fitting->shapes[count++] = i;
    }
    center_places(fitting, parts, count);
    fitting->body = (RigidBody){&matcher->wigner, parts, count, freedom_of(matcher->rule.pose),
                                matcher->scratch};
    fitting->best = (RigidFit){NO_TURN, spheres, INFINITY};
    fitting->trial.spheres = spheres + subject.count;
    fitting->spare = spheres + 2 * subject.count;
    return true;
}

// Of fits that are as good, the earlier stays, so that a symmetric shape is not turned for nothing.
static void try_start(Fitting *fitting, Quaternion ambient) {
    fitting->trial.ambient = ambient;
    rigid_guess_spheres(&fitting->trial, &fitting->body);
    rigid_descend(&fitting->trial, &fitting->body, fitting->spare);
    if (fitting->trial.residual >= fitting->best.residual - COHORT_RESOLUTION)
        return;
    RigidFit beaten = fitting->best;
    fitting->best = fitting->trial;
    fitting->trial = beaten;
}

// The part's own best pose, and its half turns, between which the other parts may decide.
static bool start_from_part(Fitting *fitting, Matcher *matcher, const RigidPart *part, Error *err) {
    OrbitMatch match;
    if (!orbit_distance(&match, matcher->search, &part->a, &part->b, ORBIT_FIND, err))
        return false;
    Quaternion own = quaternion_from_matrix(match.ambient);
    try_start(fitting, own);
    Mat3 axes = svd3_signed(coef_band_one(&part->a)).left;
    for (int k = 0; k < 3; k++)
        try_start(fitting, quaternion_multiply((Quaternion){0, mat3_column(axes, k)}, own));
    return true;
}

static int count_heavier(const RigidBody *body, int part) {
    int count = 0;
    for (int i = 0; i < body->count && count < LEADING_SHAPES; i++) {
        double excess = body->parts[i].weight - body->parts[part].weight;
        count += excess > 0 || (excess == 0 && i < part);
    }
    return count;
}

static bool search_starts(Fitting *fitting, Matcher *matcher, Error *err) {
    PoseRule pose = matcher->rule.pose;
    try_start(fitting, NO_TURN);
    for (int k = 1; pose == POSE_UPRIGHT && k < UPRIGHT_STARTS; k++) {
        double half_angle = M_PI * k / UPRIGHT_STARTS;
        try_start(fitting, (Quaternion){cos(half_angle), {0, 0, sin(half_angle)}});
    }
    for (int i = 0; pose == POSE_ANY && i < fitting->body.count; i++)
        if (count_heavier(&fitting->body, i) < LEADING_SHAPES &&
            !start_from_part(fitting, matcher, &fitting->body.parts[i], err))
            return false;
    return true;
}

static bool match_rigidly(Matcher *matcher, Subject subject, bool again, Motion *motion,
                          Error *err) {
    SCOPED_POOL(scratch);
    Fitting fitting;
    if (!fitting_init(&fitting, matcher, subject, scratch, err))
        return false;
    int count = fitting.body.count;
    for (int i = 0; i < count; i++)
        fitting.best.spheres[i] = NO_TURN;
    if (count > 0 && again)
        rigid_descend(&fitting.best, &fitting.body, fitting.spare);
    else if (count > 0 && !search_starts(&fitting, matcher, err))
        return false;
    *motion = (Motion){.rotation = quaternion_matrix(fitting.best.ambient)};
    motion->shift = vec3_sub(fitting.a_middle, mat3_apply(motion->rotation, fitting.b_middle));
    for (int i = 0, part = 0; i < subject.count; i++) {
        Quaternion sphere = NO_TURN;
        if (part < count && fitting.shapes[part] == i)
            sphere = fitting.best.spheres[part++];
        if (!coef_move(&subject.shapes[i], *motion, quaternion_matrix(sphere), err))
            return false;
    }
    return true;
}

static bool match(Matcher *matcher, Subject subject, bool again, Motion *motion, Error *err) {
    if (matcher->rule.pose == POSE_ANY && !matcher->rule.together)
        return match_orbit(matcher, subject, again, motion, err);
    return match_rigidly(matcher, subject, again, motion, err);
}

// A shape that is its own mirror image stays as it is, whatever the rounding.
static bool is_closer(const Matcher *matcher, Subject one, Subject other) {
    bool placed = rule_keeps_places(matcher->rule);
    double distance = 0, other_distance = 0, norm = 0;
    for (int i = 0; i < one.count; i++) {
        const Coef *reference = &one.references[i];
        if (coef_norm(reference) == 0)
            continue;
        distance = hypot(distance, coef_distance(&one.shapes[i], reference, placed));
        other_distance = hypot(other_distance, coef_distance(&other.shapes[i], reference, placed));
        norm = hypot(norm, coef_norm(reference));
    }
    return distance < other_distance - COHORT_RESOLUTION * norm;
}

static bool match_either_hand(Matcher *matcher, Subject subject, Motion *motion, Error *err) {
    SCOPED_POOL(scratch);
    Subject image = {POOL_NEW(scratch, Coef, subject.count), subject.references, subject.count};
    if (!image.shapes)
        return out_of_memory(err);
    for (int i = 0; i < subject.count; i++) {
        if (!coef_copy(&image.shapes[i], &subject.shapes[i], subject.shapes[i].degree, scratch,
                       err))
            return false;
        coef_reflect(&image.shapes[i]);
    }
    Motion mirrored;
    if (!match(matcher, subject, false, motion, err) ||
        !match(matcher, image, false, &mirrored, err))
        return false;
    if (!is_closer(matcher, image, subject))
        return true;
    for (int i = 0; i < subject.count; i++)
        coef_assign(&subject.shapes[i], &image.shapes[i]);
    *motion = mirrored;
    motion->mirrored = true;
    return true;
}

bool match_subject(Matcher *matcher, Subject subject, Motion *motion, Error *err) {
    if (matcher->rule.either_hand)
        return match_either_hand(matcher, subject, motion, err);
    return match(matcher, subject, false, motion, err);
}

bool match_again(Matcher *matcher, Subject subject, Motion *motion, Error *err) {
    return match(matcher, subject, true, motion, err);
}
