// Whole pages, most from the file of their name. Those of points and lines are in draw/diagram.h.
#pragma once

#include "draw/page.h"
#include "harm/coef.h"
#include "harm/quadrature.h"
#include "sphere/map.h"

typedef enum {
    OVERLAY_NUMBERS,
    OVERLAY_SIGNAL,     // see look_signal_scale
    OVERLAY_DIFFERENCE, // zero is white even if all the values have one sign
    OVERLAY_P,          // on a log scale, which reaches alpha at least
    OVERLAY_PARTS,      // whole numbers from 0, each with a colour of its own
} OverlayKind;

// A number at each vertex, shown in colour.
typedef struct {
    OverlayKind kind;
    const double *values;
    const char *caption;
    const double *p; // may be NULL; the region where it is below alpha is outlined
    double alpha;
    const char *const *parts; // their names, for the legend
    int part_count;
} Overlay;

// A surface from the look's sides. overlay may be NULL. The views of a scene have lines between
// them, since its own gaps may be wider than theirs.
bool mesh_figure(Canvas *canvas, const char *title, const char *details, const Mesh *mesh,
                 const Overlay *overlay, bool is_scene, Error *err);

// The overlay on the whole sphere, where vertex v lies at sphere[v]. The sphere is first turned to
// fit the axes of the mesh.
bool flat_figure(Canvas *canvas, const char *title, const char *details, const Mesh *mesh,
                 const Vec3 *sphere, const Overlay *overlay, Error *err);

// A surface beside its sphere, with a checkerboard and with the area distortion. Given samples, it
// draws the map that they describe, on the mesh of the map that they came from.
bool map_figure(Canvas *canvas, const char *title, const char *kind, const SphereMap *map,
                const Samples *samples, Error *err);

// The surface that `shown` rebuilds, its spectrum and its Maxwell axes. `other` is the other model,
// or NULL. Without a radial model, the axes are those of the surface's distance from its centre.
bool coef_figure(Canvas *canvas, const char *title, const char *map_kind, const Coef *shown,
                 const Coef *other, Error *err);

// The mean shape, moved along one principal component.
typedef struct {
    int mode;
    double deviations, explained; // standard deviations moved; the mode's share of the variance
    const double *signal;         // at each vertex, or NULL
} ModeStep;

// A row for each mode, all in the same views and at one scale. meshes[i] shows steps[i], and the
// steps of a mode are neighbours. If all the meshes share their numbering and one is the mean,
// colour shows how far each lies outside it, or how far its signal is above the mean's.
bool modes_figure(Canvas *canvas, const ModeStep *steps, const Mesh *meshes, int count, Error *err);

// Appends a shape's small picture, packed, so that a sheet of thousands holds no mesh and few
// pixels. It needs no canvas, so any thread may call it. values colour it, and may be NULL.
bool thumbnail_make(Buffer *thumbnail, const Mesh *mesh, const double *values, const Look *look,
                    Error *err);

typedef struct {
    const char *name;
    const char *group, *error, *warning; // each may be NULL
    const char *unit;                    // as in a Look
    const char *thumbnail;               // unless there is an error
    size_t thumbnail_size;
} Tile;

// Many shapes on one page, to check a cohort by eye. signal names what colours them, or is NULL.
bool contact_sheet(Canvas *canvas, const Tile *tiles, int count, const char *signal, Error *err);

typedef struct {
    int rows, columns;
    const char *const *row_names, *const *column_names;
    const double *values; // by rows; NaN where there is none
} NamedMatrix;

// Of distances. The page grows to keep the labels of a few hundred shapes; beyond, they thin out.
bool heat_map(Canvas *canvas, const NamedMatrix *matrix, Error *err);
