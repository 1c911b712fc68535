/* The registers of the board, and the functions that hide them. */
#ifndef BOARD_H
#define BOARD_H

#include <stdbool.h>
#include <stdint.h>

#define ADC_FULL_SCALE 4095

void board_init(void);
bool board_tick_elapsed(void);
bool board_receive(uint8_t *byte);
bool board_can_send(void);
void board_send(uint8_t byte);
uint16_t board_convert(uint8_t input);
void board_kick_watchdog(void);

#endif
