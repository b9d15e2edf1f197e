// The paper's verified identity (5), on sextics and their chirality, in exact arithmetic.
#include "support/real_rational.h"

enum { TRIALS = 5, F2_TERM_COUNT = 29, WEIGHT_30_COUNT = 47 };

// The coefficient, and the powers of J2, J4, J6 and J10.
static const int F2_TERMS[F2_TERM_COUNT][5] = {
    {-1, 4, 4, 1, 0},       {64, 2, 5, 1, 0},      {-1024, 0, 6, 1, 0},  {2, 5, 2, 2, 0},
    {-136, 3, 3, 2, 0},     {2304, 1, 4, 2, 0},    {-1, 6, 0, 3, 0},     {72, 4, 1, 3, 0},
    {-1080, 2, 2, 3, 0},    {-6912, 0, 3, 3, 0},   {-216, 3, 0, 4, 0},   {7776, 1, 1, 4, 0},
    {-11664, 0, 0, 5, 0},   {-8, 4, 3, 0, 1},      {512, 2, 4, 0, 1},    {-8192, 0, 5, 0, 1},
    {72, 5, 1, 1, 1},       {-4816, 3, 2, 1, 1},   {84480, 1, 3, 1, 1},  {48, 4, 0, 2, 1},
    {12960, 2, 1, 2, 1},    {-691200, 0, 2, 2, 1}, {129600, 1, 0, 3, 1}, {432, 5, 0, 0, 2},
    {-28800, 3, 1, 0, 2},   {512000, 1, 2, 0, 2},  {96000, 2, 0, 1, 2},  {-11520000, 0, 1, 1, 2},
    {-51200000, 0, 0, 0, 3}};

static Real monomial(const Complex *j, const int powers[4]) {
    Real product = real_of(1);
    for (int i = 0; i < 4; i++)
        product = mul(product, power(j[i].re, powers[i]));
    return product;
}

static Real locus_equation(const Complex *j) {
    Real sum = ZERO;
    for (int i = 0; i < F2_TERM_COUNT; i++)
        sum = add(sum, times(monomial(j, F2_TERMS[i] + 1), F2_TERMS[i][0]));
    return sum;
}

// -i Rtilde
static Real skew(Vector a, Vector b, Vector c) {
    Form form = form_of_axes((Vector[]){a, b, c}, 3);
    Complex invariants[SEXTIC_COUNT];
    sextic_invariants(&form, invariants);
    return invariants[SEXTIC_R].im;
}

TEST(R_vanishes_on_coplanar_and_bisector_axes_alone) {
    Random random = {1};
    for (int trial = 0; trial < TRIALS; trial++) {
        Vector a = random_vector(&random), b = random_vector(&random), c = random_vector(&random);
        Real generic = skew(a, b, c);
        CHECK(!is_zero(generic));
        CHECK(equal(skew(vector_scale(a, real_of(-1)), b, c), neg(generic)));
        CHECK(equal(skew(a, vector_scale(b, real_of(2)), c), times(generic, 1 << 15)));
        CHECK(is_zero(skew(a, b, vector_mix(c.at[0], a, c.at[1], b))));
        Vector turned =
            vector_mix(quot(times(vector_dot(a, b), 2), vector_dot(b, b)), b, real_of(-1), a);
        CHECK(is_zero(skew(a, turned, cross(b, c)))); // b bisects a and its half-turn about b
    }
}

TEST(the_square_of_R_is_a_multiple_of_F2) {
    Random random = {2};
    Real constant =
        neg(quot(power(real_of(2), 18), mul(power(real_of(3), 18), power(real_of(5), 20))));
    Real tilde = over(mul(power(real_of(3), 9), power(real_of(5), 10)), 512);
    for (int trial = 0; trial < TRIALS; trial++) {
        Vector axes[3] = {random_vector(&random), random_vector(&random), random_vector(&random)};
        Form form = form_of_axes(axes, 3);
        Complex invariants[SEXTIC_COUNT];
        sextic_invariants(&form, invariants);
        Complex r = cscale(invariants[SEXTIC_R], quot(real_of(1), tilde));
        Real f2 = locus_equation(invariants);
        CHECK(!is_zero(f2) && is_real(cmul(r, r), mul(constant, f2)));
    }
}

// I2, I4, I6 and I10 of equation (20) for a monic sextic. Each term of a sum occurs equally often
// among the 720 orders of the roots.
static void root_sums(const Real roots[6], Real sums[4]) {
    Real d[6][6];
    sums[0] = sums[1] = sums[2] = ZERO;
    sums[3] = real_of(1);
    for (int i = 0; i < 6; i++)
        for (int j = 0; j < i; j++)
            sums[3] = mul(sums[3], d[i][j] = d[j][i] = square(sub(roots[i], roots[j])));
    for (int code = 0; code < 720; code++) {
        int p[6] = {0, 1, 2, 3, 4, 5};
        for (int i = 5, rest = code; i > 0; rest /= i-- + 1) {
            int j = rest % (i + 1), moved = p[j];
            p[j] = p[i];
            p[i] = moved;
        }
        Real pairs = real_of(1), triples = real_of(1);
        for (int i = 0; i < 3; i++) {
            pairs = mul(pairs, d[p[i]][p[i + 3]]);
            triples = mul(triples, mul(d[p[i]][p[(i + 1) % 3]], d[p[i + 3]][p[(i + 1) % 3 + 3]]));
        }
        sums[0] = add(sums[0], over(pairs, 720 / 15));
        sums[1] = add(sums[1], over(triples, 720 / 10));
        sums[2] = add(sums[2], over(mul(pairs, triples), 720 / 60));
    }
}

static void check_against_root_sums(const Real roots[6], Complex j[SEXTIC_COUNT]) {
    Form form = {0, {complex_of(real_of(1))}};
    for (int i = 0; i < 6; i++)
        form =
            transvectant(&form, &(Form){1, {complex_of(real_of(1)), complex_of(neg(roots[i]))}}, 0);
    sextic_invariants(&form, j);
    Real sums[4];
    root_sums(roots, sums);
    Real j2 = over(sums[0], 8), j4 = over(sub(times(square(j2), 4), sums[1]), 96);
    CHECK(is_real(j[SEXTIC_J2], j2) && is_real(j[SEXTIC_J4], j4));
    CHECK(is_real(j[SEXTIC_J6],
                  over(sub(sub(times(power(j2, 3), 8), times(mul(j2, j4), 160)), sums[2]), 576)));
    CHECK(is_real(j[SEXTIC_J10], over(sums[3], 4096)));
}

// Equation (24).
static void locus_point(Real u, Real v, Complex j[4]) {
    Complex terms[] = {complex_of(square(u)), complex_of(u), complex_of(v), complex_of(real_of(1))};
    Complex delta = combination((int[]){1, 18, -4, -27}, terms, 4);
    j[0] = combination((int[]){0, 2, 0, 30}, terms, 4);
    j[1] = cdivide(combination((int[]){1, 82, -4, 165}, terms, 4), 8);
    j[2] = combination((int[]){-1, 14, 4, -5}, terms, 4);
    j[3] = cdivide(cmul(delta, delta), 64);
}

TEST(the_transvectants_and_the_locus_agree_with_the_root_sums) {
    Random random = {3};
    Complex j[SEXTIC_COUNT], expected[4];
    Real roots[6];
    for (int i = 0; i < 6; i++)
        roots[i] = random_rational(&random);
    check_against_root_sums(roots, j);

    // Jacobi's normal form X^6 - s1 X^4 + s2 X^2 - 1.
    roots[2] = quot(real_of(1), mul(roots[0], roots[1]));
    Real s1 = ZERO, s2 = ZERO;
    for (int i = 0; i < 3; i++) {
        roots[i + 3] = neg(roots[i]);
        s1 = add(s1, square(roots[i]));
        s2 = add(s2, quot(real_of(1), square(roots[i])));
    }
    check_against_root_sums(roots, j);
    locus_point(mul(s1, s2), add(power(s1, 3), power(s2, 3)), expected);
    for (int i = 0; i < 4; i++)
        CHECK(cequal(j[i], expected[i]));
    CHECK(is_real(j[SEXTIC_R], ZERO));
}

// Reduces row by the rows before it, each of which is 1 at its pivot. Returns its own pivot, or -1.
static int eliminate(Real rows[][WEIGHT_30_COUNT], const int *pivots, int rank) {
    Real *row = rows[rank];
    for (int i = 0; i < rank; i++) {
        Real factor = row[pivots[i]];
        for (int k = 0; k < WEIGHT_30_COUNT; k++)
            row[k] = is_zero(rows[i][k]) ? row[k] : sub(row[k], mul(factor, rows[i][k]));
    }
    for (int pivot = 0; pivot < WEIGHT_30_COUNT; pivot++) {
        Real lead = row[pivot];
        if (is_zero(lead))
            continue;
        for (int k = 0; k < WEIGHT_30_COUNT; k++)
            row[k] = quot(row[k], lead);
        return pivot;
    }
    return -1;
}

TEST(F2_spans_the_relations_of_weight_30_on_the_locus) {
    Random random = {4};
    Real rows[WEIGHT_30_COUNT + 1][WEIGHT_30_COUNT];
    int pivots[WEIGHT_30_COUNT + 1], rank = 0;
    for (int sample = 0; sample < WEIGHT_30_COUNT + 5; sample++) {
        Complex j[4];
        Real u = real_of(random_below(&random, 41) - 20);
        locus_point(u, real_of(random_below(&random, 41) - 20), j);
        CHECK(is_zero(locus_equation(j)));
        int count = 0;
        for (int e10 = 0; e10 <= 3; e10++)
            for (int e6 = 0; 5 * e10 + 3 * e6 <= 15; e6++)
                for (int e4 = 0, e2; (e2 = 15 - 5 * e10 - 3 * e6 - 2 * e4) >= 0; e4++)
                    rows[rank][count++] = monomial(j, (int[]){e2, e4, e6, e10});
        CHECK(count == WEIGHT_30_COUNT);
        pivots[rank] = eliminate(rows, pivots, rank);
        rank += pivots[rank] >= 0;
    }
    CHECK(rank == WEIGHT_30_COUNT - 1);
}
