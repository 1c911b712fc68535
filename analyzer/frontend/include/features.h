/* From glibc. */
#ifndef __AIRTIGHT_FEATURES_H
#define __AIRTIGHT_FEATURES_H

#define __GNUC_PREREQ(major, minor) (__GNUC__ * 100 + __GNUC_MINOR__ >= (major) * 100 + (minor))

#endif
