// The reference values that no command prints, for whichever Real was included, which must come
// with BITS and TOLERANCE.
#pragma once

#include "form/generic/substitution.h"
#include "support/check.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_CELLS = 8, CELL_SIZE = 48 };

typedef struct {
    char cells[MAX_CELLS][CELL_SIZE];
} Row;

// Opens a table after its header.
static FILE *open_golden(const char *name, Pool *pool) {
    FILE *file = fopen(pool_printf(pool, "tests/golden/%s.tsv", name), "r");
    CHECK(file && fscanf(file, "%*[^\n]") == 0);
    return file;
}

// Closes the file at its end.
static bool next_row(FILE *file, int count, Row *row) {
    for (int i = 0; i < count; i++)
        if (fscanf(file, "%47s", row->cells[i]) != 1) {
            fclose(file);
            return false;
        }
    return true;
}

static int integer_at(const Row *row, int column) {
    return (int)strtol(row->cells[column], NULL, 10);
}

static Real real_at(const Row *row, int column) {
    return real_read((Number){strtod(row->cells[column], NULL), row->cells[column]}, BITS);
}

static Band input_band(const char *name, int l, Pool *pool) {
    Band band = band_in(POOL_NEW(pool, Real, band_size(l)), l);
    Row row;
    for (FILE *file = open_golden("radial_inputs", pool); next_row(file, 5, &row);)
        if (strcmp(row.cells[0], name) == 0 && integer_at(&row, 1) == l)
            band.c[integer_at(&row, 2)] = quot(real_at(&row, 3), real_at(&row, 4));
    return band;
}

// Also multiplies *scale by the form's Bombieri-Weyl norm.
static Form input_form(const Row *row, int column, double *scale, Pool *pool) {
    Band band = input_band(row->cells[0], integer_at(row, column), pool);
    *scale *= approx(band_norm(band)) * sqrt(approx(psi_stretch(band.l, BITS)));
    return form_of_band(band, BITS);
}

static void check_complex(Complex value, const Row *row, int column, double scale) {
    Complex expected = {real_at(row, column), real_at(row, column + 1)};
    CHECK_NEAR(approx(modulus(csub(value, expected))), 0, TOLERANCE * scale);
}

TEST(transvectants_match) {
    Row row;
    int count = 0;
    for (FILE *file = open_golden("transvectants", pool); next_row(file, 7, &row); count++) {
        double scale = 1;
        Form f = input_form(&row, 1, &scale, pool), g = input_form(&row, 2, &scale, pool);
        check_complex(transvectant(&f, &g, integer_at(&row, 3)).a[integer_at(&row, 4)], &row, 5,
                      scale);
    }
    CHECK(count == 124);
}

TEST(the_bispectrum_matches_in_every_order_of_its_bands) {
    Row row;
    int count = 0;
    for (FILE *file = open_golden("bispectrum", pool); next_row(file, 6, &row); count++) {
        double scale = 1;
        Form f = input_form(&row, 1, &scale, pool), g = input_form(&row, 2, &scale, pool),
             h = input_form(&row, 3, &scale, pool);
        Form product = transvectant(&f, &g, (f.degree + g.degree - h.degree) / 2);
        check_complex(pairing(&product, &h), &row, 4, scale);
    }
    CHECK(count == 123);
}

TEST(rotated_bands_match) {
    const int fifteenths[3][3] = {{-10, 2, 11}, {10, -5, 10}, {5, 14, 2}};
    Matrix rotation;
    for (int i = 0; i < 9; i++)
        rotation.row[i / 3].at[i % 3] = over(times(one_at(BITS), fifteenths[i / 3][i % 3]), 15);
    Row row;
    int count = 0;
    for (FILE *file = open_golden("rotated", pool); next_row(file, 4, &row); count++) {
        Band band = input_band(row.cells[0], integer_at(&row, 1), pool);
        CHECK(rotate_bands(&band, 1, &rotation, BITS, err));
        CHECK_NEAR(approx(sub(band.c[integer_at(&row, 2)], real_at(&row, 3))), 0, TOLERANCE);
    }
    CHECK(count == 49);
}
