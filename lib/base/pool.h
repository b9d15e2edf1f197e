// All memory comes from pools, which free it together. A function puts its results in the pool
// that it is given, and its scratch in a SCOPED_POOL, so that any return is a clean way out.
#pragma once

#include "base/error.h"

// Zero-initialize to start. A pool may be moved by assignment; it is not thread-safe.
typedef struct {
    struct PoolBlock *newest;
} Pool;

// Zeroed memory, aligned like malloc's. NULL if count * size overflows or memory runs out.
void *pool_new(Pool *pool, size_t count, size_t size);
// The same without zeroing, for arrays that are about to be filled; see pool_advise_filling.
void *pool_raw(Pool *pool, size_t count, size_t size);
// Like realloc: block may be NULL, added memory is not zeroed, and failure keeps the old block.
void *pool_resize(Pool *pool, void *block, size_t count, size_t size);
void *pool_copy(Pool *pool, const void *source, size_t count, size_t size);
PRINTF_LIKE(2) char *pool_printf(Pool *pool, const char *format, ...);
// The first length bytes of text, with a NUL added.
char *pool_text(Pool *pool, const char *text, size_t length);

// Asks for huge pages under a large block that is about to be filled, which spares most page
// faults.
void pool_advise_filling(void *block, size_t size);

// Frees one block of this pool early. NULL is ignored.
void pool_free(Pool *pool, void *block);
// Moves every block of source into pool.
void pool_absorb(Pool *pool, Pool *source);
void pool_clear(Pool *pool);

#define POOL_NEW(pool, type, count) ((type *)pool_new(pool, (size_t)(count), sizeof(type)))
#define POOL_RAW(pool, type, count) ((type *)pool_raw(pool, (size_t)(count), sizeof(type)))
#define POOL_COPY(pool, type, source, count)                                                       \
    ((type *)pool_copy(pool, source, (size_t)(count), sizeof(type)))
#define POOL_RESIZE(pool, type, block, count)                                                      \
    ((type *)pool_resize(pool, block, (size_t)(count), sizeof(type)))

// Calls clear(&variable) when the variable goes out of scope.
#define SCOPED(clear) __attribute__((cleanup(clear)))

// Declares `Pool *name`, cleared at the end of the block.
#define SCOPED_POOL(name)                                                                          \
    SCOPED(pool_clear) Pool name##_storage = {0};                                                  \
    Pool *const name = &name##_storage
