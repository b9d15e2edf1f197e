#include "io/mesh/mesh_formats.h"

// A binary STL of just the right length comes first, since its title can be anything. Then formats
// with a magic number come before those that are known by the look of their lines.
static const struct {
    bool (*recognize)(Scan scan);
    MeshReader read;
} FORMATS[] = {
    {stl_exact_recognize, stl_binary_read},
    {vtk_recognize, vtk_read},
    {ply_recognize, ply_read},
    {gifti_recognize, gifti_read},
    {vtp_recognize, vtp_read},
    {freesurfer_recognize, freesurfer_read},
    {freesurfer_text_recognize, freesurfer_text_read},
    {off_recognize, off_read},
    {stl_binary_recognize, stl_binary_read},
    {stl_text_recognize, stl_text_read},
    {byu_recognize, byu_read},
    {obj_recognize, obj_read},
};

MeshReader mesh_format_reader(Scan scan) {
    for (size_t i = 0; i < sizeof FORMATS / sizeof *FORMATS; i++)
        if (FORMATS[i].recognize(scan))
            return FORMATS[i].read;
    return NULL;
}
