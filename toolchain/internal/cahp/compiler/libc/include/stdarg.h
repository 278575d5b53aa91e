#ifndef __STDARG_H
#define __STDARG_H

typedef char *va_list;

#define va_start(list, last) ((void)((list) = __builtin_va_area()))
#define va_arg(list, type) __builtin_va_next(list, (__typeof__(type) *)0)
#define va_copy(to, from) ((void)((to) = (from)))
#define va_end(list) ((void)(list))

#endif
