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
    "alloca.h" "arpa/inet.h" "assert.h" "byteswap.h" "complex.h" "contracts/arinc653.h" "contracts/freertos.h" "ctype.h" "dirent.h" "dlfcn.h" "endian.h" "errno.h"
    "fcntl.h" "features.h" "fenv.h" "float.h" "inttypes.h" "iso646.h" "limits.h" "locale.h" "malloc.h" "math.h"
    "memory.h" "mqueue.h" "netdb.h" "netinet/in.h" "netinet/ip.h" "netinet/tcp.h" "overlay/ctype.h" "overlay/errno.h"
    "overlay/stdio.h" "poll.h" "pthread.h" "sched.h" "semaphore.h" "setjmp.h" "signal.h" "stdalign.h" "stdarg.h"
    "stdatomic.h" "stdbool.h" "stdckdint.h" "stddef.h" "stdint.h" "stdio.h" "stdlib.h" "stdnoreturn.h" "string.h"
    "strings.h" "sys/cdefs.h" "sys/errno.h" "sys/ioctl.h" "sys/mman.h" "sys/mount.h" "sys/param.h" "sys/resource.h"
    "sys/select.h" "sys/signal.h" "sys/socket.h" "sys/stat.h" "sys/statvfs.h" "sys/time.h" "sys/times.h" "sys/types.h"
    "sys/uio.h" "sys/un.h" "sys/unistd.h" "sys/vfs.h" "sys/wait.h" "syslog.h" "termios.h" "tgmath.h" "time.h"
    "uchar.h" "unistd.h" "wchar.h" "wctype.h"
}
