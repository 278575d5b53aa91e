/* What VSP_REQUIRE calls. Only a program that states a limit gets this output. */
#include <vsp.h>

VSP_OUTPUT _Bool vsp_limit_exceeded;

void _vsp_exceed_limit(void)
{
    vsp_limit_exceeded = 1;
    __builtin_halt(-1);
}
