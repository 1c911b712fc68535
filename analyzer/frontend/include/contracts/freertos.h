/* The calls of FreeRTOS, under the names that its macros expand to. Each takes its prototype from the kernel's own headers.
   A semaphore is a queue whose items have no bytes, and 1 is pdPASS. */

/* Tasks */

/*@ requires name == \null || valid_read_string(name);
    requires created == \null || \valid(created);
    starts code(parameters);
    assigns *created;
    ensures -1 <= \result <= 1;
    ensures \result == 1 && created != \null ==> \initialized(created); */
xTaskCreate(code, name, stack_depth, parameters, priority, created);

/*@ requires name == \null || valid_read_string(name);
    requires \valid(stack + (0 .. stack_depth - 1)) && \valid(control_block);
    starts code(parameters);
    assigns stack[0 .. stack_depth - 1], *control_block;
    ensures \result != \null; */
xTaskCreateStatic(code, name, stack_depth, parameters, priority, stack, control_block);

//@ assigns \nothing;
vTaskStartScheduler();

//@ assigns \nothing;
vTaskDelete(task);

//@ assigns \nothing;
vTaskSuspend(task);

//@ assigns \nothing;
vTaskResume(task);

//@ assigns \nothing;
vPortEnterCritical();

//@ assigns \nothing;
vPortExitCritical();

/* Time */

//@ assigns \nothing;
xTaskGetTickCount();

//@ assigns \nothing;
vTaskDelay(ticks);

/*@ requires \valid(last_wake) && \initialized(last_wake) && period > 0;
    assigns *last_wake;
    ensures 0 <= \result <= 1; */
xTaskDelayUntil(last_wake, period);

#ifndef vTaskDelayUntil
/*@ requires \valid(last_wake) && \initialized(last_wake) && period > 0;
    assigns *last_wake; */
vTaskDelayUntil(last_wake, period);
#endif

/* Notifications, which have had an index since version 10.4 */

#ifdef configTASK_NOTIFICATION_ARRAY_ENTRIES
/*@ requires task != \null && slot < configTASK_NOTIFICATION_ARRAY_ENTRIES;
    requires previous == \null || \valid(previous);
    assigns *previous;
    ensures 0 <= \result <= 1;
    ensures previous != \null ==> \initialized(previous); */
xTaskGenericNotify(task, slot, value, action, previous);

/*@ requires slot < configTASK_NOTIFICATION_ARRAY_ENTRIES;
    requires value == \null || \valid(value);
    assigns *value;
    ensures 0 <= \result <= 1;
    ensures value != \null ==> \initialized(value); */
xTaskGenericNotifyWait(slot, cleared_on_entry, cleared_on_exit, value, ticks);

/*@ requires slot < configTASK_NOTIFICATION_ARRAY_ENTRIES;
    assigns \nothing; */
ulTaskGenericNotifyTake(slot, clears, ticks);

/*@ requires task != \null && slot < configTASK_NOTIFICATION_ARRAY_ENTRIES;
    requires woken == \null || \valid(woken);
    assigns *woken; */
vTaskGenericNotifyGiveFromISR(task, slot, woken);
#endif

/* Queues */

/*@ requires length > 0;
    assigns \nothing;
    ensures \result == \null || \item_size(\result) == item_bytes; */
xQueueGenericCreate(length, item_bytes, kind);

/*@ requires length > 0 && \valid(control_block);
    requires \valid(storage + (0 .. length * item_bytes - 1));
    assigns storage[0 .. length * item_bytes - 1], *control_block;
    ensures \item_size(\result) == item_bytes; */
xQueueGenericCreateStatic(length, item_bytes, storage, control_block, kind);

/*@ requires queue != \null && \valid_read((char *)item + (0 .. \item_size(queue) - 1));
    assigns \nothing;
    ensures 0 <= \result <= 1; */
xQueueGenericSend(queue, item, ticks, position);

/*@ requires queue != \null && \valid_read((char *)item + (0 .. \item_size(queue) - 1));
    requires woken == \null || \valid(woken);
    assigns *woken;
    ensures 0 <= \result <= 1; */
xQueueGenericSendFromISR(queue, item, woken, position);

/*@ requires queue != \null && \valid((char *)item + (0 .. \item_size(queue) - 1));
    assigns ((char *)item)[0 .. \item_size(queue) - 1];
    ensures 0 <= \result <= 1;
    ensures \result == 1 ==> \initialized((char *)item + (0 .. \item_size(queue) - 1)); */
xQueueReceive(queue, item, ticks);

/*@ requires queue != \null && \valid((char *)item + (0 .. \item_size(queue) - 1));
    assigns ((char *)item)[0 .. \item_size(queue) - 1];
    ensures 0 <= \result <= 1;
    ensures \result == 1 ==> \initialized((char *)item + (0 .. \item_size(queue) - 1)); */
xQueuePeek(queue, item, ticks);

/*@ requires queue != \null && \valid((char *)item + (0 .. \item_size(queue) - 1));
    requires woken == \null || \valid(woken);
    assigns ((char *)item)[0 .. \item_size(queue) - 1], *woken;
    ensures 0 <= \result <= 1;
    ensures \result == 1 ==> \initialized((char *)item + (0 .. \item_size(queue) - 1)); */
xQueueReceiveFromISR(queue, item, woken);

/*@ requires queue != \null;
    assigns \nothing; */
uxQueueMessagesWaiting(queue);

/*@ requires queue != \null;
    assigns \nothing;
    ensures 0 <= \result <= 1; */
xQueueGenericReset(queue, is_new);

/* Semaphores and mutexes */

/*@ assigns \nothing;
    ensures \result == \null || \item_size(\result) == 0; */
xQueueCreateMutex(kind);

/*@ requires \valid(control_block);
    assigns *control_block;
    ensures \item_size(\result) == 0; */
xQueueCreateMutexStatic(kind, control_block);

/*@ requires 0 < most && initial <= most;
    assigns \nothing;
    ensures \result == \null || \item_size(\result) == 0; */
xQueueCreateCountingSemaphore(most, initial);

/*@ requires 0 < most && initial <= most && \valid(control_block);
    assigns *control_block;
    ensures \item_size(\result) == 0; */
xQueueCreateCountingSemaphoreStatic(most, initial, control_block);

/*@ requires semaphore != \null && \item_size(semaphore) == 0;
    assigns \nothing;
    ensures 0 <= \result <= 1; */
xQueueSemaphoreTake(semaphore, ticks);

/*@ requires semaphore != \null && \item_size(semaphore) == 0;
    requires woken == \null || \valid(woken);
    assigns *woken;
    ensures 0 <= \result <= 1; */
xQueueGiveFromISR(semaphore, woken);

/*@ requires mutex != \null;
    assigns \nothing;
    ensures 0 <= \result <= 1; */
xQueueTakeMutexRecursive(mutex, ticks);

/*@ requires mutex != \null;
    assigns \nothing;
    ensures 0 <= \result <= 1; */
xQueueGiveMutexRecursive(mutex);
