/* Takes the place of Csmith's own header: each value that would go into the checksum is probed. */
#include <float.h>
#include <limits.h>
#include <math.h>
#include <stdint.h>

#define STATIC static
#define UNDEFINED(value) (value)
#define LOG_INDEX
#define LOG_EXEC
#define FUNC_NAME(name) (safe_##name)
#include <safe_math.h>

int input(void);
void (probe)(long long, long long, long long);

#define platform_main_begin()
#define platform_main_end(checksum, verbose)
#define crc32_gentab()
#define transparent_crc(value, name, verbose) probe(value, 0, 0)
#define printf(...)
