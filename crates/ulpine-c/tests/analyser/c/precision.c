float product(float a, float b) { return a * b; } // finds float-underflow
float doubled(float a) { return a * 2; }
float narrowed(double a) { return a; } // finds float-underflow
float counter(float a) { return a >= 0 ? a + 1 : 0; } // finds absorption
float small_counter(float a) { return a >= 1 && a < 1e6f ? a + 1 : 0; }
float near_one(float a) { return a > 0.5f && a < 2 ? a - 1 : 0; } // finds cancellation
