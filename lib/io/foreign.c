#include "io/foreign.h"

#include <fnmatch.h>
#include <string.h>

#define UNPACK ": unpack it first (only gzip is read as it is)"
#define CONVERT ", which is not supported: save the mesh as PLY, OBJ or VTK"
#define THEN_MESH ", and run sh-mesh on that"
#define DICOM                                                                                      \
    "a DICOM image: convert it to NIfTI with dcm2niix, or a segmentation to NRRD with dcmqi's "    \
    "segimage2itkimage" THEN_MESH
#define AFNI "an AFNI dataset: convert it to NIfTI with 3dAFNItoNIFTI" THEN_MESH
#define GLTF "a glTF file: convert it to PLY or OBJ with `assimp export`, MeshLab or Blender"
#define MICROSCOPE "a microscope's own file: convert it to OME-TIFF with bfconvert" THEN_MESH

static const struct {
    size_t offset;
    const char *magic, *advice;
} FOREIGN[] = {
    {0, "PK\3\4", "a zip archive or a workbook: unpack it, or save the table as CSV"},
    {0, "\xD0\xCF\x11\xE0", "an Excel workbook: save the table as CSV"},
    {0, "BZh9", "packed with bzip2" UNPACK},
    {0,
     "\xFD"
     "7zXZ",
     "packed with xz" UNPACK},
    {0, "\x28\xB5\x2F\xFD", "packed with zstd" UNPACK},
    {257, "ustar", "a tar archive" UNPACK},
    {128, "DICM", DICOM},
    {0, "CDF\1", MINC_ADVICE},
    {0, "CDF\2", MINC_ADVICE},
    {252, "\xEF\xFF\xE9\xB0", "a GIPL image: convert it to NIfTI with c3d or ITK-SNAP" THEN_MESH},
    {0, "\ntype = ", AFNI},
    {0, "\ntype  = ", AFNI},
    {0, "ZISRAWFILE", MICROSCOPE},
    {0, "\x89PNG", "a picture, not a surface"},
    {0, "\xFF\xD8\xFF", "a picture, not a surface"},
    {0, "glTF", GLTF},
    {0, "$MeshFormat", "a Gmsh file" CONVERT},
    {0, "P 0.", "an MNI object file" CONVERT},
    {0, "4OFF", "an OFF file of another dimension than 3" CONVERT},
    {0, "nOFF", "an OFF file of another dimension than 3" CONVERT},
    {0, "version https://git-lfs", "a Git LFS pointer, not the data: run git lfs pull"},
    {0, "/annex/objects", "a git-annex pointer, not the data: run datalad get"},
    {0, "<!DOCTYPE html", "a web page: download the file itself"},
    {0, "{\"name\":", "JSON, which is only written: give the stream, or a table without --json"},
};

static const struct {
    const char *glob, *advice;
} FOREIGN_NAMES[] = {{"*.@(brik|head)?(.gz)", AFNI},
                     {"*.dcm?(.gz)", DICOM},
                     {"*.gltf?(.gz)", GLTF},
                     {"*.@(lif|nd2)?(.gz)", MICROSCOPE}};

const char *foreign_advice(Scan scan) {
    for (size_t i = 0; i < sizeof FOREIGN / sizeof *FOREIGN; i++)
        if (scan_has(scan, FOREIGN[i].offset, FOREIGN[i].magic, strlen(FOREIGN[i].magic)))
            return FOREIGN[i].advice;
    return NULL;
}

const char *foreign_advice_by_name(const char *path) {
    for (size_t i = 0; path && i < sizeof FOREIGN_NAMES / sizeof *FOREIGN_NAMES; i++)
        if (fnmatch(FOREIGN_NAMES[i].glob, path, FNM_CASEFOLD | FNM_EXTMATCH) == 0)
            return FOREIGN_NAMES[i].advice;
    return NULL;
}
