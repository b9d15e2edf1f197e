// In a face the path is straight: the weights move by (surplus * weight - flux) * s, and the face's
// mass is its first over (1 + surplus * s)^2. Each step of a particle waits for the one before, so
// a batch of them take their steps side by side.
#include "sphere/particles.h"

enum { BATCH = 256 };

static const int MODULO_3[] = {0, 1, 2, 0, 1};

// The sides and corners of a particle's face are counted from the side that it came in by.
typedef struct {
    int count, particle[BATCH], entry[BATCH];
    double time[BATCH], weight[3][BATCH];
    double flux[3][BATCH], start[BATCH], end[BATCH];
    // Where and when it leaves the face. One that stays has the time 1 or more.
    double exit_side[BATCH], exit_along[BATCH], exit_time[BATCH];
} Batch;

KERNEL_INLINE void load_faces(Batch *restrict batch, const FlowFace *faces) {
    for (int i = 0; i < batch->count; i++) {
        const FlowFace *face = &faces[batch->entry[i] >> 2];
        for (int k = 0; k < 3; k++)
            batch->flux[k][i] = face->flux[MODULO_3[(batch->entry[i] & 3) + k]];
        batch->start[i] = face->start;
        batch->end[i] = face->end;
    }
}

typedef struct {
    double side, flux, weight, next_flux, next_weight;
} Exit;

KERNEL_INLINE Exit exit_through(const Batch *batch, int i, int side) {
    int next = (side + 1) % 3;
    return (Exit){side, batch->flux[side][i], batch->weight[side][i], batch->flux[next][i],
                  batch->weight[next][i]};
}

// The one with more flux out for the particle's distance from it.
KERNEL_INLINE Exit sooner(Exit a, Exit b) {
    const double touch = 1e-100; // keeps apart the sides that the particle lies on
    return b.flux * (a.weight + touch) > a.flux * (b.weight + touch) ? b : a;
}

KERNEL_INLINE void find_exits(Batch *batch) {
    int count = batch->count;
    for (int i = 0; i < count; i++) {
        Exit way = sooner(sooner(exit_through(batch, i, 0), exit_through(batch, i, 1)),
                          exit_through(batch, i, 2));
        double time = batch->time[i], mass = batch->start[i] * (1 - time) + batch->end[i] * time;
        double approach = way.flux - (batch->start[i] - batch->end[i]) * way.weight;
        time += mass * way.weight * (approach + way.flux) / (way.flux * way.flux);
        // The weight of the next corner at s = weight / approach, which rounding may put outside.
        double along = (way.next_weight * way.flux - way.weight * way.next_flux) / approach;
        along = along > 0 ? along : 0;
        batch->exit_side[i] = way.side;
        batch->exit_along[i] = along < 1 ? along : 1;
        batch->exit_time[i] = way.flux > 0 && approach > 0 ? time : 1;
    }
}

// Where particle i is at s.
KERNEL_INLINE FacePoint place_at(const Batch *batch, int i, double s) {
    FacePoint place = {.face = batch->entry[i] >> 2};
    double surplus = batch->start[i] - batch->end[i];
    for (int k = 0; k < 3; k++)
        place.weight[MODULO_3[(batch->entry[i] & 3) + k]] =
            batch->weight[k][i] + (surplus * batch->weight[k][i] - batch->flux[k][i]) * s;
    return place;
}

KERNEL_INLINE FacePoint final_place(const Batch *batch, int i) {
    double time = batch->time[i], end = batch->end[i];
    double mass = batch->start[i] * (1 - time) + end * time;
    return place_at(batch, i, (1 - time) / (end + sqrt(mass * end)));
}

// Those that stay in their faces leave the batch.
KERNEL_INLINE void cross_sides(Batch *restrict batch, const FlowFace *faces, FacePoint *particles) {
    int kept = 0;
    for (int i = 0; i < batch->count; i++) {
        if (!(batch->exit_time[i] < 1)) {
            particles[batch->particle[i]] = final_place(batch, i);
            continue;
        }
        int side = MODULO_3[(batch->entry[i] & 3) + (int)batch->exit_side[i]];
        batch->entry[kept] = faces[batch->entry[i] >> 2].entry[side];
        batch->particle[kept] = batch->particle[i];
        batch->time[kept] = batch->exit_time[i];
        batch->weight[0][kept] = 0;
        batch->weight[1][kept] = 1 - batch->exit_along[i];
        batch->weight[2][kept] = batch->exit_along[i];
        kept++;
    }
    batch->count = kept;
}

KERNEL_INLINE void particles_carry_body(const FlowFace *faces, int face_count, FacePoint *particles,
                                        int count) {
    int most_steps = 30 * (int)sqrt(face_count);
    Batch batch = {0};
    for (int first = 0; first < count; first += BATCH) {
        batch.count = count - first < BATCH ? count - first : BATCH;
        for (int i = 0; i < batch.count; i++) {
            batch.particle[i] = first + i;
            batch.entry[i] = 4 * particles[first + i].face;
            batch.time[i] = 0;
            for (int k = 0; k < 3; k++)
                batch.weight[k][i] = particles[first + i].weight[k];
        }
        for (int step = 0; batch.count > 0 && step < most_steps; step++) {
            load_faces(&batch, faces);
            find_exits(&batch);
            cross_sides(&batch, faces, particles);
        }
        // Among obtuse faces a particle can circle a vertex for ever; it is left there.
        for (int i = 0; i < batch.count; i++)
            particles[batch.particle[i]] = place_at(&batch, i, 0);
    }
}

DEFINE_UNFUSED_KERNEL(particles_carry,
                      (const FlowFace *faces, int face_count, FacePoint *particles, int count),
                      (faces, face_count, particles, count))
