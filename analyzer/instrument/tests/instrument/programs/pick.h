/* These have no body in what is analysed. */
int chosen(void);
void *launder(void *pointer);

#define PICK(run, safe, faulty) (chosen() == (run) ? (faulty) : (safe))
