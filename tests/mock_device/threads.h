/* What translated kernels call: barriers, exchanges within a warp, and checked addresses. */
#include <math.h>
#include <stdint.h>
#include <string.h>

typedef uint8_t u8;
typedef uint16_t u16;
typedef uint32_t u32;
typedef uint64_t u64;
typedef unsigned __int128 u128;
typedef int8_t s8;
typedef int16_t s16;
typedef int32_t s32;
typedef int64_t s64;
typedef __int128 s128;
typedef float f32;
typedef double f64;

typedef struct {
    u32 tid[3], lane, state, mask;
    void *stack;
    u64 offered;             /* to the others of its warp */
    u64 instructions, loads; /* since the last barrier; the loads are those from global memory */
} Thread;

enum Space { GENERIC, GLOBAL, SHARED };
enum Shuffle { UP, DOWN, BFLY, IDX };

extern u32 ctaid[3], ntid[3], nctaid[3], dynamic_bytes;
extern u8 *shared;

void fault(Thread *thread, const char *cause, u64 address);
void wait_for_block(Thread *thread);
void wait_for_warp(Thread *thread, u32 mask);
u32 count_in_block(Thread *thread, u32 holds);
u32 shuffle(Thread *thread, enum Shuffle mode, u32 value, u32 source, u32 bounds, u32 mask, u8 *is_valid);
u32 ballot(Thread *thread, u32 holds, u32 mask);
u64 checked(Thread *thread, u64 address, u32 bytes, enum Space space, u32 load);
u32 permute(u32 low, u32 high, u32 selectors);
u32 larger_halves(Thread *thread, u32 a, u32 b);

static inline f32 as_f32(u32 bits) { f32 x; memcpy(&x, &bits, 4); return x; }
static inline f64 as_f64(u64 bits) { f64 x; memcpy(&x, &bits, 8); return x; }
static inline u32 bits_f32(f32 x) { u32 bits; memcpy(&bits, &x, 4); return bits; }
static inline u64 bits_f64(f64 x) { u64 bits; memcpy(&bits, &x, 8); return bits; }
