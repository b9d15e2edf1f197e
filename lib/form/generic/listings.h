// What binform.h promises, in Real.
#pragma once

#include "form/binform.h"
#include "form/generic/psi.h"

// The form of band l by rows, with an entry in each for each channel. A vector has a double form.
static inline void form_entries(const Expansion *shape, int l, int bits, Complex *entries) {
    Real storage[MAX_BAND_SIZE];
    Complex a[MAX_BAND_SIZE];
    int channels = shape->model->channels;
    for (int channel = 0; channel < channels; channel++) {
        read_band(shape, channel, bits, band_in(storage, l));
        psi(band_in(storage, l), bits, a);
        for (int k = 0; k <= 2 * l; k++)
            entries[k * channels + channel] = a[k];
    }
    for (int k = 0; k <= 2 * l && shape->model->is_vector; k++) {
        Complex *row = entries + 3 * k, xyz[3] = {row[0], row[1], row[2]};
        for (int j = 0; j < 3; j++)
            row[j] = double_form_entry(xyz, j);
    }
}

// The norm of a band, found without squaring its size.
static inline Real stored_band_norm(const Expansion *shape, int l, int bits) {
    Real values[MAX_CHANNELS * MAX_BAND_SIZE];
    int channels = shape->model->channels, count = channels * band_size(l);
    for (int channel = 0; channel < channels; channel++)
        read_band(shape, channel, bits, band_in(values + channel * band_size(l), l));
    int exponent = take_out_exponent(values, count);
    return shifted(length(values, count), exponent);
}

void REAL_NAME(list_forms)(FormEntry *out, const Expansion *shape, NumberWriter *writer) {
    Complex entries[MAX_CHANNELS * MAX_BAND_SIZE];
    int channels = shape->model->channels, bits = writer->precision.bits;
    for (int l = 0; l <= shape->degree; l++) {
        form_entries(shape, l, bits, entries);
        // A double form stretches its band further, since |Q_x|^2 = 2 |x|^2.
        Real stretch = square_root(times(psi_stretch(l, bits), shape->model->is_vector ? 2 : 1));
        Number norm = written(writer, mul(stretch, stored_band_norm(shape, l, bits)));
        for (int i = 0; i < channels * band_size(l); i++)
            *out++ = (FormEntry){l,
                                 i / channels,
                                 i % channels,
                                 .re = written(writer, entries[i].re),
                                 .im = written(writer, entries[i].im),
                                 .unitary_re = written(writer, quot(entries[i].re, stretch)),
                                 .unitary_im = written(writer, quot(entries[i].im, stretch)),
                                 .norm = norm};
    }
}

void REAL_NAME(list_coefficients)(Number *out, const Expansion *shape, NumberWriter *writer) {
    Real storage[MAX_BAND_SIZE];
    int channels = shape->model->channels;
    for (int channel = 0; channel < channels; channel++)
        for (int l = 0; l <= shape->degree; l++) {
            read_band(shape, channel, writer->precision.bits, band_in(storage, l));
            for (int k = 0; k <= 2 * l; k++)
                out[(l * l + k) * channels + channel] = written(writer, storage[k]);
        }
}
