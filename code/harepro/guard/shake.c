/* Preloaded by shaken.py, to give this host the last bits of another.
 *
 * Inexact results of the C library have their last bit flipped, and BLAS and LAPACK round upwards. The file
 * "routines.h", written for each run, lists the routines of the OpenBLAS libraries that numpy and scipy bring.
 */
#define _GNU_SOURCE
#include <complex.h>
#include <dlfcn.h>
#include <fenv.h>
#include <stdint.h>
#include <string.h>

/* If set, it is told of each call that is shaken, so that the calling line can be named. */
void (*witness)(const char *name);
static __thread int depth;

static void tell(const char *name) {
    if (witness && !depth) {
        depth++;
        witness(name);
        depth--;
    }
}

/* A result that ends in twelve zero bits, such as 2 to the 10th or the log of 1, is taken to be exact. */
static double flipped(double value, const char *name) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    if (!(bits & 0xfff) || value != value) return value;
    tell(name);
    bits ^= 1;
    memcpy(&value, &bits, sizeof bits);
    return value;
}

#define USUAL(name, where) \
    static __typeof__(name) *usual; \
    if (!usual) usual = dlsym(where, #name)
#define ONE(name) \
    double name(double x) { USUAL(name, RTLD_NEXT); return flipped(usual(x), #name); }
#define TWO(name) \
    double name(double x, double y) { USUAL(name, RTLD_NEXT); return flipped(usual(x, y), #name); }

ONE(exp) ONE(exp2) ONE(exp10) ONE(expm1) ONE(log) ONE(log2) ONE(log10) ONE(log1p) ONE(cbrt)
ONE(sin) ONE(cos) ONE(tan) ONE(asin) ONE(acos) ONE(atan) ONE(sinh) ONE(cosh) ONE(tanh) ONE(asinh) ONE(acosh) ONE(atanh)
ONE(erf) ONE(erfc) ONE(lgamma) ONE(tgamma) TWO(pow) TWO(atan2) TWO(hypot)

void sincos(double x, double *sine, double *cosine) {
    USUAL(sincos, RTLD_NEXT);
    usual(x, sine, cosine);
    *sine = flipped(*sine, "sincos");
    *cosine = flipped(*cosine, "sincos");
}

double complex cexp(double complex z) {
    USUAL(cexp, RTLD_NEXT);
    double complex value = usual(z);
    return CMPLX(flipped(creal(value), "cexp"), flipped(cimag(value), "cexp"));
}

/* One wrapper fits every routine: on x86-64 it passes on all the registers and enough of the stack that can hold an
 * argument, and returns both registers that can hold a result. */
typedef struct { long whole; double real; } Result;
#define SIX(type, p) type p##0, type p##1, type p##2, type p##3, type p##4, type p##5
#define ARGUMENTS(whole, real) SIX(whole, a), SIX(whole, b), SIX(whole, c), SIX(whole, d), SIX(whole, e), SIX(real, x)
#define ROUTINE(name, library) \
    Result name(ARGUMENTS(long, double)) { \
        USUAL(name, dlopen(library, RTLD_LAZY)); \
        int mode = fegetround(); \
        tell(#name); \
        depth++; \
        fesetround(FE_UPWARD); \
        Result result = usual(ARGUMENTS(, )); \
        fesetround(mode); \
        depth--; \
        return result; \
    }

#include "routines.h"
