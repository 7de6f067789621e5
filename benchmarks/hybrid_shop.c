/* The hybrid flow shop decoder under FIFO in scalar C: makespan and total tardiness.
   Times are [stage][job]; setups, which may be null, are [stage][previous][next] and wait for the job. */
#include <stdint.h>

void decode(const int *times, const int *setups, const int *counts, const int *due, int n, int stages,
            const uint16_t *orders, int count, int *out) {
  for (int b = 0; b < count; b++, orders += n) {
    int64_t keys[n];
    for (int i = 0; i < n; i++) keys[i] = i;
    for (int s = 0; s < stages; s++) {
      int free[64] = {0}, last[64];
      for (int k = 0; k < counts[s]; k++) last[k] = -1;
      for (int i = 1; s && i < n; i++) {
        int64_t key = keys[i];
        int at = i;
        for (; at && keys[at - 1] > key; at--) keys[at] = keys[at - 1];
        keys[at] = key;
      }
      for (int i = 0; i < n; i++) {
        int position = keys[i] & 0xffff, arrival = keys[i] >> 16, job = orders[position], best = 0, start = INT32_MAX;
        if (!times[s * n + job]) continue;
        for (int k = 0; k < counts[s]; k++) {
          int ready = free[k] > arrival ? free[k] : arrival;
          if (setups) ready += setups[(s * n + (last[k] < 0 ? job : last[k])) * n + job];
          if (ready < start) start = ready, best = k;
        }
        free[best] = start + times[s * n + job];
        last[best] = job;
        keys[i] = (int64_t)free[best] << 16 | position;
      }
    }
    int makespan = 0, tardiness = 0;
    for (int i = 0; i < n; i++) {
      int end = keys[i] >> 16, late = end - due[orders[keys[i] & 0xffff]];
      makespan = end > makespan ? end : makespan;
      tardiness += late > 0 ? late : 0;
    }
    *out++ = makespan;
    *out++ = tardiness;
  }
}
