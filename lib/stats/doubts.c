#include "stats/doubts.h"

#include "base/threads.h"
#include "harm/rotation.h"
#include "orbit/distance.h"

// Shapes shared a pose if nearly all fit after a small turn, nearly as well as after any. Fewer
// than FEWEST_IN_ONE_POSE do so by chance. So do round shapes in any pose, but the best of all
// rotations then leaves hardly any of them as they were.
enum { FEWEST_IN_ONE_POSE = 5, FEWEST_LEFT = 3, TURNED_OVER = 90 };
#define NEARLY_ALL 0.85
#define LEAST_SHARE_LEFT 0.2
#define NEARLY_AS_WELL 1.2

typedef struct {
    const Cohort *cohort;
    AlignRule rule;
    Misfit *misfits;
    Coef mean;
    double norm;
    OrbitShape prepared_mean, mirrored_mean;
    OrbitSearch *searches[MAX_THREADS];
    Pool pools[MAX_THREADS];
} Check;

static void check_clear(Check *check) {
    for (int thread = 0; thread < MAX_THREADS; thread++)
        pool_clear(&check->pools[thread]);
}

static bool check_shape(void *context, size_t index, int thread, Error *err) {
    Check *check = context;
    OrbitSearch *search = check->searches[thread];
    Misfit *misfit = &check->misfits[index];
    Coef shape = cohort_shape(check->cohort, (int)index);
    double distance = coef_distance(&shape, &check->mean, false);
    if (COHORT_MUCH_CLOSER * distance <= COHORT_RESOLUTION * check->norm)
        return true;
    SCOPED_POOL(scratch);
    OrbitShape prepared;
    OrbitMatch match;
    if (!orbit_prepare(&prepared, search, &shape, scratch, err))
        return false;
    // The mirror image is free to turn, so it must beat a shape that is too.
    if (check->rule.pose != POSE_ANY || check->rule.together) {
        if (!orbit_compare(&match, search, &check->prepared_mean, &prepared, ORBIT_FIND, distance,
                           err))
            return false;
        if (check->rule.pose == POSE_NEAR && !check->rule.together &&
            match.distance < COHORT_MUCH_CLOSER * distance &&
            turn_degrees(match.ambient) > SMALL_TURN)
            misfit->better_turn = turn_degrees(match.ambient);
        distance = fmin(distance, match.distance);
    }
    double ceiling = COHORT_MUCH_CLOSER * distance;
    if (check->rule.either_hand || ceiling <= COHORT_RESOLUTION * check->norm)
        return true;
    if (!orbit_compare(&match, search, &check->mirrored_mean, &prepared, ORBIT_FIND, ceiling, err))
        return false;
    misfit->mirrored = match.distance < ceiling;
    return true;
}

bool find_misfits(Misfit *misfits, const Cohort *cohort, AlignRule rule, int threads, Error *err) {
    SCOPED(check_clear) Check check = {cohort, rule, misfits, .norm = cohort_norm(cohort)};
    for (int thread = 0; thread < threads; thread++) {
        Pool *own = &check.pools[thread];
        check.searches[thread] = orbit_search_new(cohort->model, cohort->degree, own, err);
        if (!check.searches[thread])
            return false;
    }
    Coef mirrored;
    if (!cohort_mean(&check.mean, cohort, check.pools, err) ||
        !coef_copy(&mirrored, &check.mean, cohort->degree, check.pools, err))
        return false;
    coef_mirror(&mirrored);
    return orbit_prepare(&check.prepared_mean, check.searches[0], &check.mean, check.pools, err) &&
           orbit_prepare(&check.mirrored_mean, check.searches[0], &mirrored, check.pools, err) &&
           threads_for(threads, cohort->count, check_shape, &check, err);
}

void pose_tally_add(PoseTally *tally, Mat3 near, double near_distance, Mat3 any,
                    double any_distance) {
    tally->count++;
    tally->small_turns += turn_degrees(near) <= SMALL_TURN;
    tally->left += turn_degrees(any) <= SMALL_TURN;
    tally->turned_over += turn_degrees(any) > TURNED_OVER;
    tally->near_square += near_distance * near_distance;
    tally->any_square += any_distance * any_distance;
}

int pose_tally_flips(const PoseTally *tally) {
    bool shared = tally->count >= FEWEST_IN_ONE_POSE &&
                  tally->small_turns >= NEARLY_ALL * tally->count &&
                  tally->left >= fmax(FEWEST_LEFT, LEAST_SHARE_LEFT * tally->count) &&
                  sqrt(tally->near_square) <= NEARLY_AS_WELL * sqrt(tally->any_square);
    return shared ? tally->turned_over : 0;
}

// The mean of POSE_ANY has a pose of its own. This is the rotation that the most shapes were given,
// among those of a few, and so stands for none.
static Mat3 commonest_rotation(const Motion *motions, int count) {
    enum { CANDIDATES = 16 };
    int best = 0, most = 0;
    for (int k = 0; k < count; k += 1 + count / CANDIDATES) {
        Mat3 back = mat3_transpose(motions[k].rotation);
        int votes = 0;
        for (int i = 0; i < count; i++)
            votes += turn_degrees(mat3_multiply(back, motions[i].rotation)) <= SMALL_TURN;
        if (votes > most) {
            most = votes;
            best = k;
        }
    }
    return motions[best].rotation;
}

bool count_flips(int *flips, const Cohort *cohort, const Motion *motions, int threads, Error *err) {
    *flips = 0;
    int count = cohort->count;
    if (!cohort->model->is_vector || count < FEWEST_IN_ONE_POSE)
        return true;
    SCOPED_POOL(scratch);
    Cohort near;
    Motion *near_motions = POOL_NEW(scratch, Motion, count);
    if (!near_motions)
        return out_of_memory(err);
    if (!cohort_init(&near, cohort->model, cohort->degree, count, scratch, err))
        return false;
    for (int i = 0; i < count; i++) {
        Coef aligned = cohort_shape(cohort, i), source = cohort_shape(&near, i);
        coef_assign(&source, &aligned);
        coef_rotate_ambient(&source, mat3_transpose(motions[i].rotation));
    }
    Coef near_mean, any_mean;
    if (!align_roughly((Assembly){&near, 1, count, NULL}, (AlignRule){.pose = POSE_NEAR},
                       &(AlignRunner){.threads = threads}, near_motions, err) ||
        !cohort_mean(&near_mean, &near, scratch, err) ||
        !cohort_mean(&any_mean, cohort, scratch, err))
        return false;
    Mat3 back = mat3_transpose(commonest_rotation(motions, count));
    PoseTally tally = {0};
    for (int i = 0; i < count; i++) {
        Coef near_shape = cohort_shape(&near, i), any_shape = cohort_shape(cohort, i);
        pose_tally_add(
            &tally, near_motions[i].rotation, coef_distance(&near_shape, &near_mean, false),
            mat3_multiply(back, motions[i].rotation), coef_distance(&any_shape, &any_mean, false));
    }
    *flips = pose_tally_flips(&tally);
    return true;
}
