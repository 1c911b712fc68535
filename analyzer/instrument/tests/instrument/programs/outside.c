/* Not instrumented. The last argument chooses the run. */
#include <stdio.h>
#include <stdlib.h>

int case_main(void);
__attribute__((weak)) volatile unsigned long airtight_untracked;
static int run;

int chosen(void) {
    return run;
}

void *launder(void *pointer) {
    return pointer;
}

int main(int count, char **words) {
    run = atoi(words[count - 1]);
    case_main();
    printf("%lu untracked\n", airtight_untracked);
    return 0;
}
