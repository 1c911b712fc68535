/* The search along each axis stops at the last but one breakpoint, so a neighbour exists. */
#include <stdint.h>
#include "case.h"

enum { SPEEDS = 5, LOADS = 4 };
static const uint16_t speed_axis[SPEEDS] = {800, 1500, 3000, 4500, 6500};
static const uint16_t load_axis[LOADS] = {20, 50, 80, 110};
static const int8_t advance[SPEEDS][LOADS] = {
    {10, 8, 5, 2}, {18, 15, 11, 7}, {30, 26, 20, 14}, {36, 31, 25, 19}, {38, 34, 28, 22}};

static int find_cell(const uint16_t *axis, int points, uint16_t value) {
    int cell = 0;
    while (cell < points - PICK(2, 1) && value >= axis[cell + 1]) cell++;
    return cell;
}

static int look_up(uint16_t speed, uint16_t load) {
    int s = find_cell(speed_axis, SPEEDS, speed), l = find_cell(load_axis, LOADS, load);
    return (advance[s][l] + advance[s][l + 1] + advance[s + 1][l] + advance[s + 1][l + 1]) / 4; // fails
}

int main(void) {
    return look_up((uint16_t)input(), (uint16_t)input());
}
