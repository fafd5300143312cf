#define signbit __builtin_signbit
#define isnan __builtin_isnan
double fabs(double);
