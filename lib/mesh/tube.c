// A front moves away from each rim, until it reaches the other. Its length is the girth of the
// handle, and the tube ends where that flares.
#include "mesh/tube.h"

#include "mesh/edges.h"
#include "mesh/prune.h"
#include "mesh/sets.h"
#include "mesh/sweep.h"

// A tube ends where its girth is this many times that at the cut.
#define FLARE 1.9
// The largest tubes that are dropped, as shares of the area.
#define LARGEST_TUNNEL 0.3
#define LARGEST_BRIDGE 0.12
// As shares of the root of the area: the girth of a narrow tube, and the way between two cuts that
// give different shapes.
#define NARROW 0.4
#define FAR_APART 0.15
// A loop the other way round the handle is about as cheap up to so many times the cut's length. The
// first is the wider, since a ring that is slit opens out, and a hole that is filled only goes.
#define CLOSE_TO_CUT 5.0
#define CLOSE_TO_PLUG 1.75
// That loop is large from this share of the root of the area.
#define LARGE_LOOP 0.4
// A pit has more than this many times the area of a disc across its mouth, and a mouth of at most
// this share of the root of the area. It is dropped up to so many times the mouth's girth.
#define PIT_WALLS 1.4
#define WIDEST_PIT 0.6
#define PIT_FLARE 1.5
// Its hollow is at least this share of its area times the rim's length; a cylinder's is 0.05. That
// of a flat sheet is 0, with the sign of rounding.
#define LEAST_HOLLOW 1e-3

// Each round can follow one more branch of a tunnel.
enum { PIT_ROUNDS = 3 };

// One side of a cut.
typedef struct {
    double length, area; // infinite if the girth never flares
} Tube;

static Tube find_tube(const Profile *profile, double girth) {
    double area = 0;
    for (int k = 0; k < profile->count; k++) {
        if (profile->girth[k] > FLARE * girth)
            return (Tube){profile_distance(profile, k), area};
        area += profile->girth[k] * profile->step;
    }
    return (Tube){INFINITY, INFINITY};
}

// Adds the faces of the cut's tube, if it has one to drop. Returns whether the cut is doubtful.
static bool judge_cut(Sweep *sweep, const HandleCut *cut, Buffer *faces) {
    Tube whole = {0};
    double way_round = INFINITY; // from one rim to the other
    size_t listed = faces->size;
    for (int i = 0; i < 2; i++) {
        Profile profile;
        sweep_from_rim(&profile, sweep, cut->halfedge[i], cut->halfedge[1 - i]);
        Tube tube = find_tube(&profile, cut->length);
        if (isfinite(tube.length))
            sweep_list_faces(faces, sweep, tube.length);
        whole = (Tube){whole.length + tube.length, whole.area + tube.area};
        way_round = profile.met ? profile.extent : way_round;
    }
    double size = sqrt(sweep->area);
    if (whole.area < (cut->round_solid ? LARGEST_BRIDGE : LARGEST_TUNNEL) * sweep->area &&
        whole.length > cut->length / 2 && whole.length < way_round) {
        if (cut->length < NARROW * size)
            return cut->rival_distance > whole.length + cut->length / 2 + FAR_APART * size;
    } else {
        buffer_truncate(faces, listed);
    }
    return cut->rival_distance > cut->length / 2 + FAR_APART * size ||
           (way_round > LARGE_LOOP * size &&
            way_round < (cut->round_solid ? CLOSE_TO_CUT : CLOSE_TO_PLUG) * cut->length);
}

// A tube may take with it all that held some other faces. Only the piece of most area stays.
static bool mark_loose_faces(bool *drop, const Sweep *sweep, Error *err) {
    SCOPED_POOL(scratch);
    const Mesh *mesh = sweep->mesh;
    int *pieces = sets_new(mesh->face_count, scratch), largest = 0;
    double *areas = POOL_NEW(scratch, double, mesh->face_count);
    if (!pieces || !areas)
        return out_of_memory(err);
    for (int h = 0; h < 3 * mesh->face_count; h++)
        if (!drop[h / 3] && !drop[sweep->ring[h] / 3])
            sets_join(pieces, h / 3, sweep->ring[h] / 3);
    for (int f = 0; f < mesh->face_count; f++) {
        int piece = sets_find(pieces, f);
        areas[piece] += drop[f] ? 0 : face_area(mesh->points, mesh->faces[f]);
        largest = areas[piece] > areas[largest] ? piece : largest;
    }
    for (int f = 0; f < mesh->face_count; f++)
        drop[f] = sets_find(pieces, f) != largest;
    return true;
}

static bool drop_listed(Mesh *mesh, const Sweep *sweep, const Buffer *faces, double *dropped,
                        Error *err) {
    SCOPED_POOL(scratch);
    bool *drop = POOL_NEW(scratch, bool, mesh->face_count);
    if (!drop || faces->failed)
        return out_of_memory(err);
    for (size_t i = 0; i < faces->size / sizeof(int); i++)
        drop[((const int *)faces->data)[i]] = true;
    if (!mark_loose_faces(drop, sweep, err))
        return false;
    if (mesh_drop_faces(mesh, drop) > 0)
        *dropped += sweep->area - mesh_area(mesh);
    return true;
}

bool mesh_drop_tubes(Mesh *mesh, const HandleCut *cuts, int count, double *dropped, bool *doubtful,
                     Error *err) {
    SCOPED_POOL(scratch);
    SCOPED_BUFFER(faces);
    Sweep sweep;
    if (!sweep_init(&sweep, mesh, scratch, err))
        return false;
    for (int i = 0; i < count; i++)
        *doubtful |= judge_cut(&sweep, &cuts[i], faces);
    return drop_listed(mesh, &sweep, faces, dropped, err);
}

static double disc_area(double girth) {
    return girth * girth / (4 * PI);
}

// The way from the rim to beyond the mouth of the pit that it lies in, or 0. The mouth is where a
// lid saves the most area, and the walls up to it enclose no solid.
static double find_pit(const Profile *profile, double whole_area, bool outward) {
    double area = disc_area(profile->rim_length), volume = 0, size = sqrt(whole_area);
    double best = 0, mouth = 0, length = 0;
    for (int k = 0; k < profile->count && area < LARGEST_TUNNEL * whole_area; k++) {
        double girth = profile->girth[k];
        if (mouth > 0 && girth > PIT_FLARE * mouth) {
            length = profile_distance(profile, k);
            mouth = 0;
        }
        double saved = area - PIT_WALLS * disc_area(girth);
        bool is_hollow = (outward ? -volume : volume) > LEAST_HOLLOW * area * profile->rim_length;
        if (saved > best && girth < WIDEST_PIT * size && is_hollow) {
            best = saved;
            mouth = girth;
        }
        area += girth * profile->step;
        volume += profile->volume[k];
    }
    return length;
}

static bool drop_pits_once(Mesh *mesh, bool outward, double *dropped, Error *err) {
    SCOPED_POOL(scratch);
    SCOPED_BUFFER(faces);
    Sweep sweep;
    bool *swept = POOL_NEW(scratch, bool, mesh->vertex_count);
    if (!swept)
        return out_of_memory(err);
    if (!sweep_init(&sweep, mesh, scratch, err))
        return false;
    for (int h = 0; h < 3 * mesh->face_count; h++) {
        int rim = sets_find(sweep.rims, halfedge_tail(mesh, h));
        if (!edge_is_open(sweep.ring, h) || swept[rim])
            continue;
        swept[rim] = true;
        Profile profile;
        sweep_from_rim(&profile, &sweep, h, NO_RIM);
        sweep_list_faces(faces, &sweep, find_pit(&profile, sweep.area, outward));
    }
    return drop_listed(mesh, &sweep, faces, dropped, err);
}

bool mesh_drop_pits(Mesh *mesh, bool outward, double *dropped, Error *err) {
    for (int round = 0, before = 0; round < PIT_ROUNDS && before != mesh->face_count; round++) {
        before = mesh->face_count;
        if (!drop_pits_once(mesh, outward, dropped, err))
            return false;
    }
    return true;
}
