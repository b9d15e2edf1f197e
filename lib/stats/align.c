#include "stats/align.h"

#include "base/limits.h"
#include "base/threads.h"
#include "stats/match.h"
#include "stats/pose.h"

enum { MAX_SEARCHES = 40, MAX_POLISHES = 400, ROUGH_SEARCHES = 3 };
// The mean has settled when a pass moves it by less than this share of the shapes' norm.
#define SETTLED 1e-13
// A search that moves it less than this has found no shape a new pose.
#define UNMOVED 1e-11

bool align_to_reference(Coef *shape, const Coef *reference, AlignRule rule, Motion *motion,
                        Error *err) {
    SCOPED_POOL(scratch);
    int degree = shape->degree < reference->degree ? shape->degree : reference->degree;
    Matcher *matcher = matcher_new(rule, shape->model, degree, scratch, err);
    return matcher && match_subject(matcher, (Subject){shape, reference, 1}, motion, err);
}

bool align_blend(Coef *shape, const Coef *reference, double weight, Pool *pool, Error *err) {
    int degree = shape->degree < reference->degree ? shape->degree : reference->degree;
    Coef target;
    if (!coef_copy(shape, shape, degree, pool, err) ||
        !coef_copy(&target, reference, degree, pool, err))
        return false;
    for (int k = 0; k < coef_size(shape); k++)
        shape->values[k] = (1 - weight) * shape->values[k] + weight * target.values[k];
    return true;
}

typedef struct {
    Assembly assembly;
    AlignRule rule;
    const AlignRunner *runner;
    Motion *motions;
    Cohort means;
    Coef previous;
    double norm;
    // Views of the rows and of their means, and copies of the rows as they came, all by subject.
    Coef *shapes, *references;
    Cohort sources;
    int *starts; // of each subject among those, and then their number
    Matcher *matchers[MAX_THREADS];
    Pool pools[MAX_THREADS];
} Alignment;

static void alignment_clear(Alignment *alignment) {
    for (int thread = 0; thread < MAX_THREADS; thread++)
        pool_clear(&alignment->pools[thread]);
}

static int subject_of(Assembly assembly, int row) {
    return assembly.subjects ? assembly.subjects[row] : row;
}

static bool sort_by_subject(Alignment *alignment, int total, Error *err) {
    Assembly assembly = alignment->assembly;
    int *starts = alignment->starts = POOL_NEW(alignment->pools, int, assembly.subject_count + 1);
    alignment->shapes = POOL_NEW(alignment->pools, Coef, total);
    alignment->references = POOL_NEW(alignment->pools, Coef, total);
    if (!starts || !alignment->shapes || !alignment->references)
        return out_of_memory(err);
    for (int row = 0; row < total; row++)
        starts[subject_of(assembly, row)]++;
    for (int subject = 0; subject < assembly.subject_count; subject++)
        starts[subject + 1] += starts[subject];
    for (int k = assembly.cohort_count - 1, row = total; k >= 0; k--) {
        for (int i = assembly.cohorts[k].count - 1; i >= 0; i--) {
            int at = --starts[subject_of(assembly, --row)];
            alignment->shapes[at] = cohort_shape(&assembly.cohorts[k], i);
            alignment->references[at] = cohort_shape(&alignment->means, k);
            cohort_set(&alignment->sources, at, &alignment->shapes[at]);
        }
    }
    return true;
}

static bool alignment_start(Alignment *alignment, Error *err) {
    Assembly assembly = alignment->assembly;
    Model model = assembly.cohorts->model;
    int degree = assembly.cohorts->degree, total = 0;
    for (int k = 0; k < assembly.cohort_count; k++) {
        total += assembly.cohorts[k].count;
        alignment->norm = hypot(alignment->norm, cohort_norm(&assembly.cohorts[k]));
    }
    for (int thread = 0; thread < alignment->runner->threads; thread++) {
        Pool *own = &alignment->pools[thread];
        alignment->matchers[thread] = matcher_new(alignment->rule, model, degree, own, err);
        if (!alignment->matchers[thread])
            return false;
    }
    Pool *pool = alignment->pools;
    return cohort_init(&alignment->means, model, degree, assembly.cohort_count, pool, err) &&
           cohort_init(&alignment->sources, model, degree, total, pool, err) &&
           coef_init(&alignment->previous, model, degree, pool, err) &&
           sort_by_subject(alignment, total, err);
}

static Subject get_subject(const Alignment *alignment, size_t index) {
    int start = alignment->starts[index];
    return (Subject){alignment->shapes + start, alignment->references + start,
                     alignment->starts[index + 1] - start};
}

// It starts from the shapes as they came, so a shape ends where it would on a stored mean.
static bool search_subject(void *context, size_t index, int thread, Error *err) {
    Alignment *alignment = context;
    const AlignRunner *runner = alignment->runner;
    if (thread == 0 && runner->progress)
        runner->progress(runner->context, index, alignment->assembly.subject_count);
    for (int at = alignment->starts[index]; at < alignment->starts[index + 1]; at++) {
        Coef source = cohort_shape(&alignment->sources, at);
        coef_assign(&alignment->shapes[at], &source);
    }
    return match_subject(alignment->matchers[thread], get_subject(alignment, index),
                         &alignment->motions[index], err);
}

static bool polish_subject(void *context, size_t index, int thread, Error *err) {
    Alignment *alignment = context;
    Motion step;
    if (!match_again(alignment->matchers[thread], get_subject(alignment, index), &step, err))
        return false;
    alignment->motions[index] = motion_compose(step, alignment->motions[index]);
    return true;
}

// The row whose power spectrum, which no pose changes, is nearest to the average one.
static int most_typical_row(const Cohort *cohort) {
    double average[MAX_DEGREE + 1] = {0}, least = INFINITY, norm = cohort_norm(cohort);
    for (int i = 0; i < cohort->count; i++) {
        Coef shape = cohort_shape(cohort, i);
        for (int l = 1; l <= cohort->degree; l++)
            average[l] += coef_band_norm(&shape, l, l) / cohort->count;
    }
    int typical = 0;
    for (int i = 0; i < cohort->count; i++) {
        Coef shape = cohort_shape(cohort, i);
        double distance = 0;
        for (int l = 1; l <= cohort->degree; l++)
            distance = hypot(distance, coef_band_norm(&shape, l, l) - average[l]);
        if (distance < least - COHORT_RESOLUTION * norm) {
            least = distance;
            typical = i;
        }
    }
    return typical;
}

// The first guess at each mean is its most typical shape, once that shape's subject is fitted to
// the means that are guessed already.
static bool guess_means(Alignment *alignment, Error *err) {
    Assembly assembly = alignment->assembly;
    for (int k = 0, first_row = 0; k < assembly.cohort_count; k++) {
        const Cohort *cohort = &assembly.cohorts[k];
        int row = most_typical_row(cohort);
        if (k > 0 && !search_subject(alignment, subject_of(assembly, first_row + row), 0, err))
            return false;
        Coef typical = cohort_shape(cohort, row);
        cohort_set(&alignment->means, k, &typical);
        first_row += cohort->count;
    }
    return true;
}

// Returns how far the means moved, as a share of the norm. Places far from the origin have fewer
// digits to settle, and are judged by their own size.
static double update_means(Alignment *alignment) {
    bool placed = rule_keeps_places(alignment->rule);
    double shift = 0, norm = alignment->norm;
    for (int k = 0; k < alignment->means.count; k++) {
        Coef mean = cohort_shape(&alignment->means, k);
        coef_assign(&alignment->previous, &mean);
        cohort_average(&alignment->assembly.cohorts[k], &mean);
        shift = hypot(shift, coef_distance(&alignment->previous, &mean, placed));
        if (placed)
            norm = hypot(norm, vec3_norm(coef_place(&mean)));
    }
    return norm > 0 ? shift / norm : 0;
}

// Moves each subject onto the means, and averages them again.
static bool run_pass(Alignment *alignment, Task move, double *shift, Error *err) {
    if (!threads_for(alignment->runner->threads, alignment->assembly.subject_count, move, alignment,
                     err))
        return false;
    *shift = update_means(alignment);
    return true;
}

// In a tie, the first subject keeps its hand.
static bool most_are_mirrored(const Alignment *alignment) {
    int count = alignment->assembly.subject_count, mirrored = 0;
    for (int i = 0; i < count; i++)
        mirrored += alignment->motions[i].mirrored;
    return 2 * mirrored == count ? alignment->motions[0].mirrored : 2 * mirrored > count;
}

// The rotation after `common` that brings the subjects' rotations nearest to none.
static Mat3 undo_average_turn(const Alignment *alignment, Motion common) {
    Mat3 sum = {0};
    for (int i = 0; i < alignment->assembly.subject_count; i++) {
        Mat3 rotation = motion_compose(common, alignment->motions[i]).rotation;
        for (int row = 0; row < 3; row++)
            for (int column = 0; column < 3; column++)
                sum.at[row][column] += rotation.at[column][row];
    }
    if (alignment->rule.pose == POSE_NEAR)
        return svd3_kabsch(sum);
    double angle = atan2(sum.at[1][0] - sum.at[0][1], sum.at[0][0] + sum.at[1][1]);
    return mat3_from_quaternion(cos(angle / 2), (Vec3){0, 0, sin(angle / 2)});
}

// The shift after `common` that takes the middle of all shapes back to where it was in the files,
// or to the origin if their poses mean nothing.
static Vec3 undo_average_shift(const Alignment *alignment, Motion common) {
    Vec3 sum = {0};
    for (int i = 0; i < alignment->assembly.subject_count; i++) {
        Motion whole = motion_compose(common, alignment->motions[i]);
        for (int at = alignment->starts[i]; at < alignment->starts[i + 1]; at++) {
            Coef source = cohort_shape(&alignment->sources, at);
            Vec3 place = coef_place(&source);
            sum = vec3_sub(sum, motion_apply(whole, place));
            if (alignment->rule.pose != POSE_ANY)
                sum = vec3_add(sum, (Vec3){whole.mirrored ? -place.x : place.x, place.y, place.z});
        }
    }
    return vec3_scale(sum, 1.0 / alignment->sources.count);
}

// One motion of all the subjects changes no distance. This chooses it, and the first mean's sphere.
static bool choose_common_motion(Alignment *alignment, Motion *common, Pose *canonical,
                                 Error *err) {
    AlignRule rule = alignment->rule;
    *common = MOTION_NONE;
    common->mirrored = most_are_mirrored(alignment);
    for (int k = 0; common->mirrored && k < alignment->means.count; k++) {
        Coef mean = cohort_shape(&alignment->means, k);
        coef_reflect(&mean);
    }
    Coef first = cohort_shape(&alignment->means, 0);
    if (rule.pose == POSE_ANY) {
        if (!pose_canonical(canonical, &first, err))
            return false;
        common->rotation = first.model->is_vector ? canonical->ambient : canonical->sphere;
    } else if (rule.pose != POSE_FIXED) {
        common->rotation = undo_average_turn(alignment, *common);
    }
    if (rule.together && rule.pose != POSE_FIXED)
        common->shift = undo_average_shift(alignment, *common);
    return true;
}

static bool pose_means(Alignment *alignment, Error *err) {
    Assembly assembly = alignment->assembly;
    Motion common;
    Pose canonical;
    if (!choose_common_motion(alignment, &common, &canonical, err))
        return false;
    for (int k = 0; k < assembly.cohort_count; k++) {
        Coef mean = cohort_shape(&alignment->means, k);
        Mat3 sphere = MAT3_IDENTITY;
        if (k == 0 && alignment->rule.pose == POSE_ANY)
            sphere = canonical.sphere;
        else if (mean.degree > 0) // band 1 becomes symmetric: the sphere has the axes of space
            sphere = svd3_kabsch(mat3_multiply(common.rotation, coef_band_one(&mean)));
        for (int i = 0; i < assembly.cohorts[k].count; i++) {
            Coef shape = cohort_shape(&assembly.cohorts[k], i);
            if (!coef_move(&shape, common, sphere, err))
                return false;
        }
        cohort_average(&assembly.cohorts[k], &mean);
    }
    for (int i = 0; i < assembly.subject_count; i++)
        alignment->motions[i] = motion_compose(common, alignment->motions[i]);
    return true;
}

// Cheap local passes settle the means, and a search then shows whether any subject has a better
// pose elsewhere.
static bool iterate(Alignment *alignment, int searches, int polishes, bool *settled, Error *err) {
    if (!alignment_start(alignment, err) || !guess_means(alignment, err))
        return false;
    *settled = false;
    for (int search = 0; search < searches && !*settled; search++) {
        double shift;
        if (!run_pass(alignment, search_subject, &shift, err))
            return false;
        *settled = shift < UNMOVED && (search > 0 || alignment->rule.pose == POSE_ANY);
        for (int polish = 0; polish < polishes && shift > SETTLED; polish++)
            if (!run_pass(alignment, polish_subject, &shift, err))
                return false;
        if (!pose_means(alignment, err))
            return false;
    }
    return true;
}

bool align_to_means(Assembly assembly, AlignRule rule, const AlignRunner *runner, Motion *motions,
                    bool *settled, Error *err) {
    SCOPED(alignment_clear) Alignment alignment = {assembly, rule, runner, .motions = motions};
    return iterate(&alignment, MAX_SEARCHES, MAX_POLISHES, settled, err);
}

bool align_roughly(Assembly assembly, AlignRule rule, const AlignRunner *runner, Motion *motions,
                   Error *err) {
    SCOPED(alignment_clear) Alignment alignment = {assembly, rule, runner, .motions = motions};
    return iterate(&alignment, ROUGH_SEARCHES, 0, &(bool){false}, err);
}

bool align_to_references(Assembly assembly, const Coef *references, AlignRule rule,
                         const AlignRunner *runner, Motion *motions, Error *err) {
    SCOPED(alignment_clear) Alignment alignment = {assembly, rule, runner, .motions = motions};
    if (!alignment_start(&alignment, err))
        return false;
    for (int k = 0; k < assembly.cohort_count; k++)
        cohort_set(&alignment.means, k, &references[k]);
    return threads_for(runner->threads, assembly.subject_count, search_subject, &alignment, err);
}
