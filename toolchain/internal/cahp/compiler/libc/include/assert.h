/* No include guard: every inclusion looks at NDEBUG anew. */

#undef assert
#ifdef NDEBUG
#define assert(condition) ((void)0)
#else
/* A failed assertion halts as abort does. */
#define assert(condition) ((condition) ? (void)0 : __builtin_halt(-1))
#endif

#define static_assert _Static_assert
