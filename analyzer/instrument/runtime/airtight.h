/* What instrumented code needs at run time. It uses no heap, and no header of the C library. */
#ifndef AIRTIGHT_H
#define AIRTIGHT_H

/* Called when a check fails. Define it to replace the default, which prints and aborts.
   If it returns, the operation is done as in the original program. */
void airtight_failed(const char *file, unsigned line, const char *kind, const char *operation);

/* How many guarded accesses went through a pointer whose object was not known, and so were checked only in part. */
extern volatile unsigned long airtight_untracked;

/* The rest is for generated code. */

typedef __UINTPTR_TYPE__ airtight_word;
typedef __INTPTR_TYPE__ airtight_distance;
typedef const volatile void *airtight_pointer;

#define AIRTIGHT_MOST ((airtight_word)-1)
#define AIRTIGHT_INLINE static __inline__ __attribute__((__unused__))

enum airtight_kind {
    AIRTIGHT_NONE,
    AIRTIGHT_BOUNDS,
    AIRTIGHT_SUBOBJECT,
    AIRTIGHT_NULL,
    AIRTIGHT_ALIGNMENT,
    AIRTIGHT_UNTERMINATED,
    AIRTIGHT_OVERLAP,
    AIRTIGHT_DIVISION,
    AIRTIGHT_OVERFLOW,
    AIRTIGHT_SHIFT,
    AIRTIGHT_CONVERSION,
    AIRTIGHT_POINTER_RELATION,
    AIRTIGHT_CALL,
    AIRTIGHT_ASSERTION,
    AIRTIGHT_CONTRACT
};

struct airtight_site {
    const char *file;
    unsigned line;
    const char *operation;
};

/* Where records stand in an object: a record's members that are no scalars, or an array's element if it is none. */
struct airtight_shape {
    airtight_word size;
    airtight_word stride; /* 0 for a record */
    unsigned count;
    const struct airtight_part {
        airtight_word offset;
        const struct airtight_shape *shape;
    } *parts;
};

/* What is known of a pointer: its object, and in that the member or row that it was derived from. */
typedef struct {
    airtight_word start, end;
    airtight_word low, high;
    const struct airtight_shape *shape; /* null if the object has no records; or one of the two below */
} airtight_bounds;

extern const struct airtight_shape airtight_no_object, airtight_any_object;

/* The pointers in the initialiser of a static object, in rising order. */
struct airtight_holder {
    airtight_word start, end;
    unsigned count;
    const struct airtight_seed {
        airtight_word slot, value;
        airtight_bounds bounds;
    } *seeds;
};

/* In airtight_program.c. Each list ends in zeros. */
extern const unsigned long airtight_skipped;
extern const struct airtight_region { airtight_word first, last; } airtight_regions[];
extern const struct airtight_holder *const airtight_holders[];

/* Bounds. */

AIRTIGHT_INLINE airtight_bounds airtight_object(airtight_pointer at, airtight_word size,
                                                const struct airtight_shape *shape) {
    airtight_bounds bounds;
    bounds.start = bounds.low = (airtight_word)at;
    bounds.end = bounds.high = (airtight_word)at + size;
    bounds.shape = shape;
    return bounds;
}

/* Of null and of an address that is a number. */
AIRTIGHT_INLINE airtight_bounds airtight_absolute(void) {
    return airtight_object(0, 0, &airtight_no_object);
}

/* An index in bytes. It saturates, so that a sum of several cannot wrap. */
AIRTIGHT_INLINE long long airtight_scale(long long index, long long scale) {
    const long long far = 1ll << 52;
    long long bytes;
    return __builtin_mul_overflow(index, scale, &bytes) || bytes > far || bytes < -far ? far : bytes;
}

airtight_bounds airtight_unknown(airtight_pointer pointer);
airtight_bounds airtight_block(airtight_pointer block, airtight_word size);
airtight_bounds airtight_unless_null(airtight_pointer pointer, airtight_bounds bounds);
airtight_bounds airtight_moved(airtight_bounds bounds, long long bytes);
airtight_bounds airtight_narrow(airtight_bounds bounds, airtight_pointer at, airtight_word size);
airtight_bounds airtight_as_record(airtight_bounds bounds, airtight_pointer at, airtight_word size);

/* The bounds of pointers in memory, of arguments and of results. */

#define AIRTIGHT_RESULT 0 /* arguments count from 1 */

void airtight_store(airtight_pointer slot, airtight_pointer value, airtight_bounds bounds);
airtight_bounds airtight_load(airtight_pointer slot, airtight_pointer value);
void airtight_move(airtight_pointer to, airtight_pointer from, airtight_word size);
void airtight_forget(airtight_pointer at, airtight_word size);
void airtight_pass(unsigned place, airtight_pointer function, airtight_pointer value, airtight_bounds bounds);
airtight_bounds airtight_receive(unsigned place, airtight_pointer function, airtight_pointer value);
void airtight_receive_copy(unsigned place, airtight_pointer function, airtight_pointer copy, airtight_word size);
void airtight_offer(airtight_pointer value, airtight_bounds bounds);
airtight_bounds airtight_recall(airtight_pointer value);

/* Checks. Those with a result return 0 after a failure. */

void airtight_fail(const struct airtight_site *site, enum airtight_kind kind) __attribute__((__cold__));
enum airtight_kind airtight_flaw(airtight_pointer pointer, airtight_bounds bounds, long long offset,
                                 unsigned long long size);
int airtight_access(const struct airtight_site *site, airtight_pointer pointer, airtight_bounds bounds,
                    long long offset, unsigned long long size);
void airtight_relate(const struct airtight_site *site, airtight_bounds left, airtight_bounds right);
void airtight_apart(const struct airtight_site *site, airtight_pointer one, airtight_word size,
                    airtight_pointer other, airtight_word other_size);

/* What a call with an `assigns` clause may change. */
struct airtight_frame {
    struct airtight_frame *outer;
    airtight_word top; /* of its stack */
    unsigned count;
    struct airtight_span { airtight_word first, size; } *spans, fresh;
};

void airtight_open(struct airtight_frame *frame);
void airtight_close(struct airtight_frame *frame);
void airtight_allocated(airtight_word first, airtight_word size);
void airtight_assigns(const struct airtight_site *site, airtight_pointer at, airtight_word size);
int airtight_write(const struct airtight_site *site, airtight_pointer pointer, airtight_bounds bounds,
                   long long offset, unsigned long long size);

#define AIRTIGHT_ASSERT(site, kind, condition) ((condition) ? (void)0 : airtight_fail(site, AIRTIGHT_##kind))

/* The C library. `most` is AIRTIGHT_MOST where a function has no limit. */

airtight_word airtight_measure(airtight_pointer text, airtight_bounds bounds, int wanted, airtight_word most,
                               enum airtight_kind *flaw);
airtight_word airtight_length(const struct airtight_site *site, airtight_pointer text, airtight_bounds bounds,
                              airtight_word most);
airtight_word airtight_search(const struct airtight_site *site, airtight_pointer start, airtight_bounds bounds,
                              int wanted, airtight_word most);
void airtight_copy(const struct airtight_site *site, airtight_pointer to, airtight_bounds to_bounds,
                   airtight_word written, airtight_pointer from, airtight_bounds from_bounds, airtight_word read);
void airtight_memccpy(const struct airtight_site *site, airtight_pointer to, airtight_bounds to_bounds,
                      airtight_pointer from, airtight_bounds from_bounds, int last, airtight_word most);
void airtight_strcpy(const struct airtight_site *site, airtight_pointer to, airtight_bounds to_bounds,
                     airtight_pointer from, airtight_bounds from_bounds, airtight_word room);
void airtight_strncpy(const struct airtight_site *site, airtight_pointer to, airtight_bounds to_bounds,
                      airtight_pointer from, airtight_bounds from_bounds, airtight_word size);
void airtight_strcat(const struct airtight_site *site, airtight_pointer to, airtight_bounds to_bounds,
                     airtight_pointer from, airtight_bounds from_bounds, airtight_word most);
void airtight_strlcat(const struct airtight_site *site, airtight_pointer to, airtight_bounds to_bounds,
                      airtight_pointer from, airtight_bounds from_bounds, airtight_word room);
void airtight_resume(const struct airtight_site *site, airtight_pointer slot, airtight_bounds bounds);
airtight_bounds airtight_duplicate(airtight_pointer text);
airtight_bounds airtight_token(airtight_pointer key, airtight_pointer text, airtight_bounds bounds);

void airtight_printf(const struct airtight_site *site, airtight_pointer to, airtight_bounds to_bounds,
                     airtight_word room, airtight_pointer format, airtight_bounds format_bounds, ...);
void airtight_vprintf(const struct airtight_site *site, airtight_pointer to, airtight_bounds to_bounds,
                      airtight_word room, airtight_pointer format, airtight_bounds format_bounds,
                      __builtin_va_list arguments);
void airtight_sscanf(const struct airtight_site *site, airtight_pointer text, airtight_bounds text_bounds,
                     airtight_pointer format, airtight_bounds format_bounds, ...);

#endif
