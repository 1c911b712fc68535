#ifndef TEXT_H
#define TEXT_H

#include <stdbool.h>
#include <stddef.h>

/* Measuring and searching */

/*@ requires valid_read_string(text);
    assigns \nothing;
    ensures \result == strlen(text); */
size_t text_length(const char *text);

/*@ requires \valid_read(field + (0 .. width - 1)) && \initialized(field + (0 .. width - 1));
    assigns \nothing;
    ensures \result <= width; */
size_t text_field_length(const char *field, size_t width);

/*@ requires valid_read_string(text);
    assigns \nothing;
    ensures \result == \null || text <= \result < text + strlen(text); */
const char *text_find(const char *text, char wanted);

/*@ requires valid_read_string(text);
    assigns \nothing;
    ensures \result == \null || text <= \result < text + strlen(text); */
const char *text_find_last(const char *text, char wanted);

/*@ requires valid_read_string(text);
    assigns \nothing;
    ensures text <= \result <= text + strlen(text); */
const char *text_skip_spaces(const char *text);

/*@ requires valid_read_string(text);
    assigns \nothing;
    ensures \result <= strlen(text); */
size_t text_count(const char *text, char wanted);

/*@ requires valid_read_string(path);
    assigns \nothing;
    ensures path <= \result <= path + strlen(path); */
const char *text_file_name(const char *path);

/* Comparing */

/*@ requires valid_read_string(left) && valid_read_string(right);
    assigns \nothing;
    ensures -1 <= \result <= 1; */
int text_compare(const char *left, const char *right);

/*@ requires valid_read_string(text) && valid_read_string(suffix);
    assigns \nothing;
    ensures \result ==> strlen(suffix) <= strlen(text); */
bool text_ends_with(const char *text, const char *suffix);

/* Copying */

/*@ requires valid_read_string(from) && \valid(to + (0 .. strlen(from)));
    requires \separated(to + (0 .. strlen(from)), from + (0 .. strlen(from)));
    assigns to[0 .. strlen(from)];
    ensures valid_string(to) && strlen(to) == strlen(from); */
void text_copy(char *to, const char *from);

/*@ requires size > 0 && \valid(to + (0 .. size - 1)) && valid_read_string(from);
    requires \separated(to + (0 .. size - 1), from + (0 .. strlen(from)));
    assigns to[0 .. size - 1];
    ensures valid_string(to) && strlen(to) == \result && \result < size; */
size_t text_copy_within(char *to, size_t size, const char *from);

/*@ requires valid_string(to) && valid_read_string(from) && \valid(to + (0 .. strlen(to) + strlen(from)));
    requires \separated(to + (0 .. strlen(to) + strlen(from)), from + (0 .. strlen(from)));
    assigns to[strlen(to) .. strlen(to) + strlen(from)];
    ensures valid_string(to) && strlen(to) == \old(strlen(to)) + strlen(from); */
void text_append(char *to, const char *from);

/*@ requires valid_read_string(folder) && valid_read_string(name);
    requires \valid(path + (0 .. strlen(folder) + strlen(name) + 1));
    requires \separated(path + (0 .. strlen(folder) + strlen(name) + 1), folder + (0 .. strlen(folder)));
    requires \separated(path + (0 .. strlen(folder) + strlen(name) + 1), name + (0 .. strlen(name)));
    assigns path[0 .. strlen(folder) + strlen(name) + 1];
    ensures valid_string(path) && strlen(path) == strlen(folder) + strlen(name) + 1; */
void text_join(char *path, const char *folder, const char *name);

/* Changing in place */

/*@ requires valid_string(text);
    assigns text[0 .. strlen(text)];
    ensures valid_string(text) && strlen(text) <= \old(strlen(text)); */
void text_trim_end(char *text);

/*@ requires valid_string(text);
    assigns text[0 .. strlen(text) - 1];
    ensures valid_string(text) && strlen(text) == \old(strlen(text)); */
void text_upper(char *text);

/*@ requires valid_string(text);
    assigns text[0 .. strlen(text) - 1];
    ensures valid_string(text) && strlen(text) == \old(strlen(text)); */
void text_reverse(char *text);

/*@ requires valid_string(text);
    assigns text[0 .. strlen(text)];
    ensures valid_string(text) && strlen(text) <= \old(strlen(text)); */
void text_drop_controls(char *text);

/*@ requires valid_string(text) && strlen(text) <= width && \valid(text + (0 .. width));
    assigns text[strlen(text) .. width];
    ensures valid_string(text) && strlen(text) == width; */
void text_pad(char *text, size_t width);

/* Formatting */

/*@ requires \valid_read(bytes + (0 .. count - 1)) && \initialized(bytes + (0 .. count - 1));
    requires \valid(to + (0 .. 2 * count)) && \separated(to + (0 .. 2 * count), bytes + (0 .. count - 1));
    assigns to[0 .. 2 * count];
    ensures valid_string(to) && strlen(to) <= 2 * count; */
void text_hexadecimal(char *to, const unsigned char *bytes, size_t count);

/* Writes `digits` decimal digits at the cursor, and moves it behind them. */
/*@ requires 0 < digits <= 10 && \valid(cursor) && \valid(*cursor + (0 .. digits));
    requires \separated(cursor, *cursor + (0 .. digits));
    assigns *cursor, (*cursor)[0 .. digits];
    ensures *cursor == \old(*cursor) + digits; */
void text_put_number(char **cursor, unsigned value, int digits);

#endif
