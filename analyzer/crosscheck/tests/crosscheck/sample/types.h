enum mode { IDLE, ACTIVE = 200 };
typedef enum { BELOW = -3, ABOVE = 70000 } side;

struct flags {
    unsigned ready : 1;
    signed int trim : 5;
    unsigned : 3;
    unsigned char lane : 2;
    unsigned : 0;
    unsigned long long stamp : 41;
    enum mode mode : 8;
};

struct wire {
    char tag;
    unsigned length : 13;
    unsigned long long time : 60;
    short crc;
} __attribute__((packed));

typedef struct {
    char name[5];
    double gain;
    side side;
    union {
        float real;
        struct { short low, high; };
    };
    struct { _Bool on; long long count; } inner[2][3];
    void (*notify)(int);
} channel;

struct table {
    long long stamp;
    char count;
    char entries[];
};

extern channel channels[2];
void *keep(volatile const void *address);
