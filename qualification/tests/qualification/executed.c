/* Runs a case's main until each value that its probes name has occurred. */
#include <math.h>
#include <stdio.h>

enum { PROBES = 4096, LEAST_RUNS = 100, MOST_RUNS = 100000 };

int case_main(void);
static int lines[PROBES], missing;
static char seen[PROBES];

void note_probe(int probe, int line, int happened) {
    missing += !lines[probe];
    lines[probe] = line;
    missing -= happened && !seen[probe];
    seen[probe] |= happened;
}

unsigned long long draw(void) {
    static unsigned long long state = 1;
    state = state * 6364136223846793005ull + 1442695040888963407ull;
    return state ^ state >> 29 ^ state >> 47;
}

int input(void) {
    return draw() % 2;
}

/* The ends come often. */
long long draw_integer(long long low, unsigned long long span) {
    unsigned long long offsets[] = {0, 0, span, span, 1, span - 1, -(unsigned long long)low, draw(), draw(), draw()};
    unsigned long long offset = offsets[draw() % 10];
    return (long long)(low + (offset <= span ? offset : offset % (span + 1)));
}

double draw_real(double low, double high) {
    double whole = (double)(draw() % 13) - 6, part = (double)(draw() % 1000001) / 1000000;
    double beside = draw() % 2 ? nextafter(whole, draw() % 2 ? 9 : -9) : nextafterf(whole, draw() % 2 ? 9 : -9);
    double choices[] = {low, high, 0, whole, beside, low + (high - low) * part}, chosen = choices[draw() % 6];
    return chosen >= low && chosen <= high ? chosen : low;
}

int main(void) {
    int confirmed = 0;
    for (int run = 0; run < LEAST_RUNS || (missing && run < MOST_RUNS); run++)
        case_main();
    for (int probe = 0; probe < PROBES; probe++) {
        confirmed += seen[probe];
        if (lines[probe] && !seen[probe])
            printf("a value on line %d never occurs\n", lines[probe]);
    }
    printf("%d\n", confirmed);
    return missing != 0;
}
