// Telling a label volume from its first bytes. This needs none of the readers.
#pragma once

#include "base/input.h"

// VOLUME_NIFTI includes its ancestor, Analyze 7.5.
typedef enum { VOLUME_NONE, VOLUME_NIFTI, VOLUME_MGH, VOLUME_NRRD, VOLUME_TIFF } VolumeFormat;

// Consumes nothing.
VolumeFormat volume_recognize(Input *input);
// For messages: "NIfTI", "MGH", "NRRD" or "TIFF".
const char *volume_format_name(VolumeFormat format);
