/* A new melody, its length and the position are set in one critical section,
   so the handler never applies one melody's length to another. */
// options: --interrupt on_beat --critical irq_off:irq_on
// oracle: none
#include <stdint.h>
#include "case.h"

void irq_off(void);
void irq_on(void);
static const uint16_t chime[2] = {880, 660}, siren[6] = {440, 550, 660, 880, 660, 550};
static const uint16_t *melody = chime;
static unsigned notes, position;
static uint16_t tone;

void on_beat(void) {
    if (position < notes) tone = melody[position++]; // fails
    else tone = 0;
}

static void play(const uint16_t *wanted, unsigned length) {
    PICK(irq_off(), (void)0);
    melody = wanted;
    notes = length;
    position = 0;
    PICK(irq_on(), (void)0);
}

int main(void) {
    for (;;) {
        if (input()) play(siren, 6);
        else play(chime, 2);
    }
}
