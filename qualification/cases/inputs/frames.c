/* What the cross-check compares. Each macro changes one thing, for a case in which the sources differ from the binary.
   The object files beside this one are made from it without any:

   arm-none-eabi-gcc -mcpu=cortex-m4 -mthumb -g -fdebug-prefix-map=$PWD=. -nostdlib -e main \
       -Wl,-N,-Ttext=0x08000000,-Tdata=0x20000000 frames.c -o frames-arm.elf
   powerpc-linux-gnu-gcc -meabi -mcpu=powerpc -g -fdebug-prefix-map=$PWD=. -c frames.c -o frames-powerpc.o */
#ifndef LENGTH
#define LENGTH 6
#endif
#ifndef ORDER
#define ORDER first, second
#endif
#ifndef LEVEL
#define LEVEL short
#endif
#ifndef GAIN
#define GAIN float
#endif
#ifndef WIDTH
#define WIDTH 11
#endif
#ifndef SHAPE
#define SHAPE [2][3]
#endif
#ifndef FAILED
#define FAILED 9
#endif
#ifndef LIMIT
#define LIMIT 300
#endif

enum state { STATE_IDLE, STATE_FAILED = FAILED };

struct frame {
    char tag;
    long long time;
    unsigned char ORDER;
    LEVEL level;
    GAIN gain;
    unsigned mode : 3, : 2, count : WIDTH;
    enum state state;
    void *owner;
    long double precise;
    union { double real; char bytes[3]; } value;
};

struct __attribute__((packed)) wire { char tag; int word; unsigned low : 4, high : 9; };

struct frame frame = {.mode = 5, .count = 700};
struct wire wire = {1, 2, 3, 300};
char queue[LENGTH];
short grid SHAPE;
const int limit = LIMIT;

int main(void) {
    return 0;
}
