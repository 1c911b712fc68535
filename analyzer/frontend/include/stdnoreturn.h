/* C17 7.23. */
#ifndef __AIRTIGHT_STDNORETURN_H
#define __AIRTIGHT_STDNORETURN_H

#define noreturn _Noreturn

#endif
