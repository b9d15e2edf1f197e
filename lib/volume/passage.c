// A voxel lies in a passage if walls are all around it in some plane. No such plane passes through
// a voxel outside a convex shape, so a tunnel ends flush with the surface.
#include "volume/passage.h"

#include <limits.h>

// The lines through a voxel lead to the first 13 of its Block, and to their opposites.
enum { LINES = 13, PLANES = 9, LINES_IN_PLANE = 4 };

// Those square to an axis, and to the diagonal of a face.
static const int PLANE_LINES[PLANES][LINES_IN_PLANE] = {
    {1, 4, 7, 10}, {3, 4, 5, 12}, {9, 10, 11, 12}, {0, 4, 8, 9}, {2, 4, 6, 11},
    {0, 3, 6, 10}, {2, 5, 8, 10}, {0, 1, 2, 12},   {6, 7, 8, 12}};

// A passage goes on while it is no wider than this many times its narrowest place, plus so many
// voxels.
#define FLARE 1.4
#define SLACK 1.6
// A tunnel may then go on at so many times that width, to so many times its voxels.
enum { WIDER = 2, WIDER_VOXELS = 24 };

// The width of a round passage, as its voxels show it, over the root of its section.
#define ROUND_WIDTH 1.42
// A tunnel has this many times as much wall as opening, with its mouths and without. With less, it
// is a hole in the floor of a groove, which is the shape's own.
#define WALLS 3.5
#define WALLS_WITHOUT_MOUTHS 6.0
// Likewise, a bridge with less is the edge of a sheet.
#define WALLS_OF_BRIDGE 5.0
// The width of a thin bridge, over the cube root of the label's volume.
#define THIN_BRIDGE 0.3

static double widest_with(const Mask *mask, double narrowest) {
    return FLARE * narrowest +
           SLACK * fmax(mask->spacing[0], fmax(mask->spacing[1], mask->spacing[2]));
}

static double shortest_side(const Mask *mask) {
    return fmin(mask->spacing[0], fmin(mask->spacing[1], mask->spacing[2]));
}

// The length of the voxel's stretch of a line, from wall to wall. Infinite if it is over the limit.
static double chord(const Mask *mask, int at, const int index[3], int line, double limit) {
    int direction[3] = {line % 3 - 1, line / 3 % 3 - 1, line / 9 - 1};
    double step = vec3_norm((Vec3){direction[0] * mask->spacing[0], direction[1] * mask->spacing[1],
                                   direction[2] * mask->spacing[2]});
    double length = step;
    for (int sign = -1; sign <= 1; sign += 2)
        for (int n = sign;; n += sign) {
            for (int k = 0; k < 3; k++) {
                int place = index[k] + n * direction[k];
                if (place < 0 || place >= mask->size[k] || length > limit)
                    return INFINITY;
            }
            if ((mask->voxels[at + n * mask->around[line]] ^ mask->voxels[at]) & WANTED)
                break;
            length += step;
        }
    return length;
}

// The longest chord in the plane where that is least, or in the first where it is at most `enough`.
static double width_at(const Mask *mask, int at, double limit, double enough) {
    double chords[LINES] = {0}, width = INFINITY;
    int index[3];
    mask_locate(mask, at, index);
    for (int plane = 0; plane < PLANES && width > enough; plane++) {
        double longest = 0;
        for (int k = 0; k < LINES_IN_PLANE && longest < width; k++) {
            int line = PLANE_LINES[plane][k];
            if (chords[line] == 0)
                chords[line] = chord(mask, at, index, line, limit);
            longest = fmax(longest, chords[line]);
        }
        width = fmin(width, longest);
    }
    return width;
}

// The width of the passage that a plug or a cut lies across. 0 if it lies across none.
static double passage_width(const Mask *mask, Voxels section) {
    const double *side = mask->spacing;
    double limit = ((double)section.count + 1) * vec3_norm((Vec3){side[0], side[1], side[2]});
    double widest = 0;
    for (size_t i = 0; i < section.count; i++) {
        double width = width_at(mask, section.at[i], limit, widest);
        if (isfinite(width))
            widest = fmax(widest, width);
    }
    // A slit is as wide as it is long, but a passage of that width would be far more than it.
    return fmin(widest, ROUND_WIDTH * sqrt((double)section.count / shortest_side(mask)));
}

static void visit(Buffer *found, Mask *mask, int at) {
    mask->voxels[at] |= VISITED;
    buffer_add(found, &at, sizeof at);
}

static bool is_within(const Mask *mask, int at, double width) {
    return width_at(mask, at, width, width) <= width;
}

static bool is_between_walls(const Mask *mask, int at, double width) {
    int index[3];
    mask_locate(mask, at, index);
    for (int line = 0; line < LINES; line++)
        if (chord(mask, at, index, line, width) <= width)
            return true;
    return false;
}

// Voxels that were added to join the bridge's own belong to it.
static bool is_in_bridge(const Mask *mask, int at, double width) {
    return is_added(mask->voxels[at]) || is_within(mask, at, width);
}

typedef struct {
    int flags; // IN_BALL for a bridge, 0 for a tunnel
    bool (*belongs)(const Mask *mask, int at, double width);
    double width;
    int layers;
    size_t most;
} Search;

// Breadth first, from voxel i of `found` on. False if there come to be too many.
static bool follow(Buffer *found, Mask *mask, size_t i, Search search) {
    bool in_ball = search.flags & IN_BALL;
    Block neighbours = in_ball ? BLOCK_6 : BLOCK_26;
    int tested = in_ball ? IN_BALL | VISITED : WANTED | IN_BALL | VISITED;
    for (int layer = 0; layer < search.layers && i < voxels_of(found).count; layer++)
        for (size_t end = voxels_of(found).count; i < end; i++) {
            for (int k = 0; k < BLOCK_VOXELS; k++) {
                int at = voxels_of(found).at[i] + mask->around[k];
                if (neighbours >> k & 1 && (mask->voxels[at] & tested) == search.flags &&
                    mask_is_interior(mask, at) && search.belongs(mask, at, search.width))
                    visit(found, mask, at);
            }
            if (voxels_of(found).count > search.most)
                return false;
        }
    return true;
}

// The area of the walls around VISITED voxels, over that of their openings.
static double wall_ratio(const Mask *mask, Voxels passage) {
    double wall = 0, open = 0;
    for (size_t i = 0; i < passage.count; i++)
        for (int side = 0; side < SIDES; side++) {
            uint8_t flags = mask->voxels[passage.at[i] + mask_step(mask, side)];
            double area = 1 / mask->spacing[side_axis(side)];
            if (!(flags & VISITED) && (flags ^ mask->voxels[passage.at[i]]) & WANTED)
                wall += area;
            else if (!(flags & VISITED) && !is_left_out(flags))
                open += area;
        }
    return wall / fmax(open, 1);
}

// Follows a tunnel on through a chamber or a wider stretch, if that is walled in as a tunnel is.
static void follow_wider(Buffer *tunnel, Mask *mask, double width, size_t most) {
    size_t narrow = voxels_of(tunnel).count;
    most = most < WIDER_VOXELS * narrow ? most : WIDER_VOXELS * narrow;
    double walled = fmax(wall_ratio(mask, voxels_of(tunnel)), WALLS_WITHOUT_MOUTHS);
    bool ended = follow(tunnel, mask, 0, (Search){0, is_within, width, INT_MAX, most});
    Voxels wider = {voxels_of(tunnel).at + narrow, voxels_of(tunnel).count - narrow};
    // The middle of a chamber has no walls of its own, but it closes the rest.
    if (ended && (wall_ratio(mask, wider) > WALLS || wall_ratio(mask, voxels_of(tunnel)) > walled))
        return;
    for (size_t i = 0; i < wider.count; i++)
        mask->voxels[wider.at[i]] &= ~VISITED;
    buffer_truncate(tunnel, narrow * sizeof(int));
}

size_t find_tunnel(Buffer *tunnel, Mask *mask, Voxels plug, size_t most) {
    double narrowest = passage_width(mask, plug), width = widest_with(mask, narrowest);
    buffer_truncate(tunnel, 0);
    if (narrowest == 0)
        return 0;
    for (size_t i = 0; i < plug.count; i++)
        visit(tunnel, mask, plug.at[i]);
    follow(tunnel, mask, 0, (Search){0, is_within, width, INT_MAX, most});
    if (voxels_of(tunnel).count <= most)
        follow_wider(tunnel, mask, WIDER * width, most);
    size_t hollow = voxels_of(tunnel).count;
    if (hollow > most)
        return hollow;
    size_t kept = wall_ratio(mask, voxels_of(tunnel)) > WALLS_WITHOUT_MOUTHS ? hollow : plug.count;
    // A slanting mouth is not walled all round. Lines across it close it, unless they run on along
    // a groove.
    Search mouths = {0, is_between_walls, width, (int)ceil(narrowest / 2), 2 * hollow};
    bool closed = follow(tunnel, mask, 0, mouths) && wall_ratio(mask, voxels_of(tunnel)) > WALLS;
    if (!closed && !tunnel->failed)
        buffer_truncate(tunnel, kept * sizeof(int));
    return hollow;
}

// Adds what lies between a voxel beside the cut and the bridge's foot. False if that leads on to a
// free end, which the shape would have without the bridge, or makes too many.
static bool add_horn(Buffer *horns, Mask *mask, int tip, Search search) {
    size_t start = voxels_of(horns).count;
    visit(horns, mask, tip);
    if (!follow(horns, mask, start, search) || horns->failed)
        return false;
    int farthest = voxels_of(horns).at[voxels_of(horns).count - 1];
    for (int k = 0; k < BLOCK_VOXELS; k++)
        if ((mask->voxels[farthest + mask->around[k]] & (IN_BALL | VISITED)) == IN_BALL)
            return true;
    return false;
}

bool find_horns(Buffer *horns, Mask *mask, Voxels cut, size_t voxels) {
    double narrowest = passage_width(mask, cut);
    if (narrowest > THIN_BRIDGE * cbrt((double)voxels))
        return false;
    Search search = {IN_BALL, is_in_bridge, widest_with(mask, narrowest), INT_MAX,
                     (size_t)(SMALL_REPAIR * (double)voxels)};
    buffer_truncate(horns, 0);
    for (size_t i = 0; i < cut.count; i++)
        for (int side = 0; side < SIDES; side++) {
            int tip = cut.at[i] + mask_step(mask, side);
            size_t size = horns->size;
            if ((mask->voxels[tip] & (IN_BALL | VISITED)) == IN_BALL &&
                is_in_bridge(mask, tip, search.width) && !add_horn(horns, mask, tip, search))
                buffer_truncate(horns, size);
        }
    return wall_ratio(mask, voxels_of(horns)) > WALLS_OF_BRIDGE;
}
