/* Opens the vector math to tests/core/test_vector_math.py, which compiles this for each instruction
 * set. Counts are multiples of eight. */
#include "simd/random.h"

#define PROBE(function)                                                                            \
    void probe_##function(const double *x, double *y, size_t count) {                              \
        for (size_t j = 0; j < count; j += LANES)                                                  \
            vstore(y + j, function(vload(x + j)));                                                 \
    }

INLINE vec clamp_to_unit(vec x) { return vclamp(x, vset(0), vset(1)); }

/* The others mix each vector with a scrambled copy of it. */
INLINE vec other(vec x) { return (vec)((vbits)x ^ ((vbits)x & 0xffff) << 47); }
INLINE vec fused(vec x) { return vfma(x, other(x), -x); }
INLINE vec least(vec x) { return vmin(x, other(x)); }
INLINE vec greatest(vec x) { return vmax(x, other(x)); }
INLINE vec if_less(vec x) { return vselect(vless(x, other(x)), x, vset(7)); }
INLINE vec if_equal(vec x) { return vkeep(vequal(x, other(x)), vset(7)); }
INLINE vec by_bit(vec x) { return vselect_by_bit((vbits)x, 33, x, other(x)); }
INLINE vec low_product(vec x) { return (vec)(vmultiply_low((vbits)x, (vbits)x >> 9) >> 2); }

PROBE(fused)
PROBE(least)
PROBE(greatest)
PROBE(if_less)
PROBE(if_equal)
PROBE(by_bit)
PROBE(low_product)
PROBE(vexp)
PROBE(vlog)
PROBE(vsqrt)
PROBE(vcos_turns)
PROBE(vsin_pi_squared)
PROBE(vround)
PROBE(vfloor)
PROBE(clamp_to_unit)

int probe_lanes(void) { return LANES; }

/* `x` is a matrix of LANES rows. */
void probe_transpose(const double *x, double *y, size_t count) {
    const size_t length = count / LANES;
    for (size_t j = 0; j < length; j += ROW_LANES) {
        vec v[ROW_LANES];
        for (size_t i = 0; i < ROW_LANES; i++)
            v[i] = vload_rows(x + i * length + j, ROW_LANES * length);
        vtranspose(v);
        memcpy(y + j * LANES, v, sizeof v);
    }
}

/* Lane i of each vector goes 3 i places further, and only the first three lanes are kept. */
void probe_gather(const double *x, double *y, size_t count) {
    vbits starts = __builtin_convertvector(3 * vindex(), vbits);
    for (size_t j = 0; j < count; j += LANES) {
        vec kept = vkeep(vfirst(3), vgather_columns(x + j, starts));
        vstore(y + j, vany(vless(kept, vset(0))) ? -kept : kept);
    }
}

void probe_bits(vector_stream *stream, uint64_t *to, size_t count) {
    for (size_t j = 0; j < count; j += LANES) {
        vrandom r = vrandom_open(stream);
        vbits bits = vrandom_bits(&r);
        memcpy(to + j, &bits, sizeof bits);
        vrandom_close(stream, &r);
    }
}

void probe_normals(vector_stream *stream, double *to, size_t count) {
    vrandom r = vrandom_open(stream);
    for (size_t j = 0; j < count; j += 2 * LANES) {
        vec first, second;
        vrandom_normals(&r, &first, &second);
        vstore(to + j, first);
        vstore(to + j + LANES, second);
    }
    vrandom_close(stream, &r);
}
