int d = 1;
struct q {
    int *p;
    int st;
};
void init(struct q *);
void go(struct q *);
int main(void)
{
    struct q q = {&d, 0};
    init(&q);
    d = 1;
    go(&q);
    return 10 / d; // open: division
}
