// The heap, and blocks of memory.
//
// The library is compiled with the program, as far as that uses it. A `static` name is not for the
// program, and the names that begin with two underscores are operations of the IR.

// By size in words: the freed blocks, each pointing to the next. All larger ones are in the last.
static int *freed[65];

static int **freed_of(size_t words) { return &freed[words < 64 ? words : 64]; }

// The word before a block has its size.
void *malloc(size_t bytes) {
    if (bytes > 0x7ffffff0) return 0;
    size_t words = bytes ? (bytes + 3) >> 2 : 1;
    int **link = freed_of(words);
    while (*link && (*link)[-1] < words) link = (int **)*link;
    int *block = *link;
    if (block) {
        *link = (int *)*block;
        return block;
    }
    block = __allocate(4 * words + 4);
    *block = words;
    return block + 1;
}

void free(void *block) {
    if (!block) return;
    int **list = freed_of(((int *)block)[-1]);
    if (*list == block) __fault("this block has been freed already\n");
    *(int **)block = *list;
    *list = block;
}

void *calloc(size_t count, size_t size) {
    if (size && count > 0x7ffffff0 / size) return 0;
    return memset(malloc(count * size), 0, count * size);
}

// A block grows to twice its size at least, so that growing it bit by bit does not fill the heap.
void *realloc(void *block, size_t bytes) {
    if (!block) return malloc(bytes);
    size_t had = 4 * ((int *)block)[-1];
    if (bytes <= had) return block;
    void *larger = malloc(bytes < 2 * had ? 2 * had : bytes);
    if (!larger) return 0;
    memcpy(larger, block, had);
    free(block);
    return larger;
}

// It copies upward, which `memmove` relies on.
void *memcpy(void *to, const void *from, size_t bytes) {
    char *target = to;
    const char *source = from;
    if ((((int)to | (int)from) & 3) == 0)
        for (; bytes >= 4; bytes -= 4, target += 4, source += 4) *(int *)target = *(int *)source;
    for (; bytes; bytes--) *target++ = *source++;
    return to;
}

void *memmove(void *to, const void *from, size_t bytes) {
    if (to <= from) return memcpy(to, from, bytes);
    while (bytes--) ((char *)to)[bytes] = ((char *)from)[bytes];
    return to;
}

void *memset(void *to, int byte, size_t bytes) {
    char *target = to;
    int word = (byte & 255) * 0x01010101;
    if (((int)to & 3) == 0)
        for (; bytes >= 4; bytes -= 4, target += 4) *(int *)target = word;
    for (; bytes; bytes--) *target++ = byte;
    return to;
}

int memcmp(const void *left, const void *right, size_t bytes) {
    const unsigned char *a = left, *b = right;
    for (; bytes; bytes--, a++, b++)
        if (*a != *b) return *a - *b;
    return 0;
}

void *memchr(const void *block, int byte, size_t bytes) {
    for (const char *at = block; bytes; bytes--, at++)
        if (*at == (char)byte) return (void *)at;
    return 0;
}
