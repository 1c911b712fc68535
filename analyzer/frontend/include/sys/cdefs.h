/* From BSD, as newlib has it. */
#ifndef __AIRTIGHT_SYS_CDEFS_H
#define __AIRTIGHT_SYS_CDEFS_H

#define __BEGIN_DECLS
#define __END_DECLS
#define __CONCAT(a, b) a##b
#define __STRING(x) #x
#define __unused __attribute__((__unused__))
#define __used __attribute__((__used__))
#define __aligned(bytes) __attribute__((__aligned__(bytes)))
#define __section(name) __attribute__((__section__(name)))

#endif
