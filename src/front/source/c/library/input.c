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

// What `sscanf` reads, or null for the input.
static const unsigned char *scanned;
// `was_at_end` says whether the latest part of the format found nothing at all to read.
static int assigned, has_failed, was_at_end;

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
    was_at_end = peek() < 0;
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
        if (*format == '%') skip_spaces();
        was_at_end = peek() < 0;
        if (converts ? scan_conversion(format, to) : peek() == (unsigned char)*format && take()) {
            if (!converts) continue;
            assigned += to != 0;
            break;
        }
        has_failed = 1;
        if (!assigned && was_at_end) assigned = -1;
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

// Reads the digits of a number after its sign. Past `most` it gives that.
static unsigned magnitude(const char *text, char **end, int base, unsigned most, int *is_negative) {
    const char *at = text;
    while (isspace(*at)) at++;
    *is_negative = *at == '-';
    if (*at == '-' || *at == '+') at++;
    int has_prefix = at[0] == '0' && (at[1] | 32) == 'x' && digit_value(at[2]) < 16;
    if (!base) base = has_prefix ? 16 : *at == '0' ? 8 : 10;
    if (base == 16 && has_prefix) at += 2;
    if (digit_value(*at) >= base) at = text;
    unsigned value = 0;
    int is_past = 0;
    for (unsigned digit; (digit = digit_value(*at)) < base; at++) {
        is_past |= value > (most - digit) / base;
        value = value * base + digit;
    }
    if (end) *end = (char *)at;
    if (is_past && most == ~0u) *is_negative = 0;
    return is_past ? most : value;
}

long strtol(const char *text, char **end, int base) {
    int is_negative;
    unsigned value = magnitude(text, end, base, 0x80000000, &is_negative);
    return is_negative ? -value : value - (value >> 31);
}

unsigned long strtoul(const char *text, char **end, int base) {
    int is_negative;
    unsigned value = magnitude(text, end, base, ~0u, &is_negative);
    return is_negative ? -value : value;
}
