#include "base/pool.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

typedef struct PoolBlock {
    _Alignas(max_align_t) struct PoolBlock *newer;
    struct PoolBlock *older;
} PoolBlock;

static bool too_large(size_t count, size_t size) {
    return size > 0 && count > (PTRDIFF_MAX - sizeof(PoolBlock)) / size;
}

static void *attach(Pool *pool, PoolBlock *block) {
    if (!block)
        return NULL;
    *block = (PoolBlock){.older = pool->newest};
    if (pool->newest)
        pool->newest->newer = block;
    pool->newest = block;
    return block + 1;
}

static PoolBlock *detach(Pool *pool, void *memory) {
    if (!memory)
        return NULL;
    PoolBlock *block = (PoolBlock *)memory - 1;
    if (block->newer)
        block->newer->older = block->older;
    else
        pool->newest = block->older;
    if (block->older)
        block->older->newer = block->newer;
    return block;
}

void *pool_new(Pool *pool, size_t count, size_t size) {
    return too_large(count, size) ? NULL
                                  : attach(pool, calloc(1, sizeof(PoolBlock) + count * size));
}

void *pool_raw(Pool *pool, size_t count, size_t size) {
    void *block = pool_resize(pool, NULL, count, size);
    if (block)
        pool_advise_filling(block, count * size);
    return block;
}

void *pool_resize(Pool *pool, void *block, size_t count, size_t size) {
    if (too_large(count, size))
        return NULL;
    PoolBlock *old = detach(pool, block);
    PoolBlock *moved = realloc(old, sizeof(PoolBlock) + count * size);
    if (!moved)
        attach(pool, old);
    return attach(pool, moved);
}

void *pool_copy(Pool *pool, const void *source, size_t count, size_t size) {
    void *copy = pool_raw(pool, count, size);
    if (copy && count > 0)
        memcpy(copy, source, count * size);
    return copy;
}

char *pool_printf(Pool *pool, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *text = pool_raw(pool, size, 1);
    va_start(arguments, format);
    if (text)
        vsnprintf(text, size, format, arguments);
    va_end(arguments);
    return text;
}

char *pool_text(Pool *pool, const char *text, size_t length) {
    char *copy = pool_raw(pool, length + 1, 1);
    if (!copy)
        return NULL;
    if (length > 0)
        memcpy(copy, text, length);
    copy[length] = '\0';
    return copy;
}

void pool_advise_filling(void *block, size_t size) {
    enum { TWO_HUGE_PAGES = 4 << 20 };
    size_t into_page = (uintptr_t)block % (size_t)getpagesize();
    if (size >= TWO_HUGE_PAGES)
        madvise((char *)block - into_page, size + into_page, MADV_HUGEPAGE);
}

void pool_free(Pool *pool, void *block) {
    free(detach(pool, block));
}

void pool_absorb(Pool *pool, Pool *source) {
    while (source->newest)
        attach(pool, detach(source, source->newest + 1));
}

void pool_clear(Pool *pool) {
    while (pool->newest) {
        PoolBlock *block = pool->newest;
        pool->newest = block->older;
        free(block);
    }
}
