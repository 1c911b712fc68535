#include "board.h"

struct uart {
    volatile uint32_t status, data, baud, control;
};

struct adc {
    volatile uint32_t status, control, select, result;
};

struct systick {
    volatile uint32_t control, reload, current;
};

#define UART ((struct uart *)0x40011000u)
#define ADC ((struct adc *)0x40012000u)
#define SYSTICK ((struct systick *)0xE000E010u)
#define WATCHDOG_KEY (*(volatile uint32_t *)0x40003000u)

#define UART_RECEIVED (1u << 5)
#define UART_EMPTY (1u << 7)
#define UART_ENABLE 0x200Cu
#define ADC_DONE (1u << 1)
#define ADC_START (1u << 30)
#define SYSTICK_ENABLE 5u
#define SYSTICK_WRAPPED (1u << 16)

#define CLOCK_HZ 16000000u
#define TICK_HZ 100u
#define ADC_PATIENCE 1000

void board_init(void)
{
    UART->baud = CLOCK_HZ / 115200u;
    UART->control = UART_ENABLE;
    ADC->control = 1u;
    SYSTICK->reload = CLOCK_HZ / TICK_HZ - 1u;
    SYSTICK->current = 0u;
    SYSTICK->control = SYSTICK_ENABLE;
}

bool board_tick_elapsed(void)
{
    return (SYSTICK->control & SYSTICK_WRAPPED) != 0u;
}

bool board_receive(uint8_t *byte)
{
    if ((UART->status & UART_RECEIVED) == 0u)
        return false;
    *byte = (uint8_t)UART->data;
    return true;
}

bool board_can_send(void)
{
    return (UART->status & UART_EMPTY) != 0u;
}

void board_send(uint8_t byte)
{
    UART->data = byte;
}

/* A converter that hangs reads as zero, which the limit monitor reports. */
uint16_t board_convert(uint8_t input)
{
    ADC->select = input;
    ADC->control |= ADC_START;
    for (int wait = 0; wait < ADC_PATIENCE; wait++) {
        if (ADC->status & ADC_DONE)
            return (uint16_t)(ADC->result & ADC_FULL_SCALE);
    }
    return 0;
}

void board_kick_watchdog(void)
{
    WATCHDOG_KEY = 0xAAAAu;
}
