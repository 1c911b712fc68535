/* The program of the cases on reports. With -DFAULTY, `push` writes behind the queue. */
int sense(void);

static int queue[4];

/* @req SRS-1 */
static void push(int at) {
    queue[at] = sense();
}

int spare(int at) {
    return queue[at];
}

int main(void) {
    __asm__("nop");
#ifdef FAULTY
    if (sense())
        push(sense() & 1 ? 3 : 4);
#endif
    push(3);
    return 0;
}
