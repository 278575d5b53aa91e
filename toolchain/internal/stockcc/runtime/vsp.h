#ifndef __VSP_H
#define __VSP_H

/* A global or static variable that is set by name before a run. Its initializer is only the default. */
#define VSP_INPUT __attribute__((__section__(".vsp.input"), __used__))

/* A global or static variable that is printed after a run. */
#define VSP_OUTPUT __attribute__((__section__(".vsp.output"), __used__))

#endif
