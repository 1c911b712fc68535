struct pair {
    int first, second;
};
struct ring {
    struct ring *next;
    unsigned flag : 3;
    char name[4];
    int rest[2];
};
int input(void);
int second_of(const struct pair *pair)
{
    return pair->second; // open: uninitialized
}
int main(void)
{
    struct pair direct = {direct.second, 1}; // open: uninitialized
    struct pair called = {second_of(&called), 1};
    struct ring ring = {&ring, 5, "ab"};
    return ring.rest[ring.next->flag - 5 + ring.rest[1] + ring.name[3]] + 1 / ring.name[1];
}
