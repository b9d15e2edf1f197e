// Many shapes on one page, to check a cohort by eye.
#pragma once

#include "draw/canvas.h"
#include "mesh/mesh.h"

// Appends a shape's small picture, packed, so that a sheet of thousands holds no mesh and few
// pixels. It needs no canvas, so any thread may call it.
bool thumbnail_make(Buffer *thumbnail, const Mesh *mesh, const Look *look, Error *err);

typedef struct {
    const char *name;
    const char *group, *error, *warning; // each may be NULL
    const char *thumbnail;               // unless there is an error
    size_t thumbnail_size;
} Tile;

bool contact_sheet(Canvas *canvas, const Tile *tiles, int count, Error *err);
