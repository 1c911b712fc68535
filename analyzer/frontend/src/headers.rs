//! The standard headers that we ship, from the crate's `include` folder.

macro_rules! headers {
    ($($name:literal)*) => {
        /// The text of the header with this name.
        pub fn find(name: &str) -> Option<&'static str> {
            match name {
                $($name => Some(include_str!(concat!("../include/", $name))),)*
                _ => None,
            }
        }
    };
}

headers! {
    "alloca.h" "arpa/inet.h" "assert.h" "complex.h" "ctype.h" "endian.h" "errno.h" "fcntl.h" "fenv.h" "float.h"
    "inttypes.h" "iso646.h" "limits.h" "locale.h" "malloc.h" "math.h" "memory.h" "overlay/ctype.h" "overlay/errno.h"
    "overlay/stdio.h" "pthread.h" "sched.h" "semaphore.h" "setjmp.h" "signal.h" "stdalign.h" "stdarg.h" "stdatomic.h"
    "stdbool.h" "stdckdint.h" "stddef.h" "stdint.h" "stdio.h" "stdlib.h" "stdnoreturn.h" "string.h" "strings.h"
    "sys/cdefs.h" "sys/errno.h" "sys/param.h" "sys/stat.h" "sys/time.h" "sys/times.h" "sys/types.h" "sys/unistd.h"
    "tgmath.h" "time.h" "uchar.h" "unistd.h" "wchar.h" "wctype.h"
}
