//! Sums and filters.

use crate::snippet::check;

#[test]
fn a_sum_is_bounded_by_the_turns_of_its_loop() {
    check(
        r"
        int main(void) {
            int fits = 0, overflows = 0;
            for (int turn = 0; turn < 20000; turn++) {
                fits += input() & 65535;       // proved
                overflows += input() & 131071; // unproved: overflow
            }
            return fits > overflows;
        }",
    );
}

#[test]
fn a_low_pass_filter_settles_and_an_unstable_one_does_not() {
    check(
        r"
        float stable, unstable;
        int main(void) {
            for (;;) {
                float sample = (float)(input() & 1023);
                stable += (sample - stable) * 0.125f;
                unstable += (sample - unstable) * 2.125f;
                short good = (short)stable;   // proved
                short bad = (short)unstable;  // unproved: conversion
            }
        }",
    );
}

#[test]
fn cancelling_a_variable_keeps_its_rounding_error() {
    check(
        r"
        char table[3];
        int main(void) {
            float large = (float)(input() & 0x7ffffff), small = 2.5f;
            float left = (large + small) - large;
            return table[(int)left]; // unproved: bounds
        }",
    );
}

#[test]
fn a_test_of_a_scaled_float_bounds_the_float_itself() {
    check(
        r"
        char table[101];
        int main(void) {
            float level = (float)input();
            if (level * 0.01f >= 0.0f && 1.0f - level / 100.0f >= 0.0f)
                table[(int)level] = 1; // proved
            if (level >= 0.0f && level + 1e9f <= 1e9f)
                table[(int)level * 4] = 1; // unproved: bounds
        }",
    );
}
