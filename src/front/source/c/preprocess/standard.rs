//! The standard headers. Their functions and types are known without them, so each only defines its
//! macros.

/// Those that a program may name, and that have nothing for it.
const EMPTY: [&str; 20] = [
    "ctype.h",
    "math.h",
    "float.h",
    "errno.h",
    "signal.h",
    "setjmp.h",
    "locale.h",
    "complex.h",
    "fenv.h",
    "tgmath.h",
    "wchar.h",
    "wctype.h",
    "uchar.h",
    "stdatomic.h",
    "threads.h",
    "strings.h",
    "unistd.h",
    "conio.h",
    "sys/types.h",
    "fcntl.h",
];

/// What is defined before the first line.
pub const PREDEFINED: &str = "\
#define __STDC__ 1
#define __STDC_HOSTED__ 1
#define __STDC_VERSION__ 199901L
#define __ILP32__ 1
#define __LINE__
#define __extension__
#define __inline inline
#define __inline__ inline
#define __restrict restrict
#define __restrict__ restrict
";

const NULL: &str = "#define NULL ((void *)0)\n";

const STDIO: &str = "\
#define EOF (-1)
#define BUFSIZ 8192
";

const STDLIB: &str = "\
#define EXIT_SUCCESS 0
#define EXIT_FAILURE 1
#define RAND_MAX 2147483647
";

const STDDEF: &str = "#define offsetof(type, member) ((size_t)&((type *)0)->member)\n";

const STDBOOL: &str = "\
#define true 1
#define false 0
";

const LIMITS: &str = "\
#define CHAR_BIT 8
#define SCHAR_MIN (-128)
#define SCHAR_MAX 127
#define UCHAR_MAX 255
#define CHAR_MIN (-128)
#define CHAR_MAX 127
#define SHRT_MIN (-32768)
#define SHRT_MAX 32767
#define USHRT_MAX 65535
#define INT_MIN (-2147483648)
#define INT_MAX 2147483647
#define UINT_MAX 4294967295u
#define LONG_MIN INT_MIN
#define LONG_MAX INT_MAX
#define ULONG_MAX UINT_MAX
#define LLONG_MIN (-LLONG_MAX - 1)
#define LLONG_MAX 9223372036854775807LL
#define ULLONG_MAX 18446744073709551615ULL
";

const STDINT: &str = "\
#define int64_t long long
#define uint64_t unsigned long long
#define intmax_t long long
#define uintmax_t unsigned long long
#define INT8_MIN (-128)
#define INT8_MAX 127
#define UINT8_MAX 255
#define INT16_MIN (-32768)
#define INT16_MAX 32767
#define UINT16_MAX 65535
#define INT32_MIN (-2147483648)
#define INT32_MAX 2147483647
#define UINT32_MAX 4294967295u
#define SIZE_MAX 4294967295u
#define INT32_C(value) value
#define UINT32_C(value) value##u
#define PRId32 \"d\"
#define PRIu32 \"u\"
#define PRIx32 \"x\"
";

const ASSERT: &str = "\
#ifdef NDEBUG
#define assert(test) ((void)0)
#else
#define assert(test) ((test) ? (void)0 : __fault(\"the assertion `\" #test \"` fails\\n\"))
#endif
";

/// `__variadic` is refused by name.
const STDARG: &str = "\
#define va_list int
#define va_start(list, last) ((void)0)
#define va_end(list) ((void)0)
#define va_copy(to, from) ((void)0)
#define va_arg(list, type) (*(type *)__variadic)
";

const ISO646: &str = "\
#define and &&
#define or ||
#define not !
#define xor ^
#define bitand &
#define bitor |
#define compl ~
#define not_eq !=
";

/// The header that a program has forgotten, if a name that it uses is one of the usual macros.
pub fn header_defining(name: &str) -> Option<&'static str> {
    let usual = [
        "stdio.h", "stdlib.h", "stddef.h", "limits.h", "stdint.h", "assert.h",
    ];
    let definitions = [format!("#define {name} "), format!("#define {name}(")];
    usual.into_iter().find(|file| {
        let text = header(file).unwrap_or_default();
        definitions.iter().any(|line| text.contains(line))
    })
}

/// The text of a header, if it is a standard one.
pub fn header(name: &str) -> Option<String> {
    let parts: &[&str] = match name {
        "stdio.h" => &[NULL, STDIO],
        "stdlib.h" | "malloc.h" => &[NULL, STDLIB],
        "string.h" | "memory.h" | "time.h" => &[NULL],
        "stddef.h" => &[NULL, STDDEF],
        "stdbool.h" => &[STDBOOL],
        "limits.h" => &[LIMITS],
        "stdint.h" | "inttypes.h" => &[STDINT],
        "assert.h" => &[ASSERT],
        "stdarg.h" => &[STDARG],
        "iso646.h" => &[ISO646],
        "stdalign.h" => &["#define alignof _Alignof\n"],
        "stdnoreturn.h" => &["#define noreturn _Noreturn\n"],
        _ if EMPTY.contains(&name) => &[],
        _ => return None,
    };
    Some(parts.concat())
}
