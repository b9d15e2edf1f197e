// Another program's map to the sphere: a mesh file with the faces of the surface.
#pragma once

#include "stream/record.h"

// Gives the record that map, and tidies its mesh, which may still be as it was stored. The file may
// match the mesh before or after tidying. A map that reverses orientation is reflected.
bool record_attach_sphere(Record *record, const char *path, Error *err);
