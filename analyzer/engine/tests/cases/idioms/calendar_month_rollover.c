/* The month is from 1 to 12 whenever a day passes, however the clock was set. */
#include <stdint.h>
#include "case.h"

struct date { uint16_t year; uint8_t month, day; };
static const uint8_t month_days[12] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
static struct date today = {2000, 1, 1};

static uint8_t from_bcd(uint8_t bcd) { return (uint8_t)((bcd >> 4) * 10 + (bcd & 15)); }

static void set_clock(uint8_t month_bcd, uint8_t day_bcd) {
    uint8_t month = from_bcd(month_bcd), day = from_bcd(day_bcd);
    if (month < PICK(1, 0) || month > 12 || day > 31) return;
    today.month = month;
    today.day = day;
}

static void next_day(struct date *d) {
    int last = month_days[d->month - 1]; // fails
    if (d->month == 2 && d->year % 4 == 0) last++;
    if (++d->day <= last) return;
    d->day = 1;
    if (++d->month > 12) {
        d->month = 1;
        d->year++;
    }
}

int main(void) {
    for (;;) {
        if (input() & 1) set_clock((uint8_t)input(), (uint8_t)input());
        next_day(&today);
    }
}
