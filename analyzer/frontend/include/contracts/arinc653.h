/* The APEX services of ARINC 653 part 1. Each takes its prototype from the project's own headers.
   A return code of 0 is NO_ERROR, and 6 is TIMED_OUT, the last. A name has 30 characters, or ends before that. */

/* The partition and its processes */

/*@ requires \valid(code);
    assigns *code;
    ensures 0 <= *code <= 6; */
SET_PARTITION_MODE(mode, code);

/*@ requires \valid(status) && \valid(code);
    assigns *status, *code;
    ensures 0 <= *code <= 6;
    ensures *code == 0 ==> \initialized(status); */
GET_PARTITION_STATUS(status, code);

/*@ requires \valid_read(attributes);
    requires \valid(id) && \valid(code);
    starts attributes->ENTRY_POINT();
    assigns *id, *code;
    ensures 0 <= *code <= 6;
    ensures *code == 0 ==> \initialized(id); */
CREATE_PROCESS(attributes, id, code);

/*@ requires \valid(id) && \valid(code);
    assigns *id, *code;
    ensures 0 <= *code <= 6;
    ensures *code == 0 ==> \initialized(id); */
GET_MY_ID(id, code);

/*@ requires \valid(code);
    assigns *code;
    ensures 0 <= *code <= 6; */
START(id, code);

/*@ requires \valid(code);
    assigns *code;
    ensures 0 <= *code <= 6; */
DELAYED_START(id, delay, code);

/*@ requires \valid(code);
    assigns *code;
    ensures 0 <= *code <= 6; */
STOP(id, code);

/*@ requires \valid(code);
    assigns *code;
    ensures 0 <= *code <= 6; */
SUSPEND(id, code);

/*@ requires \valid(code);
    assigns *code;
    ensures 0 <= *code <= 6; */
RESUME(id, code);

/*@ requires \valid(code);
    assigns *code;
    ensures 0 <= *code <= 6; */
SUSPEND_SELF(time_out, code);

/*@ requires \valid(code);
    assigns *code;
    ensures 0 <= *code <= 6; */
SET_PRIORITY(id, priority, code);

/* Time */

/*@ requires \valid(code);
    assigns *code;
    ensures 0 <= *code <= 6; */
TIMED_WAIT(delay, code);

/*@ requires \valid(code);
    assigns *code;
    ensures 0 <= *code <= 6; */
PERIODIC_WAIT(code);

/*@ requires \valid(code);
    assigns *code;
    ensures 0 <= *code <= 6; */
REPLENISH(budget, code);

/*@ requires \valid(now) && \valid(code);
    assigns *now, *code;
    ensures 0 <= *code <= 6 && *now >= 0; */
GET_TIME(now, code);

/* Sampling ports */

/*@ requires valid_read_string(name) || \valid_read(name + (0 .. 29));
    requires \valid(id) && \valid(code);
    assigns *id, *code;
    ensures 0 <= *code <= 6;
    ensures *code == 0 ==> \item_size(*id) == largest; */
CREATE_SAMPLING_PORT(name, largest, direction, refresh_period, id, code);

/*@ requires \valid_read((char *)message + (0 .. length - 1));
    requires \valid(code);
    assigns *code;
    ensures 0 <= *code <= 6; */
WRITE_SAMPLING_MESSAGE(id, message, length, code);

/*@ requires \valid((char *)message + (0 .. \item_size(id) - 1));
    requires \valid(length) && \valid(validity) && \valid(code);
    assigns ((char *)message)[0 .. \item_size(id) - 1], *length, *validity, *code;
    ensures 0 <= *code <= 6;
    ensures *code == 0 ==> 0 <= *length <= \item_size(id) && 0 <= *validity <= 1;
    ensures *code == 0 ==> \initialized((char *)message + (0 .. *length - 1)); */
READ_SAMPLING_MESSAGE(id, message, length, validity, code);

/* Queuing ports */

/*@ requires valid_read_string(name) || \valid_read(name + (0 .. 29));
    requires \valid(id) && \valid(code);
    assigns *id, *code;
    ensures 0 <= *code <= 6;
    ensures *code == 0 ==> \item_size(*id) == largest; */
CREATE_QUEUING_PORT(name, largest, depth, direction, discipline, id, code);

/*@ requires \valid_read((char *)message + (0 .. length - 1));
    requires \valid(code);
    assigns *code;
    ensures 0 <= *code <= 6; */
SEND_QUEUING_MESSAGE(id, message, length, time_out, code);

/*@ requires \valid((char *)message + (0 .. \item_size(id) - 1));
    requires \valid(length) && \valid(code);
    assigns ((char *)message)[0 .. \item_size(id) - 1], *length, *code;
    ensures 0 <= *code <= 6;
    ensures *code == 0 ==> 0 <= *length <= \item_size(id);
    ensures *code == 0 ==> \initialized((char *)message + (0 .. *length - 1)); */
RECEIVE_QUEUING_MESSAGE(id, time_out, message, length, code);

/* Buffers and blackboards */

/*@ requires valid_read_string(name) || \valid_read(name + (0 .. 29));
    requires \valid(id) && \valid(code);
    assigns *id, *code;
    ensures 0 <= *code <= 6;
    ensures *code == 0 ==> \item_size(*id) == largest; */
CREATE_BUFFER(name, largest, depth, discipline, id, code);

/*@ requires \valid_read((char *)message + (0 .. length - 1));
    requires \valid(code);
    assigns *code;
    ensures 0 <= *code <= 6; */
SEND_BUFFER(id, message, length, time_out, code);

/*@ requires \valid((char *)message + (0 .. \item_size(id) - 1));
    requires \valid(length) && \valid(code);
    assigns ((char *)message)[0 .. \item_size(id) - 1], *length, *code;
    ensures 0 <= *code <= 6;
    ensures *code == 0 ==> 0 <= *length <= \item_size(id);
    ensures *code == 0 ==> \initialized((char *)message + (0 .. *length - 1)); */
RECEIVE_BUFFER(id, time_out, message, length, code);

/*@ requires valid_read_string(name) || \valid_read(name + (0 .. 29));
    requires \valid(id) && \valid(code);
    assigns *id, *code;
    ensures 0 <= *code <= 6;
    ensures *code == 0 ==> \item_size(*id) == largest; */
CREATE_BLACKBOARD(name, largest, id, code);

/*@ requires \valid_read((char *)message + (0 .. length - 1));
    requires \valid(code);
    assigns *code;
    ensures 0 <= *code <= 6; */
DISPLAY_BLACKBOARD(id, message, length, code);

/*@ requires \valid((char *)message + (0 .. \item_size(id) - 1));
    requires \valid(length) && \valid(code);
    assigns ((char *)message)[0 .. \item_size(id) - 1], *length, *code;
    ensures 0 <= *code <= 6;
    ensures *code == 0 ==> 0 <= *length <= \item_size(id);
    ensures *code == 0 ==> \initialized((char *)message + (0 .. *length - 1)); */
READ_BLACKBOARD(id, time_out, message, length, code);

/* Semaphores and the health monitor */

/*@ requires valid_read_string(name) || \valid_read(name + (0 .. 29));
    requires \valid(id) && \valid(code);
    assigns *id, *code;
    ensures 0 <= *code <= 6;
    ensures *code == 0 ==> \initialized(id); */
CREATE_SEMAPHORE(name, initial, most, discipline, id, code);

/*@ requires \valid(code);
    assigns *code;
    ensures 0 <= *code <= 6; */
WAIT_SEMAPHORE(id, time_out, code);

/*@ requires \valid(code);
    assigns *code;
    ensures 0 <= *code <= 6; */
SIGNAL_SEMAPHORE(id, code);

/*@ requires \valid_read((char *)message + (0 .. length - 1));
    requires \valid(code);
    assigns *code;
    ensures 0 <= *code <= 6; */
REPORT_APPLICATION_MESSAGE(message, length, code);

/*@ requires \valid_read((char *)message + (0 .. length - 1));
    requires \valid(code);
    assigns *code;
    ensures 0 <= *code <= 6; */
RAISE_APPLICATION_ERROR(error, message, length, code);
