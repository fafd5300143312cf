/* Lets a program for bare-metal Arm or RISC-V start, read and write under qemu-user. */

#ifdef __arm__
enum { READ = 3, WRITE = 4, EXIT = 1 };
#define REGISTERS(X) X(number, "r7") X(a, "r0") X(b, "r1") X(c, "r2")
#define TRAP "svc 0"
#else
enum { READ = 63, WRITE = 64, EXIT = 93 };
#define REGISTERS(X) X(number, "a7") X(a, "a0") X(b, "a1") X(c, "a2")
#define TRAP "ecall"
#endif

static long call_linux(long number, long a, long b, long c)
{
#define BIND(value, name) register long in_##value __asm__(name) = value;
    REGISTERS(BIND)
    __asm__ volatile(TRAP : "+r"(in_a) : "r"(in_number), "r"(in_b), "r"(in_c) : "memory");
    return in_a;
}

long read(int file, void *to, unsigned long size) { return call_linux(READ, file, (long)to, size); }
long write(int file, const void *from, unsigned long size) { return call_linux(WRITE, file, (long)from, size); }

/* Picolibc keeps errno in thread-local storage. */
static long long thread[64];
#ifdef __arm__
__attribute__((naked)) void __aeabi_read_tp(void) { __asm__("ldr r0, 1f; bx lr; .balign 4; 1: .word %c0" : : "i"(thread)); }
#endif

int main(void);

void _start(void)
{
#ifdef __riscv
    __asm__ volatile("mv tp, %0" : : "r"(thread));
#endif
    call_linux(EXIT, main(), 0, 0);
}
