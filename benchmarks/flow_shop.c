/* Scalar baselines for throughput.py. Times are [job][machine]. */
#include <stdint.h>
#include <string.h>

static inline int max(int a, int b) { return a > b ? a : b; }

static inline int append(int *restrict front, const int *restrict times, int m) {
  int end = 0;
  for (int k = 0; k < m; k++) front[k] = end = max(end, front[k]) + times[k];
  return end;
}

/* Makespan and maximum tardiness. */
void population(const int *times, const int *due, int n, int m, const uint16_t *orders, int count, int *out) {
  for (int b = 0; b < count; b++, orders += n) {
    int front[256] = {0}, late = 0;
    for (int i = 0; i < n; i++) late = max(late, append(front, times + orders[i] * m, m) - due[orders[i]]);
    *out++ = front[m - 1];
    *out++ = late;
  }
}

/* Makespan and total tardiness of each order's last job at every position, reusing the prefix. */
void insertions(const int *times, const int *due, int n, int m, const uint16_t *orders, int count, int *out) {
  for (int b = 0; b < count; b++, orders += n) {
    int head[256] = {0}, front[256], before = 0, job = orders[n - 1];
    for (int at = 0; at < n; at++) {
      memcpy(front, head, m * sizeof(int));
      int total = before + max(0, append(front, times + job * m, m) - due[job]);
      for (int i = at; i < n - 1; i++) total += max(0, append(front, times + orders[i] * m, m) - due[orders[i]]);
      *out++ = front[m - 1];
      *out++ = total;
      before += max(0, append(head, times + orders[at] * m, m) - due[orders[at]]);
    }
  }
}
