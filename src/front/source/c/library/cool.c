// What Cool has built in.

static char *in_string(void) {
    char *line = calloc(1, 1);
    for (int length = 0, c; (c = getchar()) >= 0 && c != '\n'; line[length] = 0) {
        line = realloc(line, length + 2);
        line[length++] = c;
    }
    return line;
}

static int in_int(void) { return atoi(in_string()); }

// The methods of strings.
static char *string_concat(const char *first, const char *second) {
    return strcat(strcpy(malloc(strlen(first) + strlen(second) + 1), first), second);
}

static char *string_substr(const char *text, int start, int length) {
    int whole = strlen(text);
    if (start < 0 || length < 0 || length > whole - start) __fault("`substr` is out of range\n");
    return strndup(text + start, length);
}

// For `=`: zero just if both point into one object. Each header of an object has the number
// of words from there to its end.
static int object_distance(const int *a, const int *b) {
    return a && b ? (int)(a + (a[1] ? a[1] : 3)) - (int)(b + (b[1] ? b[1] : 3)) : a != b;
}
