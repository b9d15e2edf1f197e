#include "io/volume/volume_format.h"

#include <string.h>

enum { BYTES_SHOWN = 24 };

#define MAGIC(bytes, format)                                                                       \
    { bytes, sizeof(bytes) - 1, format }

static const struct {
    const char *bytes;
    size_t size;
    VolumeFormat format;
} magics[] = {
    // The size of the header, 348 or 540, in either byte order.
    MAGIC("\x5c\x01\0\0", VOLUME_NIFTI),  MAGIC("\0\0\x01\x5c", VOLUME_NIFTI),
    MAGIC("\x1c\x02\0\0n", VOLUME_NIFTI), MAGIC("\0\0\x02\x1cn", VOLUME_NIFTI),
    MAGIC("NRRD000", VOLUME_NRRD),        MAGIC("\xef\xbb\xbfNRRD000", VOLUME_NRRD),
    MAGIC("II*\0", VOLUME_TIFF),          MAGIC("MM\0*", VOLUME_TIFF),
    MAGIC("II+\0", VOLUME_TIFF),          MAGIC("MM\0+", VOLUME_TIFF),
};

// MGH has no magic but its version, 1, in whose middle bytes a recent FreeSurfer puts an
// intent. The three sizes that follow it are small and not zero.
static bool starts_like_mgh(const char *head) {
    if (head[0] != 0 || head[3] != 1)
        return false;
    for (int at = 4; at < 16; at += 4)
        if (head[at] != 0 || memcmp(head + at, "\0\0\0\0", 4) == 0)
            return false;
    return true;
}

VolumeFormat volume_recognize(Input *input) {
    size_t available;
    const char *head = input_peek(input, BYTES_SHOWN, &available);
    for (size_t i = 0; i < sizeof magics / sizeof *magics; i++)
        if (available >= magics[i].size && memcmp(head, magics[i].bytes, magics[i].size) == 0)
            return magics[i].format;
    return available >= BYTES_SHOWN && starts_like_mgh(head) ? VOLUME_MGH : VOLUME_NONE;
}

const char *volume_format_name(VolumeFormat format) {
    static const char *const names[] = {"unknown", "NIfTI", "MGH", "NRRD", "TIFF"};
    return names[format];
}
