//! `<string.h>`, `<strings.h>`, and the parts of `<stdlib.h>` that deal in pointers.

use crate::snippet::check;

#[test]
fn copies_that_tell_where_they_end() {
    check(
        r#"
int main(void) {
    char text[8], small[4];
    *stpcpy(stpcpy(text, "abc"), "defg") = 0; // proved
    if (input()) stpcpy(stpcpy(text, "abcd"), "efgh"); // error: bounds
    assert(stpncpy(text, "ab", 8) == text + 2 && mempcpy(text, "abc", 4) == text + 4); // proved
    assert(strlcpy(small, "abcdef", sizeof small) == 6 && strlen(small) == 3); // proved
    if (input()) strlcpy(small, "abcdef", 5); // error: bounds
    strlcat(text, "0123456789", sizeof text), assert(strlen(text) == 7); // proved
    if (input()) text[1] = 0, strlcat(text, "0123456789", 9); // error: bounds
    memccpy(small, "abcdef", input(), 4), bzero(text, 8), bcopy(small, text, 1); // proved
    if (input()) memccpy(small, "abcdef", input(), 5); // open: bounds
    if (input()) bzero(small, 5); // error: bounds
    if (input()) bcopy(text, small, 5); // error: bounds
    if (input()) text[0] = 0, strncat(text, text, 2); // open: overlap
    if (strxfrm(small, "abc", 4) < 4) strlen(small); // proved
    strxfrm(small, "abc", 5); // unproved: bounds
}"#,
    );
}

#[test]
fn searches_stay_inside_their_string() {
    check(
        r#"
void fill(char *);
int main(void) {
    char text[8], open[2] = "ab", *found;
    fill(text);
    text[7] = 0;
    text[strspn(text, " ")] = 0; // proved
    if ((found = strpbrk(text, ",;"))) found[1] = 0; // proved
    if (input()) *strpbrk(text, ",;") = 0; // unproved: null
    if ((found = memmem(text, 8, "ab", 2))) found[1] = 0; // proved
    if ((found = memrchr(text, 'a', 8))) found[1] = 0; // unproved: bounds
    assert(strcasecmp("a", "A") != 0); // unproved: assertion
    if (input()) strcspn(text, open); // error: unterminated
    if (input()) strcoll(open, "a"); // error: unterminated
    if (input()) bcmp(open, text, 3); // error: bounds
    memchr(open, 'b', 100); // unproved: bounds
    assert(0); // error: assertion
}"#,
    );
}

#[test]
fn tokens_are_strings_inside_the_first() {
    check(
        r#"
int main(void) {
    char line[] = "a,bc,d", other[] = "x y", third[] = "k=v", copy[7], *rest = third, *saved;
    if (input()) strtok(NULL, ","); // error: null
    for (char *token = strtok(line, ","); token; token = strtok(NULL, ",")) // proved
        strcpy(copy, token); // proved
    if (input()) strlen(strtok_r(other, " ", &saved)); // unproved: null
    strlen(strsep(&rest, "=")); // proved
    if (input()) strlen(rest); // unproved: null
    char fourth[] = "ab c", *next = fourth, *word = strtok_r(next, " ", &next);
    if (word) assert(word == next); // open: assertion
    strtok("a b", " "); // open: read-only
}"#,
    );
}

#[test]
fn the_library_has_strings_of_its_own() {
    check(
        r#"
int main(void) {
    char copy[32], *home = getenv("HOME");
    if (input()) strlen(home); // unproved: null
    if (!home) return 0;
    if (*home) strncpy(copy, home, sizeof copy); // proved
    if (input()) strcpy(copy, home); // unproved: bounds
    if (input()) copy[0] = home[5]; // unproved: bounds
    if (input()) *home = 'x'; // error: read-only
    if (strerror_r(1, copy, sizeof copy) == 0) strcmp(copy, strerror(1)); // proved
    system(NULL); // proved
}"#,
    );
}

#[test]
fn bsearch_calls_the_comparison_with_elements() {
    check(
        r#"
struct entry { int key, value; };
static const struct entry table[] = {{1, 10}, {2, 20}, {3, 30}};
static int compare(const void *key, const void *entry) {
    return *(const int *)key - ((const struct entry *)entry)->key; // proved
}
static int divide(const void *key, const void *entry) {
    return 1 / (*(const int *)key - ((const struct entry *)entry)->key); // unproved: division
}
int main(void) {
    int key = input() & 7;
    const struct entry *found = bsearch(&key, table, 3, sizeof *table, compare); // proved
    if (found) assert(found->value >= 10); // proved
    if (input()) key = found->key & 7; // unproved: null
    bsearch(&key, table, 3, sizeof *table, divide);
    bsearch(&key, table, 4, sizeof *table, divide); // error: bounds
}"#,
    );
}

#[test]
fn exit_handlers_see_the_last_state() {
    check(
        r#"
static int at_exit = 1, at_return = 1, at_abort = 1;
static void finish(void) {
    int a = 1 / at_exit; // open: division
    int b = 1 / at_return; // open: division
    int c = 1 / at_abort; // proved
}
int main(void) {
    atexit(finish);
    if (input()) at_exit = 0, exit(1);
    if (input()) at_abort = 0, abort();
    at_return = 0;
}"#,
    );
}

#[test]
fn a_comparison_must_suit_qsort() {
    check(
        r#"
typedef int (*Comparison)(const void *, const void *);
static int divisor = 1;
static int three(int a, int b, int c) { return c; }
static int clear(const void *a, const void *b) { return divisor = 0; }
int main(void) {
    int pair[2] = {2, 1};
    if (input()) qsort(pair, 2, sizeof *pair, (Comparison)three); // error: call
    qsort(pair, 2, sizeof *pair, (Comparison)((uintptr_t)clear ^ 1 ^ input())); // unproved: call
    return 1 / divisor; // unproved: division
}"#,
    );
}
