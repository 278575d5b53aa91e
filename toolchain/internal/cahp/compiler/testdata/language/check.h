#pragma once

/* The line of the first check that fails, or 0. The programs here must also pass under avr-gcc. */
unsigned long checksum;

#define CHECK(condition) ((void)(checksum || (condition) || (checksum = __LINE__)))

/* Hides a value from the optimizer. */
#define OPAQUE(type, value) (*(volatile type[]){value})

#define HAS_TYPE(expression, type) _Generic(expression, type: 1, default: 0)
