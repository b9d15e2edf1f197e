// Vector code chosen at run time. A tuned kernel lives in a file named *_kernel.c, which is built
// with -O3 and fused multiply-add; a unit test holds it against plain code for every Isa.
#pragma once

typedef enum { ISA_PLAIN, ISA_AVX2, ISA_AVX512 } Isa;

#define KERNEL_INLINE static inline __attribute__((always_inline))
#define UNWRAP(...) __VA_ARGS__

#ifdef __x86_64__
static inline Isa isa_best(void) {
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma"))
        return ISA_PLAIN;
    return __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl") ? ISA_AVX512
                                                                                    : ISA_AVX2;
}
#define TARGET_AVX2 __attribute__((target("avx2,fma")))
#define TARGET_AVX512 __attribute__((target("avx2,fma,avx512f,avx512dq,avx512vl")))
#define TARGET_UNFUSED __attribute__((target("avx2")))
#else
static inline Isa isa_best(void) {
    return ISA_PLAIN;
}
#define TARGET_AVX2
#define TARGET_AVX512
#define TARGET_UNFUSED
#endif

// Of the constants NAME_PLAIN, NAME_AVX2 and NAME_AVX512, the one for isa.
#define FOR_ISA(isa, name)                                                                         \
    ((isa) == ISA_AVX512 ? name##_AVX512 : (isa) == ISA_AVX2 ? name##_AVX2 : name##_PLAIN)

// Defines `void name(Isa isa, parameters...)` from `KERNEL_INLINE void name_body(parameters...)`,
// compiled once for each instruction set:  DEFINE_KERNEL(scale, (double *x, int n), (x, n))
#define DEFINE_KERNEL(name, parameters, arguments)                                                 \
    TARGET_AVX2 static void name##_avx2 parameters {                                               \
        name##_body arguments;                                                                     \
    }                                                                                              \
    TARGET_AVX512 static void name##_avx512 parameters {                                           \
        name##_body arguments;                                                                     \
    }                                                                                              \
    void name(Isa isa, UNWRAP parameters) {                                                        \
        if (isa == ISA_AVX512)                                                                     \
            name##_avx512 arguments;                                                               \
        else if (isa == ISA_AVX2)                                                                  \
            name##_avx2 arguments;                                                                 \
        else                                                                                       \
            name##_body arguments;                                                                 \
    }

// The same without fused multiply-add, so that every x86 processor gives the same bits.
#define DEFINE_UNFUSED_KERNEL(name, parameters, arguments)                                         \
    TARGET_UNFUSED static void name##_wide parameters {                                            \
        name##_body arguments;                                                                     \
    }                                                                                              \
    void name(Isa isa, UNWRAP parameters) {                                                        \
        if (isa == ISA_PLAIN)                                                                      \
            name##_body arguments;                                                                 \
        else                                                                                       \
            name##_wide arguments;                                                                 \
    }
