/* With interrupts masked, the count that was compared with the room is the count that is copied. */
// options: --interrupt on_receive --critical irq_off:irq_on
// oracle: none
#include <stdint.h>
#include <string.h>
#include "case.h"

void irq_off(void);
void irq_on(void);
static uint8_t pending[32], last_command;
static unsigned pending_count;

void on_receive(void) {
    uint8_t byte = (uint8_t)input();
    if (pending_count < sizeof pending) pending[pending_count++] = byte;
}

static void poll_command(void) {
    uint8_t command[8];
    PICK(irq_off(), (void)0);
    if (pending_count > 0 && pending_count <= sizeof command) {
        memcpy(command, pending, pending_count); // fails
        last_command = command[0];
    }
    pending_count = 0;
    PICK(irq_on(), (void)0);
}

int main(void) {
    for (;;) poll_command();
}
