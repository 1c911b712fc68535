//! The examples of Allamigeon, Godard and Hymans (2006), which the first pass alone must settle.

use crate::snippet::check_with;

#[test]
fn the_length_follows_scattered_stores() {
    check_with(
        "--effort 0",
        r#"
        int main(void) {
            char text[10], three[3], two[2];
            text[0] = 'a';
            text[4] = '\0';
            text[1] = 'b';
            text[2] = '\0';
            assert(strlen(text) == 2); // proved
            strcpy(three, text);       // proved
            strcpy(two, text);         // error: bounds
        }"#,
    );
}

#[test]
fn a_destination_is_known_through_an_alias_into_a_matrix_of_structs() {
    check_with(
        "--effort 0",
        r#"
        struct holder { char *target; };
        char room[10];
        void attach(struct holder *row) { row[1].target = room; }
        int main(void) {
            struct holder grid[2][2];
            attach((struct holder *)&grid[1]);
            strcpy(grid[1][1].target, "nine long");     // proved
            strcpy(grid[1][1].target, "thirteen long"); // error: bounds
        }"#,
    );
}

#[test]
fn a_weak_copy_keeps_every_row_terminated() {
    check_with(
        "--effort 0",
        r#"
        char rows[100][8], out[8], small[4];
        int main(void) {
            strcpy(rows[(unsigned)input() % 100], "ok");     // proved
            strcpy(rows[(unsigned)input() % 100], "warning"); // proved
            strcpy(out, rows[(unsigned)input() % 100]);      // proved
            strcpy(small, rows[(unsigned)input() % 100]);    // unproved: bounds
        }"#,
    );
}

#[test]
fn a_guard_on_a_character_bounds_the_length() {
    check_with(
        "--effort 0",
        r#"
        void receive(char *);
        int main(void) {
            char line[64], word[8];
            receive(line);
            if (line[input() & 7] == '\0')
                strcpy(word, line); // proved
            else
                strcpy(word, line); // unproved: unterminated, bounds
        }"#,
    );
}

#[test]
fn allocation_and_recursion_are_findings_and_are_analysed_all_the_same() {
    check_with(
        "--effort 0",
        r#"
        char levels[3];
        void descend(int depth) {
            levels[depth] = 1;                // open: bounds
            if (input()) descend(depth + 1);  // error: policy
        }
        int main(void) {
            char *block = malloc(2); // error: policy
            if (block && input())
                block[2] = 0;        // error: bounds
            descend(0);
        }"#,
    );
}
