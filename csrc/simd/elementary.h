/* Elementary functions on vectors, good to a few units in the last place. The polynomials are
 * Chebyshev fits. Angles are in turns or half turns, which makes range reduction exact. What is
 * to be fused is written so, and the bits then do not depend on the compiler. */
#ifndef HSOPT_SIMD_ELEMENTARY_H
#define HSOPT_SIMD_ELEMENTARY_H

#include "simd/vector.h"

#define TWO_PI 6.283185307179586
#define LN2_HIGH 0x1.62e42fee00000p-1
#define LN2_LOW 0x1.a39ef35793c76p-33

INLINE vec vlinear(double slope, vec x, double offset) {
    return vfma(vset(slope), x, vset(offset));
}

/* sin(pi r) for |r| <= 1/2. Evaluated in pairs of terms, which halves the chain of dependencies. */
INLINE vec vsin_pi_reduced(vec r) {
    vec q = r * r, q2 = q * q;
    vec p = vlinear(-2.113362735205297e-05, q, 0.0004659870158043378);
    p = vfma(p, q2, vlinear(-0.0073703643265304155, q, 0.08214587881631043));
    p = vfma(p, q2, vlinear(-0.599264528825224, q, 2.5501640398618677));
    return r * vfma(p, q2, vlinear(-5.1677127800497855, q, 3.1415926535897927));
}

/* sin(pi t), up to its sign. */
INLINE vec vsin_pi_unsigned(vec t) { return vsin_pi_reduced(t - vround(t)); }

/* sin^2(pi t) = (1 - cos(2 pi t)) / 2, without the cancellation near whole t. */
INLINE vec vsin_pi_squared(vec t) {
    vec sine = vsin_pi_unsigned(t);
    return sine * sine;
}

INLINE vec vcos_turns(vec t) { return vlinear(-2, vsin_pi_squared(t), 1); }

/* Gives 0 below -708 and saturates above 709. */
INLINE vec vexp(vec x) {
    vec limited = vmin(vset(709), vmax(vset(-708), x));
    vec shifted = vlinear(1.4426950408889634, limited, 0x1.8p52), k = shifted - 0x1.8p52;
    vec r = vfma(k, vset(-LN2_LOW), vfma(k, vset(-LN2_HIGH), limited)), r2 = r * r;
    vec p = vset(2.510520637395701e-08);
    p = vfma(p, r2, vlinear(2.7626357241447223e-07, r, 2.7557255425746435e-06));
    p = vfma(p, r2, vlinear(2.4801504346997686e-05, r, 0.00019841269874800493));
    p = vfma(p, r2, vlinear(0.0013888888932488599, r, 0.008333333333326141));
    p = vfma(p, r2, vlinear(0.04166666666657314, r, 0.1666666666666667));
    p = vfma(p, r2, vlinear(0.5000000000000006, r, 1));
    vec power_of_two = (vec)(((vbits)shifted + 1023) << 52);
    return vkeep(~vless(x, vset(-708)), vfma(p, r, vset(1)) * power_of_two);
}

/* For positive, finite, normal x. */
INLINE vec vlog(vec x) {
    const uint64_t one = UINT64_C(0x3ff) << 52, root_half = UINT64_C(0x3fe6a09e667f3bcd);
    vbits exponent = ((vbits)x + (one - root_half)) >> 52;
    vec m = (vec)((vbits)x + one - (exponent << 52)); /* in [sqrt(1/2), sqrt(2)) */
    vec k = (vec)(exponent | UINT64_C(0x433) << 52) - (0x1p52 + 1023);
    vec s = (m - 1) / (m + 1), q = s * s, q2 = q * q;
    vec p = vlinear(0.14809710360655276, q, 0.1531252814836419);
    p = vfma(p, q2, vlinear(0.18183631680229329, q, 0.22222197056726048));
    p = vfma(p, q2, vlinear(0.2857142876064168, q, 0.3999999999930234));
    p = vfma(p, q2, vlinear(0.6666666666666765, q, 2));
    return vfma(k, vset(LN2_HIGH), vfma(s, p, k * LN2_LOW));
}

#endif
