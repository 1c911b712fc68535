// options: --task producer --task consumer --start start_scheduler
#include "case.h"

void start_scheduler(void);

static int early, first, second, own;

// case tasks interrupt each other and themselves: TOR-814
void producer(void) {
    first = 7;
    first = 0;
    own = 1;
    TAKES(own, 2);
    own = 2;
}

void consumer(void) {
    second = first;
    SPANS(first, 0, 7);
    EQUALS(early, 3);
}

int main(void) {
    early = 9;
    EQUALS(first, 0);
    early = 3;
    start_scheduler();
    SPANS(second, 0, 7);
    return 0;
}
