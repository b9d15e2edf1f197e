// What sh-plot draws for each kind of input.
#pragma once

#include "draw/canvas.h"
#include "harm/model.h"
#include "io/decode.h"
#include "mesh/mesh.h"
#include "stream/world.h"

typedef enum { LOG_NONE, LOG_X, LOG_Y, LOG_XY } LogAxes;

// Text is NULL where the user gave none.
typedef struct {
    Look look;
    const char *color; // a vertex array, or a table's column
    const char *by;
    // Shapes.
    int axes;                  // a ViewAxes, or -1
    bool by_angles[MAX_VIEWS]; // of the look's viewpoints
    Model model;               // NULL for the one at hand
    const char *outline;
    double alpha;
    const char *signal; // `color` is then its vertex array
    bool scene, flat;
    // Tables.
    const char *x, *y;
    int log; // a LogAxes
    bool lines;
} PlotSettings;

// The arguments of --view, which adds to the views, and of --range.
bool plot_parse_views(PlotSettings *settings, const char *text, Error *err);
bool plot_parse_range(Look *look, const char *text, Error *err);
// Whether they ask for a view that only a shape in an anatomical space has.
bool plot_needs_space(const PlotSettings *settings);
// Fits a copy of settings->look to shapes in that space. It takes the usual axes if the user chose
// none, and the principal ones in place of anatomical ones that are not known.
void plot_orient(Look *look, const PlotSettings *settings, Space space, ViewAxes usual);

// The record's mesh, or what its coefficients rebuild, that many levels coarser than usual.
bool plot_surface(Mesh *mesh, const Record *record, const PlotSettings *settings, int coarser,
                  Pool *pool, Error *err);
// What --flat shows if nothing else is asked for.
#define RADIUS_ARRAY "distance from the centroid"
// The degree of a surface that plot_prepare has rebuilt.
#define REBUILT_KEY "rebuilt_L"
// For --signal or --flat: gives the record the mesh that is drawn, and the array that colours it.
bool plot_prepare(Record *record, const PlotSettings *settings, Error *err);
// Where the vertices of the record's mesh lie on the sphere.
bool plot_sphere(Vec3 **sphere, const Record *record, const Mesh *mesh, Pool *pool, Error *err);
// The space of what is drawn of the record: the radial model rebuilds a surface in none.
Space plot_space(const Record *record, const PlotSettings *settings);
// The array that the map of a test is coloured by, or NULL if the record has none.
const char *plot_difference_array(const Record *record);
// One surface, or several where they lie, in the unit and space of the first. None has failed.
bool plot_scene(Canvas *canvas, const Record *records, int count, int failed,
                const PlotSettings *settings, Error *err);

// A Decoder, with PlotSettings for its context. It is decode_file, but that a table which can be
// drawn becomes one record, known by record_is_table.
bool plot_decode(Input *input, const Origin *origin, const void *context, RecordList *records,
                 Error *err);
bool record_is_table(const Record *record);
bool plot_table(Canvas *canvas, const Record *record, const PlotSettings *settings, Error *err);

// The shapes read so far. All get a tile, and only those that may fill a figure of their own are
// kept whole: the first good one, modes, maps of tests and those of a scene. Zero-initialize to
// start.
typedef struct {
    RecordList kept;
    Buffer tiles; // of Tile
    size_t good_count;
    // Of the good shapes.
    const char *without_space; // the name of one
    bool any_without_unit, any_scaled;
    Pool pool;
} Gallery;

// A Work, with PlotSettings for its context.
bool gallery_thumbnail(Record *record, Buffer *thumbnail, const void *context, Error *err);
// It may take the record.
bool gallery_add(Gallery *gallery, Record *record, const Buffer *thumbnail,
                 const PlotSettings *settings, Error *err);
// The figure of one shape or table, of a scene, of modes, or else the contact sheet.
bool gallery_draw(Canvas *canvas, const Gallery *gallery, const PlotSettings *settings, Error *err);
void gallery_clear(Gallery *gallery);
