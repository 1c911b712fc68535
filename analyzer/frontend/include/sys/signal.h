/* Another name of signal.h. */
#ifndef __AIRTIGHT_SYS_SIGNAL_H
#define __AIRTIGHT_SYS_SIGNAL_H

#include <signal.h>

#endif
