#include "form/maxwell.h"

#include "form/real_double.h"

#include "form/generic/roots.h"

bool maxwell_axes(const double *band, int l, Vec3 *axes) {
    Vector found[MAX_SPIN];
    if (!find_axes(band_in((Real *)band, l), DBL_MANT_DIG, found))
        return false;
    for (int i = 0; i < l; i++)
        axes[i] = (Vec3){found[i].at[0], found[i].at[1], found[i].at[2]};
    return true;
}
