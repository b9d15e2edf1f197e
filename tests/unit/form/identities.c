// The paper's verified identities (1) to (4) and (6) (Section 8.5), in exact arithmetic.
#include "support/real_rational.h"

enum { TRIALS = 5 };

typedef struct {
    Complex at[3];
} ComplexVector;

static Complex value_at(const Form *form, const Complex z[2]) {
    Complex sum = {0};
    for (int k = 0; k <= form->degree; k++) {
        Complex term = ctimes(form->a[k], BINOMIAL[form->degree][k]);
        for (int i = 0; i < form->degree; i++)
            term = cmul(term, z[i < k]);
        sum = cadd(sum, term);
    }
    return sum;
}

// Q_x(z) = <x, v(z)>, so the library's quadratics define the Veronese map.
static ComplexVector veronese(const Complex z[2]) {
    ComplexVector v;
    for (int i = 0; i < 3; i++) {
        Form quadratic = quadratic_of(basis_vector(i));
        v.at[i] = value_at(&quadratic, z);
    }
    return v;
}

static Complex bilinear(ComplexVector u, ComplexVector v) {
    return cadd(cadd(cmul(u.at[0], v.at[0]), cmul(u.at[1], v.at[1])), cmul(u.at[2], v.at[2]));
}

TEST(the_veronese_map_is_null_and_takes_j_to_the_antipode) {
    Random random = {1};
    for (int trial = 0; trial < TRIALS; trial++) {
        Complex z[2] = {random_complex(&random), random_complex(&random)};
        ComplexVector v = veronese(z),
                      opposite =
                          veronese((Complex[]){ctimes(conjugate(z[1]), -1), conjugate(z[0])});
        CHECK(cequal(v.at[1], times_i(cadd(cmul(z[0], z[0]), cmul(z[1], z[1])))));
        CHECK(is_real(bilinear(v, v), ZERO));
        for (int i = 0; i < 3; i++)
            CHECK(cequal(opposite.at[i], ctimes(conjugate(v.at[i]), -1)));
        Vector x = random_vector(&random);
        Form q = quadratic_of(x);
        Complex discriminant = ctimes(csub(cmul(q.a[1], q.a[1]), cmul(q.a[0], q.a[2])), 4);
        CHECK(is_real(discriminant, times(vector_dot(x, x), 4)));
    }
}

// The rows of rho(g), read from the quadratics v_i(g z) at three points (equation 10).
static void spin_cover(const Complex g[4], ComplexVector rows[3]) {
    ComplexVector first = veronese((Complex[]){g[0], g[2]}),
                  last = veronese((Complex[]){g[1], g[3]});
    ComplexVector both = veronese((Complex[]){cadd(g[0], g[1]), cadd(g[2], g[3])});
    for (int i = 0; i < 3; i++) {
        Complex ends = cadd(first.at[i], last.at[i]);
        rows[i] = (ComplexVector){{cdivide(csub(first.at[i], last.at[i]), 2),
                                   cdivide(times_i(ends), -2), cdivide(csub(both.at[i], ends), 2)}};
    }
}

static void check_special_orthogonal(const ComplexVector rows[3]) {
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            CHECK(is_real(bilinear(rows[i], rows[j]), real_of(i == j)));
    CHECK(is_real(complex_determinant(rows[0].at, rows[1].at, rows[2].at), real_of(1)));
}

static Vector hopf(const Complex z[2]) {
    Complex w = cmul(z[0], conjugate(z[1]));
    Real first = modulus_squared(z[0]), second = modulus_squared(z[1]);
    return vector_scale((Vector){{times(w.re, -2), times(w.im, 2), sub(first, second)}},
                        quot(real_of(1), add(first, second)));
}

TEST(rho_is_orthogonal_and_on_su2_turns_the_sphere) {
    Random random = {2};
    ComplexVector rows[3];
    for (int trial = 0; trial < TRIALS; trial++) {
        Complex g[4] = {random_complex(&random), random_complex(&random), random_complex(&random)};
        g[3] = cquot(cadd(complex_of(real_of(1)), cmul(g[1], g[2])), g[0]);
        spin_cover(g, rows);
        check_special_orthogonal(rows);

        // The square of a quaternion over its norm is a rational unit.
        Real norm = add(modulus_squared(g[0]), modulus_squared(g[1])),
             inverse = quot(real_of(1), norm);
        Complex alpha = cscale(csub(cmul(g[0], g[0]), complex_of(modulus_squared(g[1]))), inverse);
        Complex beta = cscale(g[1], mul(times(g[0].re, 2), inverse));
        Complex u[4] = {alpha, beta, ctimes(conjugate(beta), -1), conjugate(alpha)};
        spin_cover(u, rows);
        check_special_orthogonal(rows);
        Complex z[2] = {random_complex(&random), random_complex(&random)};
        Vector before = hopf(z);
        Vector after = hopf((Complex[]){cadd(cmul(u[0], z[0]), cmul(u[1], z[1])),
                                        cadd(cmul(u[2], z[0]), cmul(u[3], z[1]))});
        for (int i = 0; i < 3; i++) {
            Vector row = {{rows[i].at[0].re, rows[i].at[1].re, rows[i].at[2].re}};
            CHECK(equal(vector_dot(row, row), real_of(1))); // so it has no imaginary part
            CHECK(equal(vector_dot(row, before), after.at[i]));
        }
    }
}

// Y_lm for l = 1 to 3 is sqrt(numerator / denominator) times a sum of monomials.
typedef struct {
    int l, m, numerator, denominator;
    struct {
        int weight;
        const char *monomial;
    } terms[3];
} Harmonic;

static const Harmonic HARMONICS[] = {
    {1, -1, 3, 1, {{1, "y"}}},
    {1, 0, 3, 1, {{1, "z"}}},
    {1, 1, 3, 1, {{1, "x"}}},
    {2, -2, 15, 1, {{1, "xy"}}},
    {2, -1, 15, 1, {{1, "yz"}}},
    {2, 0, 5, 4, {{2, "zz"}, {-1, "xx"}, {-1, "yy"}}},
    {2, 1, 15, 1, {{1, "xz"}}},
    {2, 2, 15, 4, {{1, "xx"}, {-1, "yy"}}},
    {3, -3, 35, 8, {{3, "xxy"}, {-1, "yyy"}}},
    {3, -2, 105, 1, {{1, "xyz"}}},
    {3, -1, 21, 8, {{4, "yzz"}, {-1, "xxy"}, {-1, "yyy"}}},
    {3, 0, 7, 4, {{2, "zzz"}, {-3, "xxz"}, {-3, "yyz"}}},
    {3, 1, 21, 8, {{4, "xzz"}, {-1, "xxx"}, {-1, "xyy"}}},
    {3, 2, 105, 4, {{1, "xxz"}, {-1, "yyz"}}},
    {3, 3, 35, 8, {{1, "xxx"}, {-3, "xyy"}}},
};

// Definition 3.5, without the square root.
static Form substituted(const Harmonic *y) {
    Form form = {0};
    for (int i = 0; i < 3 && y->terms[i].weight; i++) {
        Vector axes[3];
        for (int k = 0; k < y->l; k++)
            axes[k] = basis_vector(y->terms[i].monomial[k] - 'x');
        add_form(&form, real_of(y->terms[i].weight), form_of_axes(axes, y->l));
    }
    return form;
}

TEST(substitution_gives_the_coefficients_of_the_correspondence) {
    const int factorial[] = {1, 1, 2, 6, 24, 120, 720};
    for (const Harmonic *y = HARMONICS; y < HARMONICS + 15; y++) {
        Form form = substituted(y);
        int l = y->l, p = y->m < 0 ? -y->m : y->m;
        Real nu_squared = over(real_of((2 * l + 1) * factorial[l - p] * factorial[l + p]),
                               (p ? 2 : 1) * factorial[l] * factorial[l]);
        Complex low = form.a[l - p];
        Real part = y->m < 0 ? low.im : low.re;
        CHECK(part && mpq_sgn(part) > 0 && equal(square(part), modulus_squared(low)));
        CHECK(equal(over(times(square(part), y->numerator), y->denominator), nu_squared));
        for (int k = 0; k <= 2 * l; k++)
            CHECK(k == l - p || k == l + p || is_real(form.a[k], ZERO));
    }
}

TEST(real_bands_have_real_forms_of_the_stated_norm) {
    Random random = {3};
    for (int trial = 0; trial < 3 * TRIALS; trial++) {
        int l = 1 + trial % 3;
        Form form = {0};
        Real band_power = ZERO, bombieri_weyl = ZERO;
        for (const Harmonic *y = HARMONICS + l * l - 1; y < HARMONICS + l * l + 2 * l; y++) {
            Real weight = random_rational(&random);
            add_form(&form, weight, substituted(y));
            band_power = add(band_power, over(times(square(weight), y->denominator), y->numerator));
        }
        for (int k = 0; k <= 2 * l; k++) {
            CHECK(cequal(form.a[2 * l - k], ctimes(conjugate(form.a[k]), alternate(l + k))));
            bombieri_weyl =
                add(bombieri_weyl, times(modulus_squared(form.a[k]), BINOMIAL[2 * l][k]));
        }
        CHECK(equal(bombieri_weyl, times(band_power, (2 * l + 1) * BINOMIAL[2 * l][l])));
        CHECK(is_real(pairing(&form, &form), times(bombieri_weyl, alternate(l))));
        if (l == 3) {
            Complex sextic[SEXTIC_COUNT];
            sextic_invariants(&form, sextic);
            CHECK(is_real(sextic[SEXTIC_J2], times(band_power, 2100)));
        }
    }
}

TEST(even_invariants_are_real_and_odd_ones_imaginary) {
    Random random = {4};
    for (int trial = 0; trial < TRIALS; trial++) {
        Vector axes[6];
        for (int i = 0; i < 6; i++)
            axes[i] = random_vector(&random);
        Form f1 = form_of_axes(axes, 1), f2 = form_of_axes(axes + 1, 2),
             f3 = form_of_axes(axes + 3, 3);
        Complex sextic[SEXTIC_COUNT], joint = joint_P123(&f1, &f2, &f3);
        sextic_invariants(&f3, sextic);
        for (int i = 0; i < SEXTIC_COUNT; i++)
            CHECK(is_zero(sextic[i].re) == (i == SEXTIC_R) &&
                  is_zero(sextic[i].im) == (i != SEXTIC_R));
        CHECK(is_zero(joint.re) && !is_zero(joint.im));
    }
}

// A dipole and a quadrupole, with their forms at forms[1] and forms[2].
typedef struct {
    Vector a;
    Matrix q;
    Form forms[3];
    PairInvariants invariants;
} Pair;

static Pair random_pair(Random *random) {
    Pair pair = {.a = random_vector(random)};
    for (int i = 0; i < 3; i++)
        for (int j = 0; j <= i; j++)
            pair.q.row[i].at[j] = pair.q.row[j].at[i] = random_rational(random);
    pair.q.row[2].at[2] = neg(add(pair.q.row[0].at[0], pair.q.row[1].at[1]));
    pair.forms[1] = quadratic_of(pair.a);
    for (int i = 0; i < 3; i++)
        add_form(&pair.forms[2], real_of(1),
                 form_of_axes((Vector[]){basis_vector(i), pair.q.row[i]}, 2));
    pair.invariants = pair_invariants(pair.a, &pair.q);
    return pair;
}

TEST(the_invariants_of_degree_two_are_transvectants) {
    Random random = {5};
    for (int trial = 0; trial < TRIALS; trial++) {
        Pair pair = random_pair(&random);
        PairInvariants in = pair.invariants;
        const Form *quartic = &pair.forms[2];
        Vector thrice[3] = {pair.a, pair.a, pair.a};
        Form squared = form_of_axes(thrice, 2), cubed = form_of_axes(thrice, 3);
        Form hessian = transvectant(quartic, quartic, 2),
             jacobian = transvectant(quartic, &hessian, 1);
        CHECK(is_real(quartic_I(quartic), times(in.trQ2, 2)));
        CHECK(is_real(quartic_J(quartic), times(in.detQ, -4)));
        CHECK(is_real(pairing(&squared, quartic), times(in.aQa, 4)));
        CHECK(is_real(pairing(&squared, &hessian),
                      times(sub(in.aQ2a, over(mul(in.a2, in.trQ2), 3)), -8)));
        CHECK(cequal(pairing(&cubed, &jacobian), (Complex){ZERO, times(in.eps, 16)}));

        // The Gram matrix of a, Qa and Q^2 a, from the other six by Cayley-Hamilton.
        Real third = add(mul(over(in.trQ2, 2), in.aQa), mul(in.detQ, in.a2));
        Real fourth = add(mul(over(in.trQ2, 2), in.aQ2a), mul(in.detQ, in.aQa));
        Matrix gram = {
            {{{in.a2, in.aQa, in.aQ2a}}, {{in.aQa, in.aQ2a, third}}, {{in.aQ2a, third, fourth}}}};
        CHECK(!is_zero(in.eps) && equal(square(in.eps), determinant(&gram)));
    }
}

TEST(the_bispectrum_of_bands_one_and_two_holds_two_invariants) {
    Random random = {6};
    for (int trial = 0; trial < 8 * TRIALS; trial++) {
        Pair pair = random_pair(&random);
        int a = 1 + trial % 2, b = 1 + trial / 2 % 2, c = 1 + trial / 4 % 2;
        Form product = transvectant(&pair.forms[a], &pair.forms[b], a + b - c);
        Real expected = a + b + c == 4   ? times(pair.invariants.aQa, 4)
                        : a + b + c == 6 ? times(pair.invariants.detQ, -24)
                                         : ZERO;
        CHECK(is_real(pairing(&product, &pair.forms[c]), expected));
    }
}
