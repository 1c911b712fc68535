//! Nested loops over arrays of several dimensions.

use super::{Sources, each, numbered};

const PRODUCT: &str = "
static int16_t left_@[6][6], right_@[6][6];
static int32_t product_@[6][6];
void work_@(void)
{
    for (int row = 0; row < 6; row++)
        for (int column = 0; column < 6; column++) {
            left_@[row][column] = (int16_t)(sensor_read(row) % 100);
            right_@[column][row] = (int16_t)(sensor_read(column) % 100);
        }
    for (int row = 0; row < 6; row++)
        for (int column = 0; column < 6; column++) {
            int32_t sum = 0;
            for (int k = 0; k < 6; k++)
                sum += left_@[row][k] * right_@[k][column];
            product_@[row][column] = sum;
        }
    actuator_write(product_@[5][5]);
}
";

const CONVOLUTION: &str = "
static uint8_t image_@[3][48][64];
static uint8_t smooth_@[3][48][64];
void work_@(void)
{
    image_@[sensor_read(0) % 3][sensor_read(1) % 48][sensor_read(2) % 64] = (uint8_t)sensor_read(3);
    for (int plane = 0; plane < 3; plane++)
        for (int y = 1; y < 47; y++)
            for (int x = 1; x < 63; x++) {
                uint32_t sum = 0;
                for (int dy = -1; dy <= 1; dy++)
                    for (int dx = -1; dx <= 1; dx++)
                        sum += image_@[plane][y + dy][x + dx];
                smooth_@[plane][y][x] = (uint8_t)(sum / 9u);
            }
    actuator_write(smooth_@[0][1][1]);
}
";

const SORT: &str = "
static uint16_t votes_@[4][100];
void work_@(void)
{
    for (int lane = 0; lane < 4; lane++) {
        for (int i = 0; i < 100; i++)
            votes_@[lane][i] = sensor_read(lane);
        for (int i = 1; i < 100; i++) {
            uint16_t value = votes_@[lane][i];
            int j = i;
            while (j > 0 && votes_@[lane][j - 1] > value) {
                votes_@[lane][j] = votes_@[lane][j - 1];
                j--;
            }
            votes_@[lane][j] = value;
        }
        actuator_write(votes_@[lane][50]);
    }
}
";

pub(super) fn write(sources: &mut Sources, lines: usize) {
    let count = (lines / 21).max(1);
    sources.add_modules(count, |number| numbered([PRODUCT, CONVOLUTION, SORT][number % 3], number));
    sources.add_main(&each("void work_@(void);\n", 0..count), "", &each("        work_@();\n", 0..count));
}
