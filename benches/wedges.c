/* A wedge counter for the cycles of 3 to 5 edges in a simple undirected graph, on one thread.
 *
 * Vertices are inserted by rising degree, and each cycle is counted when its last one is. The time of a call
 * includes ordering them and building the lists.
 */
#include <stdint.h>
#include <stdlib.h>

typedef struct {
    int *first, *later, *end; /* its earlier neighbours, and then the later ones so far */
} List;

static int64_t sum_at(const int *from, const int *to, const int *values) {
    int64_t sum = 0;
    while (from < to) sum += values[*from++];
    return sum;
}

static List *earlier_lists(int n, int m, const int *edges, int *room) {
    int *degree = calloc(n, sizeof(int)), *rank = malloc(n * sizeof(int)), *next = calloc(n + 1, sizeof(int));
    List *lists = malloc(n * sizeof(List));
    int *sorted = malloc(n * sizeof(int));
    for (int i = 0; i < 2 * m; i++) degree[edges[i]]++;
    for (int v = 0; v < n; v++) next[degree[v] + 1]++;
    for (int d = 0; d < n; d++) next[d + 1] += next[d];
    for (int v = 0; v < n; v++) sorted[rank[v] = next[degree[v]]++] = degree[v];
    for (int v = 0; v < n; room += sorted[v++]) lists[v].first = lists[v].later = room;
    for (int e = 0; e < m; e++) {
        int u = rank[edges[2 * e]], v = rank[edges[2 * e + 1]];
        *lists[u < v ? v : u].later++ = u < v ? u : v;
    }
    for (int v = 0; v < n; v++) lists[v].end = lists[v].later;
    free(degree), free(rank), free(next), free(sorted);
    return lists;
}

/* `edges` has the two ends of each in turn. `counts` is indexed by length, and must be zero. */
void count_cycles(int n, int m, const int *edges, int longest, int64_t *counts) {
    int *room = malloc(2 * sizeof(int) * m), *wedges = calloc(n, sizeof(int));
    int *reached = malloc((n + 1) * sizeof(int));
    int64_t *triangles = calloc(n, sizeof(int64_t));
    List *lists = earlier_lists(n, m, edges, room);
    for (int root = 0; root < n; root++) {
        const int *first = lists[root].first, *last = lists[root].later;
        if (longest == 3) {
            for (const int *a = first; a < last; a++) wedges[*a] = 1;
            for (const int *a = first; a < last; a++) counts[3] += sum_at(lists[*a].later, lists[*a].end, wedges);
            for (const int *a = first; a < last; a++) wedges[*a] = 0;
        } else {
            int *top = reached;
            int64_t squares = 0, fives = 0;
            for (const int *a = first; a < last; a++)
                for (const int *b = lists[*a].first, *end = lists[*a].end; b < end; b++) {
                    int known = wedges[*b]++;
                    *top = *b, top += known == 0, squares += known;
                }
            int64_t own = sum_at(first, last, wedges) / 2;
            if (longest == 5) {
                /* Two wedges and an edge, less the triangles with a step aside and back. */
                for (const int *b = reached; b < top; b++)
                    fives += wedges[*b] * sum_at(lists[*b].later, lists[*b].end, wedges);
                for (const int *a = first; a < last; a++) {
                    fives -= triangles[*a] + wedges[*a] * (int64_t)(lists[*a].end - lists[*a].first);
                    triangles[*a] += wedges[*a];
                }
                triangles[root] = own, counts[5] += fives + own;
            }
            counts[3] += own, counts[4] += squares;
            while (top > reached) wedges[*--top] = 0;
        }
        for (const int *a = first; a < last; a++) *lists[*a].end++ = root;
    }
    free(room), free(wedges), free(reached), free(triangles), free(lists);
}
