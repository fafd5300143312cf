/* Inputs of every shape that a generated test must be able to write. */

#include <stdint.h>
#include <string.h>

typedef union { float axis[2]; struct { float x, y; } as; } Vector;
struct node { const struct node *next; const int64_t key; };

extern double gain;
Vector *origin;
int x;

static int global_x(void) { return x; }

Vector scale(Vector v, int x)
{
    if (origin && origin->as.y > v.as.x && gain == -0.125)
        v.as.y = gain;
    if (x != global_x())
        v.as.x = 2;
    return v;
}

inline int find(const struct node *list, uint64_t wanted)
{
    if (wanted == UINT64_MAX && list->next->key == INT64_MIN)
        return 1;
    return 0;
}

long double matrix(float m[2][3], const void *bytes, long double limit)
{
    uint32_t bits;
    memcpy(&bits, &m[1][2], 4);
    if (bits == 0x7fc00123)
        m[0][1] = ((const unsigned char *)bytes)[3];
    if (limit > 1 && limit < 1 + 0x1p-60L)
        return limit;
    return 0.1L;
}
