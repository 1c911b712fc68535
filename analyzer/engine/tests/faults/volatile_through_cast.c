#include <stdint.h>
volatile uint8_t dma[4];
int tab[4];
static int first(const uint8_t *p)
{
    return tab[p[0]]; // open: bounds
}
int main(void)
{
    return first((const uint8_t *)dma);
}
