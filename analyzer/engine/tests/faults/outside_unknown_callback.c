int d = 1;
void cb(void)
{
    d = 0;
}
typedef void (*F)(void);
void go(F);
volatile F slot;
int main(void)
{
    slot = cb;
    go(slot);
    return 10 / d; // open: division
}
