/* Runs a translated kernel: one block after another, with a fibre for each of its threads. */
#define _GNU_SOURCE
#include "threads.h"

#include <stdio.h>
#include <sys/mman.h>

#define WARP 32
#define MOST_THREADS 1024
#define STACK_BYTES (512 << 10)
#define SHARED_SPAN (1 << 20)
#define ARENA_BYTES (1ull << 36)
#define GARBAGE 0xCD

enum State { RUNNING, AT_BARRIER, IN_WARP, DONE };

/* Read and set from Python. `owners` has a byte for each byte of the arena: its device plus 1, or 0. */
u8 *arena, *owners;
int device, backwards;
char message[200];
/* The instructions of all threads; then the instructions and the loads on the longest path through a block. */
u64 counts[3];
/* Loads from global memory, if there is room for them: warp, lane, load instruction, bytes, address. */
u64 (*trace)[5], trace_room, trace_length;

u32 ctaid[3], ntid[3], nctaid[3], dynamic_bytes;
u8 *shared;

static Thread threads[MOST_THREADS], *starting;
static u32 thread_count, shared_bytes, holding, held;
static u64 block;
static u8 *stacks;
static void *scheduler, **parameters;
static void (*kernel)(Thread *, void **);

/* Saves this fibre's registers and stack pointer, and goes on with another's. */
void switch_fibre(void **own, void *other);
asm(".text; .globl switch_fibre; switch_fibre:"
    "push %rbx; push %rbp; push %r12; push %r13; push %r14; push %r15;"
    "mov %rsp, (%rdi); mov %rsi, %rsp;"
    "pop %r15; pop %r14; pop %r13; pop %r12; pop %rbp; pop %rbx; ret");

static u8 *reserve(u64 bytes, int flags) {
    return mmap(0, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | flags, -1, 0);
}

void prepare(void) {
    shared = reserve(SHARED_SPAN, MAP_32BIT); /* PTX holds its addresses in 32 bits */
    arena = reserve(ARENA_BYTES, 0);
    owners = reserve(ARENA_BYTES, 0);
    stacks = reserve((u64)MOST_THREADS * STACK_BYTES, 0);
}

static void yield(Thread *thread, enum State state) {
    thread->state = state;
    switch_fibre(&thread->stack, scheduler);
}

void fault(Thread *thread, const char *cause, u64 address) {
    snprintf(message, sizeof message, "%s at %lx, in thread %ld of block %lu", cause, address, thread - threads, block);
    yield(thread, DONE);
}

/* `load` numbers the instruction if it is a load, and is 0 otherwise. */
u64 checked(Thread *thread, u64 address, u32 bytes, enum Space space, u32 load) {
    u64 offset = address - (u64)arena;
    if (address & (bytes - 1)) fault(thread, "a misaligned access", address);
    if (space != SHARED && offset < ARENA_BYTES) {
        if (!owners[offset] || !owners[offset + bytes - 1]) fault(thread, "an access out of bounds", address);
        if (owners[offset] != device + 1) fault(thread, "an access to another device", address);
        thread->loads += load != 0;
        if (load && trace_length < trace_room) {
            u64 row[] = {block * MOST_THREADS + (thread - threads) / WARP, thread->lane, load, bytes, address};
            memcpy(trace[trace_length++], row, sizeof row);
        }
    } else if (space == SHARED || address - (u64)shared < SHARED_SPAN) {
        if (address - (u64)shared > shared_bytes - (u64)bytes || shared_bytes < bytes)
            fault(thread, "an access beyond shared memory", address);
    } else if (space == GLOBAL || address < 1ull << 32) {
        fault(thread, "a wild address", address);
    }
    return address;
}

void wait_for_block(Thread *thread) { yield(thread, AT_BARRIER); }

u32 count_in_block(Thread *thread, u32 holds) {
    holding += holds;
    wait_for_block(thread);
    return held;
}

void wait_for_warp(Thread *thread, u32 mask) {
    thread->mask = mask;
    yield(thread, IN_WARP);
}

u32 shuffle(Thread *thread, enum Shuffle mode, u32 value, u32 source, u32 bounds, u32 mask, u8 *is_valid) {
    int lane = thread->lane, segment = bounds >> 8 & 31, first = lane & segment, last = first | (bounds & 31 & ~segment);
    int step = source & 31;
    int other = mode == UP ? lane - step : mode == DOWN ? lane + step : mode == BFLY ? lane ^ step : first | (step & ~segment);
    *is_valid = mode == UP ? other >= last : other <= last;
    thread->offered = value;
    wait_for_warp(thread, mask);
    value = thread[*is_valid ? other - lane : 0].offered;
    wait_for_warp(thread, mask);
    return value;
}

u32 ballot(Thread *thread, u32 holds, u32 mask) {
    Thread *warp = thread - thread->lane;
    u32 votes = 0;
    thread->offered = holds;
    wait_for_warp(thread, mask);
    for (int lane = 0; lane < WARP && warp + lane < threads + thread_count; lane++)
        if (mask >> lane & 1 && warp[lane].state != DONE && warp[lane].offered) votes |= 1u << lane;
    wait_for_warp(thread, mask);
    return votes;
}

u32 permute(u32 low, u32 high, u32 selectors) {
    u64 bytes = (u64)high << 32 | low;
    u32 result = 0;
    for (int place = 0; place < 4; place++) {
        u32 selector = selectors >> 4 * place & 15, byte = bytes >> 8 * (selector & 7) & 255;
        if (selector & 8) byte = byte & 128 ? 255 : 0;
        result |= byte << 8 * place;
    }
    return result;
}

/* max.f16x2. Halves from 0 to infinity are ordered as their bits are; no kernel may depend on any other. */
u32 larger_halves(Thread *thread, u32 a, u32 b) {
    u32 low = (u16)a > (u16)b ? (u16)a : (u16)b, high = (a > b ? a : b) >> 16;
    if (low > 0x7C00 || high > 0x7C00) fault(thread, "a half that is negative or no number", high << 16 | low);
    return high << 16 | low;
}

static void enter(void) {
    Thread *thread = starting;
    kernel(thread, parameters);
    yield(thread, DONE);
}

static void start_threads(void) {
    memset(shared, GARBAGE, shared_bytes);
    for (u32 i = 0; i < thread_count; i++) {
        /* Staggered, so that the stacks do not all meet in one set of the cache. */
        void **stack = (void **)(stacks + (u64)(i + 1) * STACK_BYTES - i % 64 * 192) - 8;
        stack[6] = enter; /* behind the six registers that switch_fibre pops */
        threads[i] = (Thread){{i % ntid[0], i / ntid[0] % ntid[1], i / ntid[0] / ntid[1]}, i % WARP, RUNNING, 0, stack};
    }
}

/* Between two barriers a block takes as long as its slowest thread. */
static void close_phase(u64 path[2]) {
    u64 instructions = 0, loads = 0;
    for (Thread *thread = threads; thread < threads + thread_count; thread++) {
        counts[0] += thread->instructions;
        if (thread->instructions > instructions) instructions = thread->instructions;
        if (thread->loads > loads) loads = thread->loads;
        thread->instructions = thread->loads = 0;
        if (thread->state == AT_BARRIER) thread->state = RUNNING;
    }
    path[0] += instructions;
    path[1] += loads;
    held = holding;
    holding = 0;
}

/* Frees the threads whose partners in their warp have all arrived, and returns whether there were any. */
static int free_warps(void) {
    int freed = 0;
    for (Thread *warp = threads; warp < threads + thread_count; warp += WARP) {
        u32 absent = 0, lanes = threads + thread_count - warp < WARP ? threads + thread_count - warp : WARP;
        for (u32 lane = 0; lane < lanes; lane++) absent |= (u32)(warp[lane].state == AT_BARRIER) << lane;
        for (u32 lane = 0; lane < lanes; lane++)
            if (warp[lane].state == IN_WARP && !(warp[lane].mask & absent)) warp[lane].state = RUNNING, freed = 1;
    }
    return freed;
}

static void run_block(void) {
    u64 path[2] = {0, 0};
    u32 alive;
    start_threads();
    do {
        u32 at_barrier = alive = 0;
        for (u32 i = 0; i < thread_count; i++) {
            starting = threads + (backwards ? thread_count - 1 - i : i);
            if (starting->state == RUNNING) switch_fibre(&scheduler, starting->stack);
            if (*message) return;
            alive += starting->state != DONE;
            at_barrier += starting->state == AT_BARRIER;
        }
        if (at_barrier == alive) close_phase(path);
        else if (!free_warps()) strcpy(message, "a deadlock");
    } while (alive && !*message);
    for (int i = 0; i < 2; i++)
        if (path[i] > counts[1 + i]) counts[1 + i] = path[i];
}

/* `sizes` are those of the grid and then of a block. A fault leaves a message. */
void run(void *function, void **arguments, u32 sizes[6], u32 fixed_bytes, u32 more_bytes) {
    u64 blocks = (u64)sizes[0] * sizes[1] * sizes[2];
    kernel = function, parameters = arguments;
    dynamic_bytes = more_bytes, shared_bytes = fixed_bytes + more_bytes;
    memcpy(nctaid, sizes, sizeof nctaid);
    memcpy(ntid, sizes + 3, sizeof ntid);
    thread_count = ntid[0] * ntid[1] * ntid[2];
    memset(counts, 0, sizeof counts);
    *message = trace_length = holding = 0;
    for (u64 i = 0; i < blocks && !*message; i++) {
        block = backwards ? blocks - 1 - i : i;
        ctaid[0] = block % nctaid[0], ctaid[1] = block / nctaid[0] % nctaid[1], ctaid[2] = block / nctaid[0] / nctaid[1];
        run_block();
    }
}
