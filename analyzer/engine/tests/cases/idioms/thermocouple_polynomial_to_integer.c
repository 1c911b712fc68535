/* The input is limited to the range of the fit, in which the result suits 16 bits. */
#include <stdint.h>
#include "case.h"

static const float coefficients[] = {0.0f, 25.08f, 0.0786f, -0.0025f};
static int16_t tenths;

static float evaluate(float millivolts) {
    float result = 0.0f;
    for (int i = 3; i >= 0; i--) result = result * millivolts + coefficients[i];
    return result;
}

static void convert(int16_t counts) {
    float millivolts = counts * 0.0078125f;
    if (millivolts > 54.0f) millivolts = 54.0f;
    if (PICK(millivolts < -6.0f, 0)) millivolts = -6.0f;
    tenths = (int16_t)(evaluate(millivolts) * 10.0f); // fails
}

int main(void) {
    for (;;) convert((int16_t)input());
}
