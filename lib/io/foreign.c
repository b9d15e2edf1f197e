#include "io/foreign.h"

#include <string.h>

#define UNPACK ": unpack it first (only gzip is read as it is)"
#define CONVERT ", which is not supported: save the mesh as PLY, OBJ or VTK"

static const struct {
    size_t offset;
    const char *magic, *advice;
} KINDS[] = {
    {0, "PK\3\4", "a zip archive or a workbook: unpack it, or save the table as CSV"},
    {0, "\xD0\xCF\x11\xE0", "an Excel workbook: save the table as CSV"},
    {0, "BZh9", "packed with bzip2" UNPACK},
    {0,
     "\xFD"
     "7zXZ",
     "packed with xz" UNPACK},
    {0, "\x28\xB5\x2F\xFD", "packed with zstd" UNPACK},
    {257, "ustar", "a tar archive" UNPACK},
    {128, "DICM", "a DICOM image: convert the labels to NIfTI, and run sh-mesh on them"},
    {0, "\x89PNG", "a picture, not a surface"},
    {0, "\xFF\xD8\xFF", "a picture, not a surface"},
    {0, "\x89HDF", "an HDF5 or MINC file: convert the labels to NIfTI, and run sh-mesh on them"},
    {0, "ObjectType", "a MetaImage or MetaMesh file: convert it to NIfTI for sh-mesh, or to VTK"},
    {0, "glTF", "a glTF file" CONVERT},
    {0, "$MeshFormat", "a Gmsh file" CONVERT},
    {0, "P 0.", "an MNI object file" CONVERT},
    {0, "4OFF", "an OFF file of another dimension than 3" CONVERT},
    {0, "nOFF", "an OFF file of another dimension than 3" CONVERT},
    {0, "version https://git-lfs", "a Git LFS pointer, not the data: run git lfs pull"},
    {0, "/annex/objects", "a git-annex pointer, not the data: run datalad get"},
    {0, "<!DOCTYPE html", "a web page: download the file itself"},
    {0, "{\"name\":", "JSON, which is only written: give the stream, or a table without --json"},
};

const char *foreign_advice(Scan scan) {
    for (size_t i = 0; i < sizeof KINDS / sizeof *KINDS; i++) {
        size_t length = strlen(KINDS[i].magic);
        if (scan_left(&scan) >= KINDS[i].offset + length &&
            memcmp(scan.at + KINDS[i].offset, KINDS[i].magic, length) == 0)
            return KINDS[i].advice;
    }
    return NULL;
}
