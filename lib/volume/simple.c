#include "volume/simple.h"

// The voxels whose x, or y, is 0, also in the layer beyond the block, into which a shift may carry.
enum { FIRST_X = 0x09249249, FIRST_Y = 0x381c0e07 };

static Block spread_x(Block block) {
    return block | (block << 1 & ~(Block)FIRST_X) | (block & ~(Block)FIRST_X) >> 1;
}

static Block spread_y(Block block) {
    return block | (block << 3 & ~(Block)FIRST_Y) | (block & ~(Block)FIRST_Y) >> 3;
}

static Block spread_z(Block block) {
    return block | block << 9 | block >> 9;
}

// These two add the neighbours of each voxel, and keep what lies in `within`.
static Block spread_6(Block block, Block within) {
    return (spread_x(block) | spread_y(block) | spread_z(block)) & within;
}

static Block spread_18(Block block, Block within) {
    Block along_x = spread_x(block);
    return (spread_y(along_x) | spread_z(along_x | spread_y(block))) & within;
}

static inline bool is_one_piece(Block block, Block (*spread)(Block, Block)) {
    Block reached = block & -block, before = 0;
    while (reached != before && reached != block) {
        before = reached;
        reached = spread(reached, block);
    }
    return block != 0 && reached == block;
}

bool block_centre_is_simple(Block block) {
    Block inside = block & BLOCK_26, outside = ~block & BLOCK_26;
    return is_one_piece(spread_6(spread_6(inside & BLOCK_6, inside), inside), spread_6) &&
           is_one_piece(spread_18(outside & BLOCK_18, outside), spread_18);
}
