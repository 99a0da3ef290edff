/* The parser of the CEC suites' data files. The first byte chooses the shape that is asked for. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "problems/cec.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size == 0)
        return 0;
    size_t rows = 1 + (data[0] & 7), columns = 1 + (data[0] >> 3 & 15);
    char *text = memcpy(malloc(size), data + 1, size - 1);
    double *numbers = malloc(rows * columns * sizeof *numbers);
    for (size_t i = 0; i < rows * columns; i++)
        numbers[i] = NAN;
    hsopt_error error = {""};
    hsopt_status status =
        hsopt_cec_parse("input", text, size - 1, rows, columns, data[0] >> 7, numbers, &error);
    if (status != HSOPT_OK && (status != HSOPT_ERROR_FORMAT || strncmp(error.message, "input", 5)))
        abort();
    for (size_t i = 0; status == HSOPT_OK && i < rows * columns; i++) {
        if (!isfinite(numbers[i]))
            abort();
    }
    free(numbers);
    free(text);
    return 0;
}
