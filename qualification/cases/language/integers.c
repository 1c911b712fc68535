// executed
#include "case.h"

int main(void) {
    // case sums and differences: TOR-201
    SPANS(INT(-30, 70) + INT(-200, 500), -230, 570);
    SPANS(INT(-30, 70) + 5, -25, 75);
    SPANS(5 + INT(-30, 70), -25, 75);
    SPANS(INT(-30, 70) - INT(-200, 500), -530, 270);
    SPANS(5 - INT(-30, 70), -65, 35);
    SPANS(-INT(-30, 70), -70, 30);
    SPANS(EITHER(1, 9) + EITHER(20, 400), 21, 409);
    SPANS(EITHER(INT(0, 50), INT(200, 250)) + INT(0, 50), 0, 300);
    SPANS(WIDE(-(1ll << 62), 1ll << 61) + WIDE(-(1ll << 62), 7), LLONG_MIN, (1ll << 61) + 7);
    // case products, with each corner as an end: TOR-202
    SPANS(INT(2, 70) * INT(3, 50), 6, 3500);
    SPANS(INT(-70, -2) * INT(-50, -3), 6, 3500);
    SPANS(INT(-70, -2) * INT(3, 50), -3500, -6);
    SPANS(INT(2, 70) * INT(-50, -3), -3500, -6);
    SPANS(INT(-70, 20) * INT(-50, 30), -2100, 3500);
    SPANS(INT(-20, 70) * INT(-50, 30), -3500, 2100);
    SPANS(INT(-20, 70) * -3, -210, 60);
    SPANS(EITHER(-2, 3) * EITHER(-5, 7), -15, 21);
    TRY { int x = INT(-20, 10); TAKES(x * x, 0); TAKES(x * x, 400); }
    // case quotients, which round towards zero: TOR-203
    SPANS(INT(20, 701) / INT(3, 50), 0, 233);
    SPANS(INT(-701, -200) / INT(3, 50), -233, -4);
    SPANS(INT(200, 701) / INT(-50, -3), -233, -4);
    SPANS(INT(-701, -200) / INT(-50, -3), 4, 233);
    SPANS(INT(-99, 101) / 10, -9, 10);
    SPANS(INT(-99, 101) / -10, -10, 9);
    SPANS(INT(100, 200) / EITHER(INT(-40, -1), INT(2, 40)), -200, 100);
    SPANS(UINT(0, UINT_MAX) / 3u, 0, 1431655765);
    EQUALS(-7 / EITHER(2, 2), -3);
    // case remainders, which have the sign of the dividend: TOR-204
    SPANS(INT(0, 100) % 7, 0, 6);
    SPANS(INT(-100, 100) % 7, -6, 6);
    SPANS(INT(-100, 0) % 7, -6, 0);
    SPANS(INT(0, 100) % -7, 0, 6);
    SPANS(INT(0, 100) % INT(1, 9), 0, 8);
    SPANS(INT(0, 100) % INT(-9, -1), 0, 8);
    SPANS(INT(3, 40) % INT(41, 90), 3, 40);
    SPANS(INT(1, 40) % INT(40, 90), 0, 40);
    SPANS(INT(150, 220) % 100, 0, 99);
    TAKES(INT(150, 220) % 100, 20);
    TAKES(INT(150, 220) % 100, 50);
    SPANS(INT(110, 190) % 100, 10, 90);
    // case shifts: TOR-205
    SPANS(INT(3, 100) << INT(1, 4), 6, 1600);
    SPANS(1u << INT(0, 31), 1, 0x80000000);
    SPANS(INT(40, 1000) >> INT(1, 3), 5, 500);
    SPANS(INT(-1001, -41) >> INT(1, 3), -501, -6);
    SPANS(INT(-101, 101) >> 2, -26, 25);
    SPANS(UINT(0, UINT_MAX) >> 28, 0, 15);
    TAKES(UINT(0x7fffff00, 0x80000001) << 1, 2);
    SPANS(UWIDE(0, ULLONG_MAX) >> INT(60, 63), 0, 15);
    // case bitwise operators: TOR-206
    SPANS(INT(0, 1000) & 0xff, 0, 255);
    SPANS(INT(-100, 100) & 0x3c, 0, 60);
    SPANS(INT(0, 100) & INT(0, 77), 0, 77);
    SPANS(INT(-64, -1) & INT(-40, -1), -64, -1);
    SPANS(INT(0, 64) | INT(0, 63), 0, 127);
    SPANS(INT(0, 40) | INT(0, 32), 0, 63);
    SPANS(INT(16, 60) | 3, 19, 63);
    SPANS(INT(-50, 50) | 1, -49, 51);
    SPANS(INT(0, 15) << 4 | INT(0, 15), 0, 255);
    SPANS(INT(0, 64) ^ INT(0, 63), 0, 127);
    SPANS(INT(0, 63) ^ -1, -64, -1);
    SPANS(INT(-32, 31) ^ INT(0, 31), -32, 31);
    SPANS(EITHER(5, 12) ^ EITHER(6, 12), 0, 10);
    SPANS(~INT(-30, 70), -71, 29);
    SPANS(~UINT(1, 70), 0xffffffb9, 0xfffffffe);
    // case unsigned arithmetic wraps: TOR-207
    SPANS(UINT(0, 100) - 1u, 0, UINT_MAX);
    TAKES(UINT(0, 100) - 1u, 99);
    SPANS(UINT(UINT_MAX - 50, UINT_MAX) + 51u, 0, 50);
    SPANS(UINT(UINT_MAX - 50, UINT_MAX) + 1u, 0, UINT_MAX);
    SPANS(-UINT(1, 100), 0xffffff9c, UINT_MAX);
    TAKES(UINT(1, 65536) * 65536u, 0);
    TAKES(UWIDE(0, 5) - 1, ULLONG_MAX);
    TAKES(UINT(0, 0x55555556) * 3u, 2);
    // case conversions between integers: TOR-208
    SPANS((unsigned char)INT(200, 256), 0, 255);
    SPANS((unsigned char)INT(256, 300), 0, 44);
    SPANS((unsigned char)INT(-1, 50), 0, 255);
    SPANS((signed char)INT(50, 128), -128, 127);
    SPANS((signed char)INT(-129, -50), -128, 127);
    SPANS((short)INT(32768, 32868), -32768, -32668);
    SPANS((unsigned short)INT(-100, -1), 65436, 65535);
    SPANS((int)UINT(INT_MAX - 50u, INT_MAX + 1u), INT_MIN, INT_MAX);
    SPANS((long long)UINT(0, UINT_MAX), 0, UINT_MAX);
    SPANS((unsigned long long)INT(-100, -1), ULLONG_MAX - 99, ULLONG_MAX);
    SPANS((int)WIDE(1ll << 32, (1ll << 32) + 50), 0, 50);
    SPANS((_Bool)INT(0, 256), 0, 1);
    EQUALS((_Bool)(INT(1, 9) * 256), 1);
    TRY { unsigned char x = (unsigned char)INT(200, 255); x++; SPANS(x, 0, 255); }
    // case promotions and the usual conversions: TOR-209
    EQUALS(INT(-9, -1) < 1u, 0);
    EQUALS(INT(-9, -1) < (unsigned short)1, 1);
    EQUALS(WIDE(-9, -1) < 1u, 1);
    SPANS((unsigned char)INT(0, 255) - (unsigned char)INT(0, 255), -255, 255);
    SPANS(~(unsigned char)INT(0, 255), -256, -1);
    // case steps between values: TOR-210
    TAKES(INT(0, 50) * 4 + INT(0, 50) * 6, 10);
    TAKES((INT(0, 20) * 2 + 1) * (INT(0, 20) * 4 + 1), 3);
    TAKES(INT(0, 50) * 12 / 4, 3);
    TAKES(INT(0, 50) * 6 / 4, 3);
    TAKES(INT(0, 50) * 6 % 4, 2);
    TAKES(INT(0, 50) * 12 >> 2, 3);
    TAKES(INT(0, 50) * 6 >> 2, 4);
    TAKES((unsigned char)(INT(0, 90) * 6), 2);
    TAKES(EITHER(INT(0, 50) * 4, INT(0, 50) * 4 + 2), 198);
    HOLDS((INT(0, 50) * 4 + 1) % 2 == 1);
    return 0;
}
