// The stages of the pipeline, each from a record to a record. Commands and diagnostics call these.
#pragma once

#include "harm/model.h"
#include "harm/quadrature.h"
#include "sphere/relax.h"
#include "stream/record.h"

// After a failure the record is only good for becoming an error record.
typedef bool (*Stage)(Record *record, const void *settings, Error *err);

// As an edge: what the voxels that the surface came from deserve.
enum { EDGE_AUTO = -1 };

// The settings of every stage from a mesh to its coefficients. Each stage notes its own in the
// record's `setting.` fields.
typedef struct {
    double edge;    // 0 maps the mesh as it is
    int first_pole; // and then starts from this one, as in Uniformizing
    const struct MapKind *map;
    int sample_degree; // that the equal-area samples are dense enough for
    int quadrature;    // a Quadrature
    int degree;
    const char *signals;  // to expand, as "a,b"; may be NULL
    bool skips_curvature; // since no later stage will ask for it
    bool keep;            // the mesh and its map, beside the coefficients
    RelaxProgress progress;
} Recipe;

// The recipe's edge, with a number of at most `longest` in place of EDGE_AUTO.
double recipe_edge(const Recipe *recipe, const Record *record, const Mesh *mesh, double longest);

// These take a Recipe, as do those of maps.h.
bool stage_confmap(Record *record, const void *settings, Error *err);
bool stage_center(Record *record, const void *settings, Error *err);
bool stage_coef(Record *record, const void *settings, Error *err);

typedef struct {
    bool inverse;
    int precision;
} BinformSettings;
bool stage_binform(Record *record, const void *settings, Error *err);

typedef struct {
    int degree, level; // -1 where the record decides
    Model model;       // NULL likewise
} ReconSettings;
bool stage_recon(Record *record, const void *settings, Error *err);

// These take no settings.
// Mends the harmless defects of the mesh as mesh_tidy does, with a note for each kind.
// Other defects are no failure. Faces at points that are not finite are dropped, leaving holes.
bool record_tidy_mesh(Record *record, Error *err);

// Unless the count is 0, records it as a diagnostic and as a note, such as "filled 2 holes".
void record_count(Record *record, const char *diagnostic, int count, const char *verb,
                  const char *one, const char *many);

// Reflects the mesh, the map, the samples and the coefficients, of signals too, through the origin,
// as coef_mirror does. The map still keeps orientation. Arrays that we do not know are left as they
// are.
bool record_mirror(Record *record, Error *err);

// Appends what the user can do about this kind of error, once, and returns the message.
const char *error_with_remedy(Error *err);
