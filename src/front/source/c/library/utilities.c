// The rest of <stdlib.h>.

void exit(int status) { __exit(status); }
void abort(void) { __fault("the program calls `abort`\n"); }

int abs(int value) { return value < 0 ? -value : value; }
long labs(long value) { return value < 0 ? -value : value; }

// A merge sort, so that equal elements keep their order.
static void merge_sort(char *base, char *spare, size_t count, size_t size,
                       int (*compare)(const void *, const void *)) {
    if (count < 2) return;
    char *middle = base + count / 2 * size, *end = base + count * size;
    merge_sort(base, spare, count / 2, size, compare);
    merge_sort(middle, spare, count - count / 2, size, compare);
    char *left = base, *right = middle, *to = spare;
    for (; left < middle; to += size) {
        if (right < end && compare(left, right) > 0) memcpy(to, right, size), right += size;
        else memcpy(to, left, size), left += size;
    }
    memcpy(base, spare, to - spare);
}

void qsort(void *base, size_t count, size_t size, int (*compare)(const void *, const void *)) {
    char *spare = malloc(count * size);
    merge_sort(base, spare, count, size, compare);
    free(spare);
}

void *bsearch(const void *key, const void *base, size_t count, size_t size,
              int (*compare)(const void *, const void *)) {
    size_t low = 0, high = count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        char *element = (char *)base + middle * size;
        int order = compare(key, element);
        if (!order) return element;
        if (order < 0) high = middle;
        else low = middle + 1;
    }
    return 0;
}

// Each number is the sum of those 3 and 31 before it, which gives the numbers of the GNU C library.
static unsigned lagged[31];
static int front, is_seeded;

static int next_random(void) {
    unsigned sum = lagged[front] += lagged[(front + 28) % 31];
    front = (front + 1) % 31;
    return sum >> 1;
}

void srand(unsigned seed) {
    int word = seed ? seed : 1;
    for (int i = 0; i < 31; i++) {
        lagged[i] = word;
        word = 16807 * (word % 127773) - 2836 * (word / 127773);
        if (word < 0) word += 2147483647;
    }
    front = 3;
    is_seeded = 1;
    for (int i = 0; i < 310; i++) next_random();
}

int rand(void) {
    if (!is_seeded) srand(1);
    return next_random();
}
