#include "form/forms.h"

#include "form/real_double.h"

#include "form/generic/roots.h"

// Room for a program that made the forms in single precision.
static const double REALITY_TOLERANCE = 1e-6;

bool forms_check_real(const Expansion *forms, Error *err) {
    double largest = 0, worst = 0;
    int worst_band = 0;
    for (int l = 0; l <= forms->degree; l++) {
        Real nu[MAX_SPIN + 1];
        psi_factors(l, DBL_MANT_DIG, nu);
        for (int channel = 0; channel < forms->model->channels; channel++)
            for (int p = 0; p <= l; p++) {
                Complex low =
                    stored_form_coefficient(forms, channel, harmonic_index(l, -p), DBL_MANT_DIG);
                Complex high =
                    stored_form_coefficient(forms, channel, harmonic_index(l, p), DBL_MANT_DIG);
                Complex defect = csub(high, ctimes(conjugate(low), alternate(p)));
                double size = (fabs(defect.re) + fabs(defect.im)) / nu[p];
                largest = fmax(largest, (fabs(low.re) + fabs(low.im)) / nu[p]);
                if (size > worst) {
                    worst = size;
                    worst_band = l;
                }
            }
    }
    return worst <= REALITY_TOLERANCE * largest ||
           FAIL(err,
                "the %s form of band %d is not that of a real function, for which a_(2l-k) = "
                "(-1)^(l+k) conj(a_k); a stage that edits forms must keep that",
                forms->model->name, worst_band);
}

bool expansion_to_coef(const Expansion *shape, Coef *coef, Pool *pool, Error *err) {
    if (!coef_init(coef, shape->model, shape->degree, pool, err))
        return false;
    for (int channel = 0; channel < shape->model->channels; channel++)
        for (int l = 0; l <= shape->degree; l++)
            read_band(shape, channel, DBL_MANT_DIG, band_in(coef_band(coef, channel, l), l));
    return true;
}

bool maxwell_axes(const double *band, int l, Vec3 *axes) {
    Vector found[MAX_SPIN];
    if (!find_axes(band_in((Real *)band, l), DBL_MANT_DIG, found))
        return false;
    for (int i = 0; i < l; i++)
        axes[i] = (Vec3){found[i].at[0], found[i].at[1], found[i].at[2]};
    return true;
}
