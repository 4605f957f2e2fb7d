// Output. A `printf` is taken apart when it is compiled, and only a conversion such as `%5d` or
// `%x` comes here. So do all parts of one whose count is used, or that does not go to `stdout`.

int putchar(int c) {
    __put(c);
    return c & 255;
}

int puts(const char *text) {
    printf("%s\n", text);
    return strlen(text) + 1;
}

int fputc(int c, FILE *stream) {
    if (stream == stdout) __put(c);
    return c & 255;
}

int putc(int c, FILE *stream) { return fputc(c, stream); }

int fputs(const char *text, FILE *stream) {
    if (stream == stdout) printf("%s", text);
    return 1;
}

// Nothing is buffered, and what goes to `stderr` is dropped.
int fflush(FILE *stream) { return 0; }
void setbuf(FILE *stream, char *buffer) {}
void perror(const char *text) { fputs(text, stderr); }

// Whether the output goes to `sink`, which has `room` for so many bytes, and not to `stdout`.
static int is_diverted;
static char *sink;
static size_t room;
static size_t printed;

// The values of the `*`s of the conversion that comes next.
static int stars[2], star_count;

static void printf_into(char *buffer, size_t bytes) {
    is_diverted = 1;
    sink = buffer;
    room = bytes;
    printed = 0;
}

static void printf_to(FILE *stream) {
    printf_into(0, 0);
    is_diverted = stream != stdout;
}

static int printf_end(void) {
    if (room) sink[printed < room ? printed : room - 1] = 0;
    is_diverted = 0;
    return printed;
}

static void printf_star(int value) { stars[star_count++] = value; }

static void emit(int c) {
    if (!is_diverted) __put(c);
    else if (printed < room) sink[printed] = c;
    printed++;
}

static void emit_times(int c, int times) {
    while (times-- > 0) emit(c);
}

static void printf_text(const char *text) {
    while (*text) emit(*text++);
}

// Reads the width or the precision of a conversion.
static int amount(const char **format) {
    int value = 0;
    if (**format == '*') {
        ++*format;
        value = stars[0];
        stars[0] = stars[1];
        star_count--;
    }
    while (isdigit(**format)) value = 10 * value + *(*format)++ - '0';
    return value;
}

// Prints a value by a `format` that is one conversion.
static void printf_one(const char *format, int value) {
    char digits[12], *text = digits + 12;
    const char *sign = "", *prefix = "";
    int is_left = 0, has_zeros = 0, is_marked = 0, precision = -1, zeros = 0, length;
    for (format++; strchr("-+ #0", *format); format++) {
        if (*format == '-') is_left = 1;
        if (*format == '0') has_zeros = 1;
        if (*format == '#') is_marked = 1;
        if (*format == '+') sign = "+";
        if (*format == ' ' && !*sign) sign = " ";
    }
    int width = amount(&format);
    if (width < 0) is_left = 1, width = -width;
    if (*format == '.') format++, precision = amount(&format);
    int unused_bits = 0;
    for (; strchr("hlzt", *format); format++)
        if (*format == 'h') unused_bits = unused_bits ? 24 : 16;
    int kind = *format;
    if (kind == 'c') {
        *--text = value;
        length = 1;
    } else if (kind == 's' || (kind == 'p' && !value)) {
        text = kind == 'p' ? "(nil)" : value ? (char *)value : "(null)";
        length = strnlen(text, precision);
    } else {
        unsigned size = (unsigned)value << unused_bits >> unused_bits, base = 10;
        if (kind == 'd' || kind == 'i') {
            value = value << unused_bits >> unused_bits;
            size = value < 0 ? -value : value;
            prefix = value < 0 ? "-" : sign;
        } else if (kind == 'o') {
            base = 8;
        } else if (kind != 'u') {
            base = 16;
            if (size && (is_marked || kind == 'p')) prefix = kind == 'X' ? "0X" : "0x";
        }
        for (; size; size /= base)
            *--text = (kind == 'X' ? "0123456789ABCDEF" : "0123456789abcdef")[size % base];
        length = digits + 12 - text;
        zeros = (precision < 0 ? 1 : precision) - length;
        if (zeros <= 0) zeros = kind == 'o' && is_marked;
        int filling = width - length - strlen(prefix);
        if (has_zeros && !is_left && precision < 0 && filling > zeros) zeros = filling;
    }
    int spaces = width - length - zeros - strlen(prefix);
    if (!is_left) emit_times(' ', spaces);
    printf_text(prefix);
    emit_times('0', zeros);
    while (length--) emit(*text++);
    if (is_left) emit_times(' ', spaces);
}
