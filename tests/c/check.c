#include "check.h"

#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "engine/saved/saved.h"

void check_failed(const char *file, int line, const char *condition) {
    fprintf(stderr, "%s:%d: failed: %s\n", file, line, condition);
    exit(1);
}

/* The linker's --wrap option routes the library's allocations through here. */
void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *block, size_t size);

static atomic_long allocations, doomed = -1;

static int fails(void) { return atomic_fetch_add(&allocations, 1) == atomic_load(&doomed); }

void *__wrap_malloc(size_t size) { return fails() ? NULL : __real_malloc(size); }
void *__wrap_calloc(size_t count, size_t size) {
    return fails() ? NULL : __real_calloc(count, size);
}
void *__wrap_realloc(void *block, size_t size) {
    return fails() ? NULL : __real_realloc(block, size);
}

void check_each_allocation_failing(hsopt_status (*scenario)(void *data), void *data) {
    for (long turn = 0;; turn++) {
        allocations = 0;
        doomed = turn;
        hsopt_status status = scenario(data);
        doomed = -1;
        if (allocations <= turn) {
            CHECK(status == HSOPT_OK);
            CHECK(turn > 0);
            return;
        }
        CHECK(status == HSOPT_ERROR_MEMORY);
    }
}

hsopt_options box_options(int dim, const double *lower, const double *upper, const char *method,
                          int64_t budget) {
    hsopt_options options = HSOPT_OPTIONS_INIT;
    options.dim = dim;
    options.lower = lower;
    options.upper = upper;
    options.method = method;
    options.max_evals = budget;
    return options;
}

unsigned char saved_bytes[1 << 22];

size_t save(const hsopt_run *run) {
    CHECK(hsopt_run_save(run, saved_bytes, sizeof saved_bytes, NULL) == HSOPT_OK);
    return hsopt_run_saved_size(run);
}

hsopt_status reload(hsopt_run **run) {
    size_t size = save(*run);
    hsopt_run_free(*run);
    return hsopt_run_load(saved_bytes, size, run, NULL);
}

void seal(unsigned char *bytes, size_t size) {
    memcpy(bytes + size - 8, &(uint64_t){hsopt_checksum(bytes, size - 8)}, 8);
}

void check_damaged_copies(hsopt_run *run, size_t places, unsigned char bits,
                          void (*go_on)(hsopt_run *copy)) {
    size_t size = save(run), loaded = 0;
    hsopt_run_free(run);
    for (size_t at = 16; at < size - 8; at += size / places | 1) {
        saved_bytes[at] ^= bits;
        seal(saved_bytes, size);
        if (hsopt_run_load(saved_bytes, size, &run, NULL) == HSOPT_OK) {
            go_on(run);
            loaded++;
        }
        hsopt_run_free(run);
        saved_bytes[at] ^= bits;
    }
    CHECK(loaded > 0);
}
