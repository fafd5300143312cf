#include <assert.h>
#include <math.h>
#include <stdint.h>
#include <string.h>

int sink, table[4];

void punning(float x)
{
    union { float f; uint32_t u; unsigned char bytes[4]; } both = { x };
    uint32_t copied;
    memcpy(&copied, &x, sizeof x);
    assert(copied == both.u && *(uint32_t *)&x == copied && both.bytes[3] == copied >> 24);
    assert((union { float f; uint32_t u; }){ x }.u == copied);
    both.bytes[3] ^= 0x80;
    assert(isnan(x) || both.f == -x);
    assert(copied != 0xff800001u); // finds assertion
}

void halves(double x)
{
    double y = x;
    ((uint32_t *)&y)[1] &= 0x7fffffff;
    assert(!signbit(y) && (isnan(x) || y == fabs(x)));
}

void extended(long double x)
{
    assert(!(x > 1 && x < 1 + 0x1p-60L)); // finds assertion
    assert(0.1L != 0.1 && (double)0.1L == 0.1);
}

void hidden_names(void)
{
    typedef signed char T;
    struct S { char c; } outer = { 1 };
    {
        typedef long long T;
        struct S { T wide; } inner = { 300 };
        assert(sizeof outer == 1 && sizeof inner == 8 && outer.c == 1 && (T)300 == inner.wide);
    }
    assert((T)300 == 44);
}

void conversions(_Bool b)
{
    b++;
    assert(b == 1 && (b = 0.5) && -1 > 0u && (unsigned char)"a\n\xff"[2] == 255);
    short narrow = 1;
    narrow += 1.75f;
    assert(narrow == 2 && -7 / 2 == -3 && -7 % 2 == -1 && -8 >> 1 == -4);
    enum { NEGATIVE = -1, ZERO } with_sign = NEGATIVE;
    enum { SEVEN = 7 } without = -1;
    assert(with_sign < ZERO && without > SEVEN);
}

typedef struct { char tag; double value; struct { short x, y; } at[2]; } Item;
struct __attribute__((packed)) Tight { char tag; int value; };

static Item moved(Item item) { item.at[1].y = 9; return item; }

void structs(Item item)
{
    Item zeroed = { .at[1].x = 3 }, copy = moved(item);
    assert(zeroed.value == 0 && zeroed.at[1].x == 3 && copy.at[1].y == 9 && copy.tag == item.tag);
    assert(item.at[1].y == 9); // finds assertion
    assert(sizeof(Item) == 16 + _Alignof(double) && sizeof(struct Tight) == 5);
    memset(&copy, 0xff, sizeof copy);
    assert(isnan(copy.value) && copy.at[0].x == -1);
}

int indexing(unsigned char i)
{
    static const short squares[4] = { 0, 1, 4 };
    int (*whole)[4] = &table, grid[2][2] = { { 1, 2 }, { 3, 4 } }, *end = grid[1] + 2;
    (*whole)[i & 3] = 7;
    assert(table[i & 3] == 7 && end[-1] == 4 && end - grid[1] == 2);
    assert(squares[i & 3] != 9);
    return squares[i]; // finds out-of-bounds
}

void choosing(int c)
{
    int a = 1, b = 2, *p = c ? &a : &b, *none = 0;
    *p = 5;
    assert(a + b == (c ? 7 : 6));
    if (c == 77)
        *none = 1; // finds out-of-bounds
}

void apart(int *p, int *q)
{
    *p = 1, *q = 2;
    if (*p == 2)
        sink = 1; // finds statement
}

/* The same again is not dead, since a caller here makes the pointers alias. */
void together(int *p, int *q)
{
    *p = 1, *q = 2;
    if (*p == 2)
        sink = 1;
}

static int third(const int *values) { return values ? values[2] : 0; } // finds out-of-bounds

void callers(void)
{
    int pair[2] = { 0 };
    together(pair, pair);
    third(pair);
}

struct node { struct node *next; };

void list(struct node *node)
{
    int length = 0;
    for (; node && length < 5; node = node->next)
        length++;
    assert(length != 3); // finds assertion
}

void walking(float *values)
{
    for (float *p = values; p < values + 3; p++)
        *p = 1;
    assert(values[2] == 1);
    if (!values)
        sink = 1; // finds statement
}
