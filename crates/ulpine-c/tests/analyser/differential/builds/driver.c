/* Calls the random functions as its input asks, and writes what each returns and stores. */

#include <stdint.h>
#include <unistd.h>

#define TEN(X, a) X(a##0) X(a##1) X(a##2) X(a##3) X(a##4) X(a##5) X(a##6) X(a##7) X(a##8) X(a##9)
#define ALL(X) TEN(X, 0) TEN(X, 1) TEN(X, 2) TEN(X, 3) TEN(X, 4) TEN(X, 5) TEN(X, 6) TEN(X, 7) TEN(X, 8) TEN(X, 9)
#define DECLARE(number) __attribute__((weak)) void f##number(void);
#define NAME(number) f##number,
ALL(DECLARE)
static void (*const functions[])(void) = { ALL(NAME) };

union number { uint64_t bits; float single; double twice; };
struct request { uint64_t function, is_double, flushes, n; union number x, y, z; };
struct reply { uint64_t line; union number result; };

extern float resultf;
extern double result;

void reach_error(void) {}

static void set_flushing(int flushes)
{
#if defined __x86_64__
    __builtin_ia32_ldmxcsr(flushes ? 0x9fc0 : 0x1f80);
#elif defined __arm__
    __asm__ volatile("vmsr fpscr, %0" : : "r"(flushes << 24));
#endif
}

int main(void)
{
    for (struct request it; read(0, &it, sizeof it) == sizeof it;) {
        struct reply reply = { 0 };
        set_flushing(it.flushes);
        if (it.is_double) {
            int (*function)(double, double, double, int) = (void *)functions[it.function];
            result = 0;
            reply.line = function(it.x.twice, it.y.twice, it.z.twice, it.n);
            reply.result.twice = result;
        } else {
            int (*function)(float, float, float, int) = (void *)functions[it.function];
            resultf = 0;
            reply.line = function(it.x.single, it.y.single, it.z.single, it.n);
            reply.result.single = resultf;
        }
        if (write(1, &reply, sizeof reply) < 0)
            return 1;
    }
    return 0;
}
