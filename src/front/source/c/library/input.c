// Input. A `scanf` is cut after each conversion when it is compiled, and each part is one call.

// One more than the byte that has been read and not used, or 0. The end of the input is 257.
static int waiting;

static int peek_input(void) {
    if (!waiting) {
        unsigned char byte;
        waiting = __receive(&byte) == 1 ? byte + 1 : 257;
    }
    return waiting == 257 ? -1 : waiting - 1;
}

int getchar(void) {
    int c = peek_input();
    if (c >= 0) waiting = 0;
    return c;
}

int getc(FILE *stream) { return getchar(); }
int fgetc(FILE *stream) { return getchar(); }

char *fgets(char *buffer, int bytes, FILE *stream) {
    char *end = buffer;
    if (bytes < 1 || peek_input() < 0) return 0;
    while (--bytes > 0 && peek_input() >= 0)
        if ((*end++ = getchar()) == '\n') break;
    *end = 0;
    return buffer;
}

char *gets(char *buffer) {
    char *end = buffer;
    if (peek_input() < 0) return 0;
    for (int c; (c = getchar()) >= 0 && c != '\n';) *end++ = c;
    *end = 0;
    return buffer;
}

// Cool's `in_string`.
static char *in_string(void) {
    char *line = calloc(1, 1);
    for (int length = 0, c; (c = getchar()) >= 0 && c != '\n'; line[length] = 0) {
        line = realloc(line, length + 2);
        line[length++] = c;
    }
    return line;
}

// What `sscanf` reads, or null for the input.
static const unsigned char *scanned;
static int assigned, has_failed;

static int peek(void) { return !scanned ? peek_input() : *scanned ? *scanned : -1; }
static int take(void) { return scanned ? *scanned++ : getchar(); }

static void skip_spaces(void) {
    while (isspace(peek())) take();
}

// The value of a digit, or more than any base for what is none.
static int digit_value(int c) {
    return isdigit(c) ? c - '0' : isalpha(c) ? (c | 32) - 'a' + 10 : 99;
}

// Reads at most `width` bytes as a number, and says whether there was one.
static int scan_number(int base, int width, int *value) {
    int is_negative = peek() == '-', has_digits = 0;
    if (is_negative || peek() == '+') take(), width--;
    if (width && peek() == '0' && (base == 0 || base == 16)) {
        take(), width--, has_digits = 1;
        if (width && (peek() | 32) == 'x') take(), width--, base = 16;
        if (!base) base = 8;
    }
    if (!base) base = 10;
    for (*value = 0; width && digit_value(peek()) < base; width--, has_digits = 1)
        *value = *value * base + digit_value(take());
    if (is_negative) *value = -*value;
    return has_digits;
}

// Whether a byte belongs to a conversion `%c`, `%s` or `%[…]`, whose letter `format` points to.
static int belongs(int c, const char *format) {
    if (c < 0 || *format != '[') return c >= 0 && (*format == 'c' || !isspace(c));
    int is_opposite = *++format == '^';
    const unsigned char *set = (unsigned char *)format + is_opposite;
    do {
        int is_range = set[1] == '-' && set[2] != ']';
        if (is_range ? *set <= c && c <= set[2] : *set == c) return !is_opposite;
        set += is_range ? 3 : 1;
    } while (*set != ']');
    return is_opposite;
}

// Does the conversion that follows a `%`, and says whether it has matched.
static int scan_conversion(const char *format, char *to) {
    int width = 0, bytes = 4, value;
    if (*format == '*') format++;
    while (isdigit(*format)) width = 10 * width + *format++ - '0';
    for (; strchr("hlzt", *format); format++)
        if (*format == 'h') bytes /= 2;
    if (!width) width = *format == 'c' ? 1 : 0x7fffffff;
    if (*format != 'c' && *format != '[') skip_spaces();
    if (strchr("cs[", *format)) {
        int length = 0;
        for (; length < width && belongs(peek(), format); length++) {
            value = take();
            if (to) to[length] = value;
        }
        if (to && length && *format != 'c') to[length] = 0;
        return length;
    }
    int base = *format == 'i' ? 0 : *format == 'o' ? 8 : (*format | 32) == 'x' ? 16 : 10;
    if (!scan_number(base, width, &value)) return 0;
    if (to) memcpy(to, &value, bytes);
    return 1;
}

// Matches a part of a format, which has one conversion at most, at its end. Gives what the whole
// `scanf` would if it ended here.
static int scanf_next(const char *format, void *to) {
    for (; *format && !has_failed; format++) {
        if (isspace(*format)) {
            skip_spaces();
            continue;
        }
        int converts = *format == '%' && *++format != '%';
        if (converts ? scan_conversion(format, to) : peek() == (unsigned char)*format && take()) {
            if (!converts) continue;
            assigned += to != 0;
            break;
        }
        has_failed = 1;
        if (!assigned && peek() < 0) assigned = -1;
    }
    return assigned;
}

static int sscanf_first(const char *text, const char *format, void *to) {
    scanned = (unsigned char *)text;
    assigned = has_failed = 0;
    return scanf_next(format, to);
}

static int scanf_first(const char *format, void *to) { return sscanf_first(0, format, to); }

int atoi(const char *text) {
    while (isspace(*text)) text++;
    int sign = *text == '-' ? -1 : 1, value = 0;
    if (*text == '-' || *text == '+') text++;
    while (isdigit(*text)) value = 10 * value + *text++ - '0';
    return sign * value;
}

long atol(const char *text) { return atoi(text); }
