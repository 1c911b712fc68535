/* The three parts, two slashes and the terminator are measured before they are joined. */
#include <stddef.h>
#include <string.h>
#include "case.h"

static const char *const quantities[] = {"rpm", "voltage", "temperature"};
static char topic[28];

static int build_topic(const char *site, const char *node, const char *quantity) {
    if (strlen(site) + strlen(node) + strlen(quantity) + PICK(3, 2) > sizeof topic) return -1;
    strcpy(topic, site);
    strcat(topic, "/");
    strcat(topic, node);
    strcat(topic, "/");
    strcat(topic, quantity); // fails
    return 0;
}

static void read_name(char *name, size_t size) {
    for (size_t i = 0; i + 1 < size; i++) name[i] = (char)input();
    name[size - 1] = '\0';
}

int main(void) {
    char site[12], node[12];
    read_name(site, sizeof site);
    read_name(node, sizeof node);
    return build_topic(site, node, quantities[(unsigned)input() % 3]);
}
