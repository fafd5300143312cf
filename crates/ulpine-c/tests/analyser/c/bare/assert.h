void __assert_fail(void);
#define assert(holds) ((holds) ? (void)0 : __assert_fail())
