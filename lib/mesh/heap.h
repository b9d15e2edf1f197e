// A binary heap with the least key on top, for Dijkstra's searches.
#pragma once

#include "mesh/order.h"

typedef struct {
    Ranked *entries; // with room for all that will be pushed
    int size;
} Heap;

static inline void heap_push(Heap *heap, Ranked entry) {
    int i = heap->size++;
    for (; i > 0 && heap->entries[(i - 1) / 2].key > entry.key; i = (i - 1) / 2)
        heap->entries[i] = heap->entries[(i - 1) / 2];
    heap->entries[i] = entry;
}

static inline Ranked heap_pop(Heap *heap) {
    Ranked *entries = heap->entries, top = entries[0], last = entries[--heap->size];
    int i = 0;
    for (int child = 1; child < heap->size; i = child, child = 2 * i + 1) {
        child += child + 1 < heap->size && entries[child + 1].key < entries[child].key;
        if (entries[child].key >= last.key)
            break;
        entries[i] = entries[child];
    }
    entries[i] = last;
    return top;
}
