#ifndef __VSP_H
#define __VSP_H

/* A global or static variable that is set by name before a run. Its initializer is only the default. */
#define VSP_INPUT __attribute__((__vsp_input__))

/* A global or static variable that is printed after a run. */
#define VSP_OUTPUT __attribute__((__vsp_output__))

/* States a limit on the inputs, from which vsp can bound a loop, a recursion or an index. It is checked: where the
   condition fails, the program sets the output vsp_limit_exceeded and halts with -1. */
#define VSP_REQUIRE(condition) ((condition) ? (void)0 : _vsp_exceed_limit())

/* A while loop that may make at most that many trips. It is checked in the same way. */
#define VSP_WHILE(most, condition) \
    for (unsigned __vsp_trips = (most); (condition) && (VSP_REQUIRE(__vsp_trips != 0), 1); __vsp_trips--)

void _vsp_exceed_limit(void);

#endif
