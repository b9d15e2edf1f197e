#include "volume/flood.h"

Voxels flood_fill(Buffer *found, Mask *mask, int seed, Block neighbours) {
    size_t start = voxels_of(found).count;
    mask->voxels[seed] &= ~PENDING;
    buffer_add(found, &seed, sizeof seed);
    for (size_t i = start; i < voxels_of(found).count; i++)
        for (Block left = neighbours; left; left &= left - 1) {
            int voxel = voxels_of(found).at[i] + mask->around[__builtin_ctz(left)];
            if (mask->voxels[voxel] & PENDING) {
                mask->voxels[voxel] &= ~PENDING;
                buffer_add(found, &voxel, sizeof voxel);
            }
        }
    return found->failed ? (Voxels){0}
                         : (Voxels){voxels_of(found).at + start, voxels_of(found).count - start};
}

void mark_pending(Mask *mask, bool (*test)(uint8_t flags)) {
    for (uint8_t *flags = mask->voxels, *end = flags + mask->count; flags < end; flags++)
        *flags = test(*flags) ? *flags | PENDING : *flags & ~PENDING;
}

void clear_flag(Mask *mask, int flag) {
    for (uint8_t *flags = mask->voxels, *end = flags + mask->count; flags < end; flags++)
        *flags &= ~flag;
}
