#include "diag/rules.h"

#include "diag/truncation.h"
#include "sphere/center.h"
#include "stage/signals.h"

#define CHECK_LABEL "sh-mesh changed much of the label; check the segmentation"
#define CHECK_REPAIR "sh-mesh changed much of the surface; look at it with sh-plot"
#define ROUGH_MAP                                                                                  \
    "far from conformal; let sh-confmap refine the mesh, unless mesh_error is small: then they "   \
    "lie in a tail that the sphere hardly sees"
#define BLIND "put sh-equiarea before sh-coef"
#define RELAX "the low-stretch map (sh-relax, or sh-describe --map low-stretch)"
#define FEW_SAMPLES                                                                                \
    "the samples are too few for this L; lower -L, or give sh-confmap a smaller --edge"
#define OVER_BOUND "no conformal map leaves so much out; map the mesh again with sh-confmap"
#define NOT_A_RADIUS                                                                               \
    "no distance has this quadrupole; check the basis and scale of the coefficients"
#define NO_FRAME                                                                                   \
    "the frame is ill-conditioned; use polynomial invariants or sh-orbitdist, not --set frame"
#define NO_SIGN " is within the error of zero; ignore its sign, and go by the chirality index"
#define NO_HAND(model)                                                                             \
    "in the " model " model the shape is within the error of its mirror image, so its handedness " \
    "cannot be trusted there"
#define IRREPRODUCIBLE                                                                             \
    "a moved copy gives other coefficients; run the pipe again from the mesh, with no edits "      \
    "between"

// A limit that is marked "of" is a multiple of the unit that comes with the value.
const Rule DIAGNOSTIC_RULES[MAX_RULES] = {
    // The mesh
    {"mesh_defects", AT_MOST, 0, VERDICT_FAIL, "repair the mesh with sh-mesh"},
    {.name = "area"},
    {"self_intersections", AT_MOST, 0, VERDICT_WARN,
     "the surface passes through itself, so it bounds no solid; check the mesh"},
    {"handedness_unknown", AT_MOST, 0, VERDICT_OK,
     "the file has no orientation, so this may be the mirror image; trust no odd invariant's sign, "
     "or give --handedness to sh-mesh or sh-describe"},
    {"voxels", AT_LEAST, 100, VERDICT_WARN,
     "the shape is mostly that of the grid; use finer voxels"},
    {"voxels_added", AT_MOST, 0.05, VERDICT_WARN, CHECK_LABEL},   // of the voxels
    {"voxels_removed", AT_MOST, 0.05, VERDICT_WARN, CHECK_LABEL}, // of the voxels
    {"volume_ratio", NEAR_ONE, 0.05, VERDICT_WARN, CHECK_LABEL},
    {"area_added", AT_MOST, 0.05, VERDICT_WARN, CHECK_REPAIR},
    {"area_dropped", AT_MOST, 0.05, VERDICT_WARN, CHECK_REPAIR},
    // The map
    {"flipped_faces", AT_MOST, 0, VERDICT_FAIL, "the map folds over; map the mesh with sh-confmap"},
    {"unresolved_faces", AT_MOST, 0, VERDICT_WARN,
     "these faces have no area on the sphere and may be flipped; sh-confmap's maps resolve them"},
    {.name = "crowded_faces"},
    {"distortion_max", AT_MOST, 10, VERDICT_WARN, "some faces are " ROUGH_MAP},
    {"distortion_mean", AT_MOST, 1.25, VERDICT_WARN, "many faces are " ROUGH_MAP},
    {"coverage", AT_LEAST, 0.8, VERDICT_WARN,
     "the descriptor does not see part of the shape; " BLIND},
    {"unevenness", AT_MOST, 0.05, VERDICT_WARN,
     "the samples do not cover the surface evenly; give sh-confmap a smaller --edge"},
    // (i)
    {"max_weight", AT_MOST, 0.2, VERDICT_WARN,
     "one vertex holds much of the area, and at half the map has no centre; let sh-confmap refine "
     "the mesh"},
    {"center_residual", AT_MOST, CENTERED_RESIDUAL, VERDICT_FAIL,
     "the map is not centred; run sh-center"},
    {"center_condition", AT_MOST, 100, VERDICT_WARN,
     "the centre slides along the shape at the least change; compare such shapes with care, "
     "and " BLIND},
    // (ii)
    {"gram_deviation", AT_MOST, 0.1, VERDICT_WARN, FEW_SAMPLES},
    {"c0_norm", AT_MOST, 0.01, VERDICT_WARN, FEW_SAMPLES}, // of the norm
    // (iii)
    {"truncation_radial", AT_MOST, 1, VERDICT_FAIL, OVER_BOUND}, // of the bound
    {"truncation_coord", AT_MOST, 1, VERDICT_FAIL, OVER_BOUND},  // of the bound
    {"truncation_bound", AT_LEAST, 1, VERDICT_FAIL, OVER_BOUND}, // of the larger residual
    {"fit_residual", AT_MOST, SUFFICIENT_RESIDUAL, VERDICT_WARN,
     "the expansion strays from the surface; raise -L, but on a branching shape it falls slowly, "
     "as neighbours on the sphere go to different branches: there use " RELAX},
    {"sup_factor", AT_MOST, 1e4, VERDICT_WARN, // of the mean factor
     "part of the surface is crowded into next to none of the sphere; " BLIND},
    {"sufficient_L", AT_MOST, 1, VERDICT_WARN, // of L
     "this L leaves out much of the shape; raise -L to about that value"},
    // (iv); the eigenvalues' limits are of the mean radius, and the margins' of the error
    {"quad_eig1", AT_MOST, 5, VERDICT_WARN, NOT_A_RADIUS},
    {"quad_eig2", AT_MOST, 1.25, VERDICT_WARN, NOT_A_RADIUS},
    {"quad_eig3", AT_LEAST, -2.5, VERDICT_WARN, NOT_A_RADIUS},
    {"gap_radial", AT_LEAST, 0.01, VERDICT_OK, NO_FRAME},
    {"gap_coord", AT_LEAST, 0.01, VERDICT_OK, NO_FRAME},
    {"margin_eps", AT_LEAST, 1, VERDICT_OK, "eps" NO_SIGN},
    {"margin_R", AT_LEAST, 1, VERDICT_OK, "R" NO_SIGN},
    // (v)
    {"copy_distance_radial", AT_MOST, 1e-5, VERDICT_FAIL, IRREPRODUCIBLE},
    {"copy_distance_coord", AT_MOST, 1e-5, VERDICT_FAIL, IRREPRODUCIBLE},
    {"mesh_error", AT_MOST, 0.01, VERDICT_WARN,
     "the mesh is too coarse for this shape; run sh-confmap with refinement, or with a smaller "
     "--edge"},
    {"voxel_error", AT_MOST, 0.1, VERDICT_WARN,
     "the grid decides much of the descriptor; use finer voxels, a lower -L or --model coord"},
    // From FIRST_ADDED_RULE on
    {"warnings", AT_MOST, 0, VERDICT_WARN, "see sh-cat --list"},
    {.name = "border"}, // sh-mesh warns of it
    {.name = "non_finite_vertices"},
    {"voxel_error_coord", AT_MOST, 0.1, VERDICT_WARN,
     "the grid decides much of the shape; use finer voxels"},
    {"stray_from_true", AT_MOST, SUFFICIENT_RESIDUAL, VERDICT_WARN,
     "the rebuilt surface misses part of the shape; raise -L, and use the equal-area map, or if "
     "the shape branches " RELAX},
    {"stray_from_rebuilt", AT_MOST, 1, VERDICT_WARN, // of what the other direction explains
     "the rebuilt surface has parts that the shape has not, such as a web between two branches, "
     "and a higher L will hardly help; look at it with sh-plot, and use " RELAX},
    {"chirality_radial", AT_LEAST, 2, VERDICT_OK, NO_HAND("radial")},    // of the error
    {"chirality_coord", AT_LEAST, 2, VERDICT_OK, NO_HAND("coordinate")}, // of the error
    {"slices", AT_LEAST, 2.5, VERDICT_WARN,
     "the object lies in one or two slices, so the grid decides its thickness; use finer voxels"},
    {"buried_area", AT_MOST, 0.05, VERDICT_WARN,
     "the surface passes through itself so far that its volume is in doubt; check the mesh"},
    {"signal_missing", AT_MOST, MUCH_MISSING, VERDICT_WARN,
     "much of a signal was missing and is filled in, so its coefficients are partly made up"},
    {0},
};

#define THIN_PART "a long thin part gets little of the sphere; raise -L, or use the equal-area map"
#define FEW_FACES "the samples are too few for this L; lower -L, or give sh-relax a smaller --edge"

const Advice RELAXED_ADVICE[] = {
    {"flipped_faces", "the map folds over; run sh-relax again"},
    {"unresolved_faces", "these faces have no area on the sphere; run sh-relax again"},
    {"coverage", THIN_PART},
    {"sup_factor", THIN_PART},
    {"gram_deviation", FEW_FACES},
    {"c0_norm", FEW_FACES},
    {"fit_residual", "the expansion strays from the surface; raise -L"},
    {"mesh_error", "the mesh is too coarse for this shape; give sh-relax a smaller --edge"},
    {"stray_from_true", "the rebuilt surface misses part of the shape; raise -L"},
    {"stray_from_rebuilt", "the rebuilt surface has parts that the shape has not; raise -L"},
    {0},
};
