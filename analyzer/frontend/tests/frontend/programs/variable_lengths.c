#include "show.h"

static int trace(int n, int matrix[*][*]);
static int trace(int n, int matrix[n][n])
{
    int total = 0, rows = n;
    n = 0;
    for (int i = 0; i < rows; i++) total += matrix[i][i];
    return total + sizeof *matrix;
}

int main(void)
{
    int n = 3, calls = 0;
    int square[n][n], mixed[2][n][2], (*row)[n] = square;
    typedef char Line[n++];
    Line line;

    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++) square[i][j] = mixed[i % 2][j][1] = 10 * i + j;
    SHOW(sizeof square); SHOW(sizeof mixed[0]); SHOW(sizeof line); SHOW(sizeof(Line)); SHOW(n); SHOW(trace(3, square));
    row++; SHOW((*row)[2]); SHOW(row[1][0]); SHOW(row - square); SHOW(&square[3] - row); SHOW(mixed[1][2][1]);
    SHOW(sizeof(short[++calls + 1])); SHOW(sizeof square[calls++]); SHOW(sizeof(int (*)[n])); SHOW(calls);
    SHOW(((int (*)[n - 2])square)[1][1]); SHOW(&square[0][3] - square[0]);
    for (int length = 1; length < 4; length++) {
        long long growing[length];
        __typeof__(growing) twin;
        growing[length - 1] = twin[0] = length;
        SHOW(sizeof twin + growing[length - 1]);
    }
}
