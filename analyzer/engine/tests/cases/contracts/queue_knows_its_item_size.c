/* A receiver has room for the items that its queue was created with. */
// options: --contracts freertos
// oracle: none
#include <stddef.h>
#include <stdint.h>
#include "case.h"

typedef struct queue *QueueHandle_t;
QueueHandle_t xQueueGenericCreate(unsigned long, unsigned long, uint8_t);
long xQueueReceive(QueueHandle_t, void *, uint32_t);

int main(void) {
    QueueHandle_t queue = xQueueGenericCreate(8, sizeof(uint32_t), 0);
    PICK(uint32_t, uint16_t) item;
    if (queue != NULL && xQueueReceive(queue, &item, 10) == 1) // fails
        return item > 5;
    return 0;
}
