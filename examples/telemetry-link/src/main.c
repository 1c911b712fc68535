/* Reports filtered measurements at a set rate, and obeys commands from the ground. */
#include <stddef.h>

#include "board.h"
#include "commands.h"
#include "link.h"
#include "sensors.h"

static uint32_t uptime;

static void report(void)
{
    struct frame frame;

    frame_start(&frame, FRAME_SAMPLES);
    frame_put_word(&frame, (uint16_t)(uptime >> 16));
    frame_put_word(&frame, (uint16_t)uptime);
    sensors_report(&frame);
    frame_put_word(&frame, link_counters.bad_crc);
    frame_put_word(&frame, link_counters.dropped);
    link_send(&frame);
}

int main(void)
{
    board_init();
    for (;;) {
        const struct frame *request = link_poll();

        if (request != NULL)
            commands_execute(request);
        if (board_tick_elapsed()) {
            uptime++;
            sensors_sample();
            if (uptime % settings.report_period == 0)
                report();
            board_kick_watchdog();
        }
        link_flush();
    }
}
