/* The notation of generated programs, as it is really run. Each macro has a plain twin in notation.rs.
 *
 * Every variable lives alone in a slot, between wide gaps, and no slot is used twice in a run. So an address tells
 * which object it was derived from, even when it has left that object or outlived it. Arithmetic is checked by the
 * compiler's own sanitizer.
 */
#ifndef CHECKED_H
#define CHECKED_H

#include <stddef.h>

#define SLOT_SIZE 4096
#define OBJECT_OFFSET 2048
#define LARGEST_OBJECT 1000

enum state { UNUSED, WRITABLE, CONSTANT, ALLOCATED, ENDED };
enum mark { UNINITIALIZED = 1, MEMBER_EDGE = 2 };
enum access { READ = 1, WRITE = 2 };

struct slot {
    unsigned size;
    enum state state;
    unsigned char marks[LARGEST_OBJECT + 1];
};

#define SLOT(type, dimensions) \
    struct { union { struct slot slot; char gap[OBJECT_OFFSET]; }; type v dimensions; } __attribute__((aligned(SLOT_SIZE)))
#define STATIC_SLOT(state, type, name, dimensions, ...) \
    static SLOT(type, dimensions) name[1] __attribute__((section("slots"))) = {{ {{ sizeof name->v, state }}, __VA_ARGS__ }}

#define GLOBAL(type, name, dimensions, ...) STATIC_SLOT(WRITABLE, type, name, dimensions, __VA_ARGS__)
#define TABLE(type, name, dimensions, ...) STATIC_SLOT(CONSTANT, type, name, dimensions, __VA_ARGS__)
#define LITERAL(text) ({ TABLE(char, literal_, [sizeof text], text); literal_->v; })
#define BARE(type, name, dimensions) \
    SLOT(type, dimensions) *name __attribute__((cleanup(o_leave))) = o_enter(sizeof name->v, WRITABLE)
#define LOCAL(type, name, dimensions, ...) \
    type name##_start dimensions = __VA_ARGS__; BARE(type, name, dimensions); o_start(&name->v, &name##_start)
#define V(name) name->v
#define FIELD(bits) (+(bits))

#define CHECKED(place, access) \
    (*({ __auto_type at_ = &(place); o_access(__LINE__, at_, sizeof *at_, __alignof__(*at_), access); at_; }))
#define GET(place) ({ CHECKED(place, READ); })
#define SET(place, value) ({ __auto_type value_ = (value); CHECKED(place, WRITE) = value_; })
#define UPDATE(place, operator, value) \
    ({ __auto_type value_ = (value); __auto_type to_ = &CHECKED(place, READ | WRITE); \
       __typeof__(*to_ + value_) wide_ = *to_; wide_ operator value_; *to_ = wide_; })
#define STEP(place, operator) (CHECKED(place, READ | WRITE) operator)
#define COPY(to, from) ({ __auto_type from_ = &(from); o_copy(__LINE__, &(to), from_, sizeof *from_); })

/* The variables keep the compiler from folding an overflow away. arithmetic.rs puts these in. */
#define OPERATION(left, operator, right) \
    ({ __auto_type left_ = (left); __auto_type right_ = (right); __auto_type exact_ = left_ operator right_; exact_; })
#define NEGATION(operand) ({ __auto_type operand_ = (operand); __auto_type exact_ = -operand_; exact_; })

#define IN(index, length) o_index(__LINE__, index, length)
#define THROUGH(pointer, index, in_member) \
    (*({ __auto_type base_ = (pointer); (__typeof__(base_))o_element(__LINE__, base_, index, sizeof *base_, in_member); }))
#define AT(pointer, index) THROUGH(pointer, index, 1)
#define STAR(pointer) THROUGH(pointer, 0, 1)
#define ITEM(pointer, index) THROUGH(pointer, index, 0)
#define ARROW(pointer, member) THROUGH(pointer, 0, 0).member
#define PLUS(pointer, count) ({ __auto_type base_ = (pointer); (__typeof__(base_))o_shift(base_, count, sizeof *base_); })
/* Taking an address accesses nothing, so a failure on the way there cannot be held against the analysis. */
#define ADDRESS(place) ({ o_addressing++; __auto_type address_ = &(place); o_addressing--; address_; })
#define PART(array) ({ __auto_type part_ = ADDRESS(array); o_part(part_, sizeof *part_); *part_; })
#define MEMBER(scalar) ({ __auto_type part_ = ADDRESS(scalar); o_part(part_, sizeof *part_); part_; })
#define RELATE(left, operator, right) \
    ({ __auto_type left_ = (left); __auto_type right_ = (right); o_relate(__LINE__, left_, right_); left_ operator right_; })
#define CLEAR(record, byte) o_fill(__LINE__, ADDRESS(record), byte, sizeof(record))
#define CALLEE(pointer) ({ __auto_type callee_ = (pointer); if (!callee_) o_fail(__LINE__, "call"); callee_; })

/* An attempt may fail without ending the run: the program could as well have skipped it. It changes nothing before
 * its last check. */
#define TRY(attempt) do { if (o_mark(o_attempt) == 0) { o_attempting = 1; attempt; } o_attempting = o_addressing = o_clause_line = 0; } while (0)
#define BELOW(value) TRY(o_record(__LINE__, 0, value))
#define ABOVE(value) TRY(o_record(__LINE__, 0, value))
#define probe(first, second, third) o_probe(__LINE__, first, second, third)

/* What a compiler may do in several accesses, or in one operation. */
#define SET_IN_PARTS(place, value) \
    ({ __typeof__(place) value_ = (value); o_access_in_parts(__LINE__, &(place), &value_, sizeof value_, WRITE); })
#define GET_IN_PARTS(place) ({ __typeof__(place) value_; o_access_in_parts(__LINE__, &(place), &value_, sizeof value_, READ); value_; })
#define FUSED(left, right, addend) \
    (o_choice_of_compiler(__LINE__) ? (left) * (right) + (addend) \
                                    : _Generic((left) * (right), float: fmaf, double: fma)(left, right, addend))

#define LATE_START() const char o_late_start = 1
#define HALT() o_halt()
/* Outside code without a contract: the analysis sees only the prototype, and none of its variables. */
#define UNSEEN(...) __VA_ARGS__
#define KEPT(type, name) GLOBAL(type, name, , 0)
#define SCRIBBLE(pointer) o_overwrite(__LINE__, pointer)

/* A function under contract is called through a wrapper, which is told the line of the call. A negative one asks for
 * the precondition alone. `old` is the one term that the postcondition may take from the start of the call. */
#define PARAMETERS int k, int *q, int n, char *t, int m
#define DEFINED(name) static int name##_body(PARAMETERS)
#define HIDDEN(name) DEFINED(name)
#define CALL(callee, ...) callee(__LINE__, __VA_ARGS__)
#define ASK(callee, ...) callee(-__LINE__, __VA_ARGS__)
#define CLAUSE(line, clause) do { o_clause_line = (line); if (!(clause)) o_fail(0, "contract"); o_clause_line = 0; } while (0)
#define WRAPPER(outside, name, requires, assigns, ensures, old) \
    DEFINED(name); \
    static int name(int line, PARAMETERS) \
    { \
        long long old_, result_; \
        CLAUSE(line < 0 ? -line : line, requires); \
        if (line < 0) return 0; \
        o_outside++; \
        old_ = old; \
        o_begin_call(__LINE__); \
        assigns; \
        if (outside) o_scribble(); else o_outside--; \
        result_ = name##_body(k, q, n, t, m); \
        o_end_call(); \
        CLAUSE(__LINE__, ensures); \
        o_outside -= outside; \
        return result_; \
    }
#define CONTRACT(...) WRAPPER(0, __VA_ARGS__)
#define OUTSIDE(...) WRAPPER(1, __VA_ARGS__)
#define TRUE() 1
#define IMPLIES(condition, consequence) (!(condition) || (consequence))
#define BYTES(pointer, count) pointer, TERM(count) * TERM(sizeof *(pointer))
#define VALID(pointer, count) o_valid(BYTES(pointer, count), WRITE)
#define INITIALIZED(pointer, count) o_valid(BYTES(pointer, count), READ)
#define SEPARATED(left, left_count, right, right_count) o_separated(BYTES(left, left_count), BYTES(right, right_count))
#define STRING(text) VALID(text, LENGTH(text) + 1)
#define LENGTH(text) ((long long)LIB(strlen, text))
#define TERM(number) ((long long)(number))
#define OLD(term) old_
#define RESULT() result_
#define ASSIGNS(...) (__VA_ARGS__)
#define ANYTHING() o_allow_all()
#define NOTHING() (void)0
#define WHOLE(place) o_allow(&(place), sizeof(place))
#define RANGE(pointer, first, last) o_allow(BYTES(pointer + (first), TERM(last) - (first) + 1))

/* `_setjmp` under a name that the compiler does not know, since it would add an edge to it from every call. That is
 * safe without optimisation, where no register holds a value from one statement to the next. */
int o_mark(void *buffer) __asm__("_setjmp");
extern void *const o_attempt;
extern int o_attempting, o_addressing;
/* The line that is blamed for whatever fails while a clause is evaluated, or 0. */
extern int o_clause_line;
/* Whether code is running that the analysis does not see. */
extern int o_outside;
/* How many of the running calls the handler has interrupted: their `assigns` does not bind it. */
extern unsigned o_interrupted_calls;

_Noreturn void o_fail(int line, const char *kind);
_Noreturn void o_abandon(void);
_Noreturn void o_halt(void);
void o_tick(void);
int o_choice_of_compiler(int line);
void o_overwrite(int line, void *start);
unsigned o_random(unsigned limit);
void o_record(int line, int argument, long long value);
void o_probe(int line, long long first, long long second, long long third);

void o_reset_memory(void);
struct slot *o_slot(const void *address);
unsigned o_slots_used(void);
int o_is_younger(const void *address, unsigned slots);
void *o_enter(size_t size, enum state state);
void o_leave(void *variable);
void o_start(void *object, const void *value);
size_t o_room(int line, const void *address);
void o_check(int line, const void *address, size_t size, int access);
void o_access(int line, const void *address, size_t size, size_t align, int access);
void o_copy(int line, void *to, const void *from, size_t size);
void o_fill(int line, void *to, int byte, size_t size);
int o_index(int line, long long index, int length);
void *o_element(int line, const void *base, long long index, size_t size, int in_member);
void *o_shift(const void *base, long long count, size_t size);
void o_part(const void *start, size_t size);
void o_relate(int line, const void *left, const void *right);

void o_reset_threads(void);
void o_preempt(unsigned rarity);
void o_access_in_parts(int line, void *place, void *value, size_t size, int access);
void start_threads(void);
float fmaf(float, float, float);
double fma(double, double, double);

void o_reset_contracts(void);
unsigned o_running_calls(void);
void o_begin_call(int line);
void o_end_call(void);
void o_allow(const volatile void *start, long long size);
void o_allow_all(void);
void o_assign(const void *start, size_t size);
void o_unset(const void *byte);
void o_scribble(void);
int o_valid(const void *start, long long size, int access);
int o_separated(const void *left, long long left_size, const void *right, long long right_size);

#define LIBRARY(result, name, ...) result o_##name(int line, __VA_ARGS__)
LIBRARY(size_t, strlen, const char *text);
LIBRARY(size_t, strnlen, const char *text, size_t limit);
LIBRARY(char *, strcpy, char *to, const char *from);
LIBRARY(char *, strncpy, char *to, const char *from, size_t size);
LIBRARY(char *, strcat, char *to, const char *from);
LIBRARY(char *, strncat, char *to, const char *from, size_t limit);
LIBRARY(int, strcmp, const char *left, const char *right);
LIBRARY(int, strncmp, const char *left, const char *right, size_t limit);
LIBRARY(char *, strchr, const char *text, int letter);
LIBRARY(char *, strrchr, const char *text, int letter);
LIBRARY(char *, strstr, const char *text, const char *part);
LIBRARY(char *, strtok_r, char *text, const char *set, char **rest);
LIBRARY(size_t, strspn, const char *text, const char *set);
LIBRARY(size_t, strcspn, const char *text, const char *set);
LIBRARY(void *, memcpy, void *to, const void *from, size_t size);
LIBRARY(void *, memmove, void *to, const void *from, size_t size);
LIBRARY(void *, memset, void *to, int byte, size_t size);
LIBRARY(int, memcmp, const void *left, const void *right, size_t size);
LIBRARY(void *, memchr, const void *bytes, int byte, size_t size);
LIBRARY(int, sprintf, char *to, const char *format, int number);
LIBRARY(int, snprintf, char *to, size_t size, const char *format, int number, const char *text);
LIBRARY(void *, malloc, size_t size);
LIBRARY(void *, calloc, size_t count, size_t size);
LIBRARY(void *, realloc, void *block, size_t size);
LIBRARY(void, free, void *block);
#define LIB(name, ...) o_##name(__LINE__, __VA_ARGS__)

#endif
