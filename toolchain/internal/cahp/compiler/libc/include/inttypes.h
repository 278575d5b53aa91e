#ifndef __INTTYPES_H
#define __INTTYPES_H

/* Without printf there are no formats, only the types. */
#include <stdint.h>

#endif
