// The readers of mesh formats, each in the file of its name. See formats/files.md.
// X_recognize looks at a whole file; X_read takes one that it recognized.
#pragma once

#include "io/mesh/mesh_file.h"

typedef bool (*MeshReader)(Scan *scan, MeshFile *file, Error *err);

// The reader for a file, or NULL if it is no mesh.
MeshReader mesh_format_reader(Scan scan);

bool byu_recognize(Scan scan);
bool byu_read(Scan *scan, MeshFile *file, Error *err);

bool freesurfer_recognize(Scan scan);
bool freesurfer_read(Scan *scan, MeshFile *file, Error *err);
bool freesurfer_text_recognize(Scan scan);
bool freesurfer_text_read(Scan *scan, MeshFile *file, Error *err);

bool gifti_recognize(Scan scan);
bool gifti_read(Scan *scan, MeshFile *file, Error *err);

bool obj_recognize(Scan scan);
bool obj_read(Scan *scan, MeshFile *file, Error *err);

bool off_recognize(Scan scan);
bool off_read(Scan *scan, MeshFile *file, Error *err);

bool ply_recognize(Scan scan);
bool ply_read(Scan *scan, MeshFile *file, Error *err);

bool stl_exact_recognize(Scan scan);
bool stl_binary_recognize(Scan scan);
// Whether the long start of a file could be that of a binary STL, whatever its title.
bool stl_may_go_on(Scan head);
bool stl_binary_read(Scan *scan, MeshFile *file, Error *err);
bool stl_text_recognize(Scan scan);
bool stl_text_read(Scan *scan, MeshFile *file, Error *err);

bool vtk_recognize(Scan scan);
bool vtk_read(Scan *scan, MeshFile *file, Error *err);

bool vtp_recognize(Scan scan);
bool vtp_read(Scan *scan, MeshFile *file, Error *err);
