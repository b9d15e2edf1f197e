#include "io/mesh_formats.h"

// Formats with a magic number come before those that are known by the look of their lines.
static const struct {
    bool (*recognize)(Scan scan);
    MeshReader read;
} FORMATS[] = {
    {off_recognize, off_read},
    {stl_binary_recognize, stl_binary_read},
    {stl_text_recognize, stl_text_read},
    {obj_recognize, obj_read},
};

MeshReader mesh_format_reader(Scan scan) {
    for (size_t i = 0; i < sizeof FORMATS / sizeof *FORMATS; i++)
        if (FORMATS[i].recognize(scan))
            return FORMATS[i].read;
    return NULL;
}
