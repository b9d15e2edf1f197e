#include "linalg/sparse.h"

bool sparse_from_blocks(SparseMatrix *matrix, const BlockMatrix *blocks, Pool *pool, Error *err) {
    int size = 2 * blocks->size, most = 4 * blocks->start[blocks->size], count = 0;
    *matrix = (SparseMatrix){size, POOL_NEW(pool, int, size + 1), POOL_RAW(pool, int, most),
                             POOL_RAW(pool, double, most)};
    if (!matrix->start || !matrix->row || !matrix->value)
        return out_of_memory(err);
    for (int column = 0; column < size; column++) {
        for (int i = blocks->start[column / 2]; i < blocks->start[column / 2 + 1]; i++)
            for (int k = 0; k < 2 && 2 * blocks->row[i] + k <= column; k++) {
                matrix->row[count] = 2 * blocks->row[i] + k;
                matrix->value[count++] = blocks->value[i].at[k][column % 2];
            }
        matrix->start[column + 1] = count;
    }
    return true;
}

bool sparse_permute(SparseMatrix *lower, const SparseMatrix *matrix, const int *order, Pool *pool,
                    Error *err) {
    SCOPED_POOL(scratch);
    int size = matrix->size, entries = matrix->start[size], *place = POOL_RAW(scratch, int, size);
    *lower = (SparseMatrix){size, POOL_NEW(pool, int, size + 2), POOL_RAW(pool, int, entries),
                            POOL_RAW(pool, double, entries)};
    if (!place || !lower->start || !lower->row || !lower->value)
        return out_of_memory(err);
    for (int i = 0; i < size; i++)
        place[order[i]] = i;
    // A counting sort. Each start stands one place late until its column has been filled.
    for (int column = 0; column < size; column++)
        for (int i = matrix->start[column]; i < matrix->start[column + 1]; i++) {
            int a = place[column], b = place[matrix->row[i]];
            lower->start[2 + (a < b ? a : b)]++;
        }
    for (int column = 0; column < size; column++)
        lower->start[column + 2] += lower->start[column + 1];
    for (int column = 0; column < size; column++)
        for (int i = matrix->start[column]; i < matrix->start[column + 1]; i++) {
            int a = place[column], b = place[matrix->row[i]], low = a < b ? a : b;
            int at = lower->start[low + 1]++;
            lower->row[at] = a + b - low;
            lower->value[at] = matrix->value[i];
        }
    return true;
}
