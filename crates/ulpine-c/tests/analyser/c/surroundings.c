/* Code whose fate rests on callers, signal handlers, other files or the library. */
#include <assert.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

int sink;

static float trim, *selected = &trim;

void select_other(float *other) { selected = other; }

void pointer_kept_in_a_global(void)
{
    if (selected == &trim)
        sink = 1; // finds statement?
    trim = 0;
    *selected = 5; // finds out-of-bounds?
    assert(trim == 0); // finds assertion?
}

struct link { struct link *next; };

void compared_inputs(struct link *head)
{
    if (head->next == head)
        sink = 1; // finds statement?
    else
        sink = 2;
}

int expect(int state, int token);

void named_like_a_builtin(int state)
{
    if (state == 0 && expect(state, 5))
        sink = 1;
}

static void _assert(int holds) { sink = holds; }

int named_like_a_failure(int x)
{
    _assert(1);
    return x;
}

__attribute__((weak)) int hook(void) { return 0; }
__attribute__((weak)) const int option = 0;

void weak_definitions(void)
{
    if (option)
        sink = 1; // finds statement?
    if (hook())
        sink = 2; // finds statement?
}

volatile int *flag;
struct port { volatile int status; } port;

void volatile_objects(void)
{
    volatile int done = 0;
    flag = &done;
    if (done)
        sink = 1; // finds statement?
    struct port before = port, after = port;
    if (before.status != after.status)
        sink = 2; // finds statement?
}

double library_functions(double x)
{
    char small[4];
    strcpy(small, "too long"); // finds out-of-bounds?
    return lgamma(x); // finds float-overflow? float-nan?
}

void counting_printer(void)
{
    signed char count = 0;
    printf(" %hhn", &count);
    if (count)
        sink = 1; // finds statement?
}

struct padded { char tag; int value; };

void padding(void)
{
    struct padded pair = {1, 2};
    unsigned char bytes[sizeof pair];
    memcpy(bytes, &pair, sizeof pair);
    assert(bytes[0] == 1);
    if (bytes[1])
        sink = 1; // finds statement?
}

void hidden_tag(void)
{
    (void)sizeof(struct padded { int many[4]; });
    assert(sizeof(struct padded) == 16); // finds statement? assertion?
}

int first;
extern int second __asm__("first");

void two_names(void)
{
    first = 0;
    second = 1; // finds out-of-bounds?
    if (first)
        sink = 1; // finds statement?
}

#define AT_LEAST(v, least) do { if (v < least) v = least; } while (0)

int macro_is_one_statement(unsigned char c)
{
    int x = c;
    AT_LEAST(x, 0);
    return x;
}
