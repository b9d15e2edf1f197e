// Shapes in the order of their distance from one shape.
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    double distance;
    size_t index;
} Neighbour;

static inline bool neighbour_is_before(Neighbour p, Neighbour q) {
    return p.distance < q.distance || (p.distance == q.distance && p.index < q.index);
}

// Restores a heap, with the nearest on top, below the given place.
static inline void neighbour_sift_down(Neighbour *heap, size_t count, size_t place) {
    Neighbour sinking = heap[place];
    for (size_t child; (child = 2 * place + 1) < count; place = child) {
        child += child + 1 < count && neighbour_is_before(heap[child + 1], heap[child]);
        if (!neighbour_is_before(heap[child], sinking))
            break;
        heap[place] = heap[child];
    }
    heap[place] = sinking;
}

static inline void neighbour_make_heap(Neighbour *heap, size_t count) {
    for (size_t place = count / 2; place-- > 0;)
        neighbour_sift_down(heap, count, place);
}

static inline Neighbour neighbour_pop(Neighbour *heap, size_t *count) {
    Neighbour nearest = heap[0];
    heap[0] = heap[--*count];
    neighbour_sift_down(heap, *count, 0);
    return nearest;
}
