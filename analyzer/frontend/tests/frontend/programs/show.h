/* Each macro prints a line number and a value. */
int printf(const char *, ...);

#define SHOW(...) printf("%d: %lld\n", __LINE__, (long long)(__VA_ARGS__))
#define TEXT(text) printf("%d: %s\n", __LINE__, text)
/* The size and the sign of an expression's type, then its value. */
#define TYPED(...) (SHOW(sizeof(__VA_ARGS__) * ((__typeof__(__VA_ARGS__))-1 < 0 ? -1LL : 1)), SHOW(__VA_ARGS__))
#define BYTES(object) show_bytes(__LINE__, (const unsigned char *)&(object), sizeof(object))

static void show_bytes(int line, const unsigned char *bytes, unsigned count)
{
    printf("%d:", line);
    while (count--)
        printf(" %X", *bytes++);
    printf("\n");
}
