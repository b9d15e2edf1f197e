// The tables of labels that Connectome Workbench and TotalSegmentator keep in a NIfTI extension.
#pragma once

#include "io/volume/reader.h"

// From the bytes between the header and the voxels. A table that is damaged costs only a warning.
bool nifti_names_read(VolumeReader *reader, Scan extensions, Error *err);
