#include "text.h"

size_t text_length(const char *text) {
    const char *end = text;
    while (*end != '\0')
        end++;
    return (size_t)(end - text);
}

size_t text_field_length(const char *field, size_t width) {
    while (width > 0 && field[width - 1] == ' ')
        width--;
    return width;
}

const char *text_find(const char *text, char wanted) {
    for (; *text != '\0'; text++)
        if (*text == wanted)
            return text;
    return NULL;
}

const char *text_find_last(const char *text, char wanted) {
    for (size_t at = text_length(text); at > 0; at--)
        if (text[at - 1] == wanted)
            return &text[at - 1];
    return NULL;
}

const char *text_skip_spaces(const char *text) {
    while (*text == ' ' || *text == '\t')
        text++;
    return text;
}

size_t text_count(const char *text, char wanted) {
    size_t count = 0;
    for (size_t at = 0; text[at] != '\0'; at++)
        if (text[at] == wanted)
            count++;
    return count;
}

const char *text_file_name(const char *path) {
    const char *slash = text_find_last(path, '/');
    return slash != NULL ? slash + 1 : path;
}

int text_compare(const char *left, const char *right) {
    while (*left != '\0' && *left == *right) {
        left++;
        right++;
    }
    return *left == *right ? 0 : *left < *right ? -1 : 1;
}

bool text_ends_with(const char *text, const char *suffix) {
    size_t length = text_length(text), wanted = text_length(suffix);
    return wanted <= length && text_compare(text + (length - wanted), suffix) == 0;
}

void text_copy(char *to, const char *from) {
    while ((*to++ = *from++) != '\0') {
    }
}

size_t text_copy_within(char *to, size_t size, const char *from) {
    size_t at;
    for (at = 0; at < size - 1 && from[at] != '\0'; at++)
        to[at] = from[at];
    to[at] = '\0';
    return at;
}

void text_append(char *to, const char *from) { text_copy(to + text_length(to), from); }

void text_join(char *path, const char *folder, const char *name) {
    text_copy(path, folder);
    text_append(path, "/");
    text_append(path, name);
}

void text_trim_end(char *text) {
    size_t length = text_length(text);
    while (length > 0 && (text[length - 1] == ' ' || text[length - 1] == '\n'))
        length--;
    text[length] = '\0';
}

void text_upper(char *text) {
    for (; *text != '\0'; text++)
        if (*text >= 'a' && *text <= 'z')
            *text = (char)(*text - 'a' + 'A');
}

void text_reverse(char *text) {
    size_t length = text_length(text);
    for (size_t front = 0; 2 * front + 1 < length; front++) {
        char kept = text[front];
        text[front] = text[length - 1 - front];
        text[length - 1 - front] = kept;
    }
}

void text_drop_controls(char *text) {
    char *kept = text;
    for (; *text != '\0'; text++)
        if (*text >= ' ')
            *kept++ = *text;
    *kept = '\0';
}

void text_pad(char *text, size_t width) {
    for (size_t at = text_length(text); at < width; at++)
        text[at] = ' ';
    text[width] = '\0';
}

void text_hexadecimal(char *to, const unsigned char *bytes, size_t count) {
    static const char digits[] = "0123456789abcdef";
    for (size_t at = 0; at < count; at++) {
        to[2 * at] = digits[bytes[at] >> 4];
        to[2 * at + 1] = digits[bytes[at] & 15];
    }
    to[2 * count] = '\0';
}

void text_put_number(char **cursor, unsigned value, int digits) {
    for (int at = digits - 1; at >= 0; at--, value /= 10)
        (*cursor)[at] = (char)('0' + value % 10);
    *cursor += digits;
    **cursor = '\0';
}
