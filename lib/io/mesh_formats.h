// The readers of mesh formats, each in the file of its name. See formats/files.md.
// X_recognize looks at a whole file; X_read takes one that it recognized.
#pragma once

#include "io/mesh_file.h"

typedef bool (*MeshReader)(Scan *scan, MeshFile *file, Error *err);

// The reader for a file, or NULL if it is no mesh.
MeshReader mesh_format_reader(Scan scan);

bool obj_recognize(Scan scan);
bool obj_read(Scan *scan, MeshFile *file, Error *err);

bool off_recognize(Scan scan);
bool off_read(Scan *scan, MeshFile *file, Error *err);

bool stl_binary_recognize(Scan scan);
bool stl_binary_read(Scan *scan, MeshFile *file, Error *err);
bool stl_text_recognize(Scan scan);
bool stl_text_read(Scan *scan, MeshFile *file, Error *err);
