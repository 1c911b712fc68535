// options: --interrupt h
int x = 1;
void cb(void)
{
    x = 0;
}
struct q {
    void (*f)(void);
} q;
void out(struct q *);
void h(void)
{
    q.f = cb;
}
int main(void)
{
    out(&q);
    return 10 / x; // open: division
}
