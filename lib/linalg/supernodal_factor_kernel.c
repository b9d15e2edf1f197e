// The left-looking method: a supernode takes the updates of the earlier ones that have rows in its
// columns, and is then factored as a dense block.
#include "linalg/supernodes.h"

#include <math.h>
#include <string.h>

enum { NONE = -1 };
// Products are taken for a panel of columns at once, in tiles that fill the registers.
enum { LANES = 4, PANEL = 4, TILE = 3 };

typedef double Doubles __attribute__((vector_size(LANES * sizeof(double)), aligned(8), may_alias));

typedef struct {
    const Supernodes *nodes;
    const SparseMatrix *lower;
    int *owner;          // the supernode of each column
    int *waiting, *next; // for each supernode, a list of those that update it next
    int *rows_done;      // of each supernode
    int *place;          // of each row in the current supernode
    int *targets;        // the same for the rows of the one that updates it
    double *products;    // PANEL columns
    size_t stride;       // between them
    bool positive;
} Factoring;

// Of the rows from `top` on with the first PANEL of them, over `width` columns. The last tile runs
// past the last row, and what it finds there is not used.
KERNEL_INLINE void multiply_rows(const Factoring *f, Supernode node, int top, int width) {
    for (int i = top; i < node.height; i += TILE * LANES) {
        Doubles sums[PANEL][TILE] = {0};
        const double *column = node.values;
        for (int k = 0; k < width; k++, column += node.height)
            for (int j = 0; j < PANEL; j++)
                for (int t = 0; t < TILE; t++)
                    sums[j][t] += column[top + j] * ((const Doubles *)(column + i))[t];
        for (int j = 0; j < PANEL; j++)
            for (int t = 0; t < TILE; t++)
                ((Doubles *)(f->products + j * f->stride + i))[t] = sums[j][t];
    }
}

KERNEL_INLINE void load_entries(const Factoring *f, Supernode node) {
    memset(node.values, 0, ((size_t)node.width * node.height + SUPERNODE_PADDING) * sizeof(double));
    for (int i = 0; i < node.height; i++)
        f->place[node.rows[i]] = i;
    const int *start = f->lower->start + node.first_column;
    for (int j = 0; j < node.width; j++)
        for (int i = start[j]; i < start[j + 1]; i++)
            node.values[(size_t)j * node.height + f->place[f->lower->row[i]]] = f->lower->value[i];
}

// Puts supernode s on the list of the one that holds its next row.
KERNEL_INLINE void pass_on(const Factoring *f, int s, int rows_done) {
    Supernode node = f->nodes->list[s];
    f->rows_done[s] = rows_done;
    if (rows_done < node.height) {
        int *list = &f->waiting[f->owner[node.rows[rows_done]]];
        f->next[s] = *list;
        *list = s;
    }
}

KERNEL_INLINE void take_update(const Factoring *f, Supernode node, int earlier) {
    Supernode source = f->nodes->list[earlier];
    int begin = f->rows_done[earlier], end = begin, *targets = f->targets;
    for (int i = begin; i < source.height; i++) {
        targets[i] = f->place[source.rows[i]];
        end += targets[i] < node.width;
    }
    for (int top = begin; top < end; top += PANEL) {
        multiply_rows(f, source, top, source.width);
        for (int j = top; j < top + PANEL && j < end; j++) {
            double *column = node.values + (size_t)targets[j] * node.height;
            const double *products = f->products + (j - top) * f->stride;
            for (int i = top; i < source.height; i++)
                column[targets[i]] -= products[i];
        }
    }
    pass_on(f, earlier, end);
}

KERNEL_INLINE bool factor_panel(const Factoring *f, Supernode node, int top) {
    multiply_rows(f, node, top, top);
    for (int j = top; j < top + PANEL && j < node.width; j++) {
        double *restrict column = node.values + (size_t)j * node.height;
        double *restrict products = f->products + (j - top) * f->stride;
        for (int k = top; k < j; k++) {
            const double *earlier = node.values + (size_t)k * node.height;
            for (int i = top; i < node.height; i += LANES)
                *(Doubles *)(products + i) += earlier[j] * *(const Doubles *)(earlier + i);
        }
        double pivot = column[j] - products[j];
        if (!(pivot > 0))
            return false;
        double unit = 1 / sqrt(pivot);
        for (int i = j; i < node.height; i++)
            column[i] = (column[i] - products[i]) * unit;
    }
    return true;
}

KERNEL_INLINE void factor_all_body(Factoring *f) {
    for (int s = 0; s < f->nodes->count && f->positive; s++) {
        Supernode node = f->nodes->list[s];
        load_entries(f, node);
        while (f->waiting[s] != NONE) {
            int earlier = f->waiting[s];
            f->waiting[s] = f->next[earlier];
            take_update(f, node, earlier);
        }
        for (int top = 0; top < node.width && f->positive; top += PANEL)
            f->positive = factor_panel(f, node, top);
        pass_on(f, s, node.width);
    }
}

static void factor_all(Isa isa, Factoring *f);
DEFINE_KERNEL(factor_all, (Factoring * f), (f))

bool supernodal_factor(Isa isa, const Supernodes *nodes, const SparseMatrix *lower, bool *positive,
                       Error *err) {
    SCOPED_POOL(scratch);
    size_t stride = (size_t)lower->size + SUPERNODE_PADDING;
    Factoring f = {nodes,
                   lower,
                   .owner = POOL_RAW(scratch, int, lower->size),
                   .waiting = POOL_RAW(scratch, int, nodes->count),
                   .next = POOL_RAW(scratch, int, nodes->count),
                   .rows_done = POOL_RAW(scratch, int, nodes->count),
                   .place = POOL_RAW(scratch, int, lower->size),
                   .targets = POOL_RAW(scratch, int, lower->size),
                   .products = pool_raw(scratch, stride, PANEL * sizeof(double)),
                   .stride = stride,
                   .positive = true};
    if (!f.owner || !f.waiting || !f.next || !f.rows_done || !f.place || !f.targets || !f.products)
        return out_of_memory(err);
    for (int s = 0; s < nodes->count; s++) {
        f.waiting[s] = NONE;
        for (int j = 0; j < nodes->list[s].width; j++)
            f.owner[nodes->list[s].first_column + j] = s;
    }
    factor_all(isa, &f);
    *positive = f.positive;
    return true;
}
