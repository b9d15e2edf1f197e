// What sh-plot draws for each kind of input.
#pragma once

#include "base/unit.h"
#include "draw/canvas.h"
#include "harm/model.h"
#include "io/decode.h"

typedef enum { LOG_NONE, LOG_X, LOG_Y, LOG_XY } LogAxes;

// Text is NULL where the user gave none.
typedef struct {
    Look look;
    // Shapes.
    Model model;       // NULL for the one at hand
    const char *color; // a vertex array
    double alpha;
    // Tables.
    const char *x, *y, *by;
    int log; // a LogAxes
    bool lines;
} PlotSettings;

// A Decoder, with PlotSettings for its context. It is decode_file, but that a table which can be
// drawn becomes one record, known by record_is_table.
bool plot_decode(Input *input, const Origin *origin, const void *context, RecordList *records,
                 Error *err);
bool record_is_table(const Record *record);
bool plot_table(Canvas *canvas, const Record *record, const PlotSettings *settings, Error *err);

// The shapes read so far. All get a tile, and only those that may fill a figure of their own, the
// first and the modes, are kept whole. Zero-initialize to start.
typedef struct {
    RecordList kept;
    Buffer tiles; // of Tile
    Unit unit;    // that all the good shapes share
    bool units_differ;
    Pool pool;
} Gallery;

// A Work, with PlotSettings for its context.
bool gallery_thumbnail(Record *record, Buffer *thumbnail, const void *context, Error *err);
// It may take the record.
bool gallery_add(Gallery *gallery, Record *record, const Buffer *thumbnail, Error *err);
// The figure of one shape or table, of modes, or else the contact sheet.
bool gallery_draw(Canvas *canvas, const Gallery *gallery, const PlotSettings *settings, Error *err);
void gallery_clear(Gallery *gallery);
