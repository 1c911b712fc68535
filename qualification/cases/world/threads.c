#include "case.h"

int pthread_create(unsigned long *thread, const void *attributes, void *(*function)(void *), void *argument);

static int early, shared, settings = 4;

// case a thread that is created runs beside its creator, with its argument: TOR-815
static void *work(void *argument) {
    EQUALS(*(int *)argument, 4);
    EQUALS(early, 3);
    shared = 7;
    shared = 0;
    return 0;
}

int main(void) {
    unsigned long thread;
    early = 3;
    EQUALS(shared, 0);
    pthread_create(&thread, 0, work, &settings);
    SPANS(shared, 0, 7);
    return 0;
}
