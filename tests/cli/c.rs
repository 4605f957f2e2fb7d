//! C as people write it: types, the preprocessor and the library.

use std::fs;

use serde_json::json;

use crate::{assert_contains, fails, invoke, items, json, notes, ok, prints, report, tools};

/// A program whose `main` has these statements.
fn main_with(statements: &str) -> String {
    format!("#include <stdio.h>\nint main(void) {{\n{statements}\n}}\n")
}

#[test]
fn the_samples_print_what_they_say() {
    prints(include_str!("../../samples/list.c"), "1\n4\n9\n16\n25\n");
    prints(
        include_str!("../../samples/string.c"),
        "desserts has 8 letters\n",
    );
}

#[test]
fn long_and_pointers_have_32_bits() {
    let program = main_with(
        "struct { char c; char *p; short s; } x;\n\
         unsigned long most = -1;\n\
         printf(\"%zu %zu %zu %lu\", sizeof(long), sizeof &x, sizeof x, most);",
    );
    prints(&program, "4 4 12 4294967295");
}

#[test]
fn an_array_may_have_a_computed_length() {
    let program = "void fill(int n, int m[n][n]) { for (int i = 0; i < n; i++) m[i][i] = i + 1; }\n\
                   int main() { int n = 3; int m[n][n]; fill(n, m); n = 9;\n\
                   print(m[2][2]); print(sizeof m); }";
    prints(program, "3\n36\n");
}

#[test]
fn a_row_length_may_be_a_parameter_that_hides_a_constant() {
    let program = "enum { n = 5 };\n\
                   int trace(int n, int a[n][n], int b[n][n]);\n\
                   int main() { int m[2][2] = {{1, 2}, {3, 4}}; print(trace(2, m, m)); }\n\
                   int trace(int n, int a[n][n], int b[n][n]) { return a[1][1] + b[1][0]; }";
    prints(program, "7\n");
    prints(&program.replace("enum { n = 5 };", ""), "7\n");
}

#[test]
fn a_computed_length_counts_in_casts_sizes_and_pointer_arithmetic() {
    let program = main_with(
        "int n = 3; typedef int row[n];
         row *a = malloc(sizeof(int[n][n])), *p = a;
         ((int (*)[n])a)[1][2] = 7;
         print(*(*(a + 1) + 2)); print(sizeof(row));
         print(p++ - a); print((*p)[2]); p += 2; print(--p - a);",
    );
    prints(&program, "7\n12\n0\n7\n2\n");
}

#[test]
fn a_name_means_what_is_declared_even_if_that_is_defined_later() {
    let functions = "int add(int, int), abs(int);
                     int (*sum)(int, int) = add, (*size)(int) = abs;
                     int add(int a, int b) { return a + b; } int abs(int x) { return 42; }";
    prints(&(main_with("print(sum(1, size(-1)));") + functions), "43\n");
    let local = main_with("struct S *p; struct S { int a; } s = { 1 }; p = &s; print(p->a);");
    prints(&(local + "struct S { char z; int a; };"), "1\n");
}

#[test]
fn a_later_designator_replaces_an_earlier_one() {
    for storage in ["", "static"] {
        let program = main_with(&format!(
            r#"{storage} struct {{ char s[8], t[8]; }} x =
                   {{ .s = "abcdef", .s = "x", .t = "abc", .t[0] = 'z' }};
               {storage} union {{ int i; char c; }} u = {{ .i = -1, .c = 1 }};
               printf("%d %s %d", x.s[3], x.t, u.i);"#
        ));
        prints(&program, "0 zbc 1");
    }
}

#[test]
fn numbers_are_read_from_text() {
    let program = main_with(
        r#"int a, b; char *end;
           printf("%d %d ", sscanf("5 %6", "%d%%%d", &a, &b), sscanf("-", "%d", &a));
           a = strtol(" -0x1fz", &end, 0);
           printf("%d %s %ld %lu", a, end, strtol("9999999999", 0, 10), strtoul("-1", 0, 10));"#,
    );
    prints(&program, "2 0 -31 z 2147483647 4294967295");
}

#[test]
fn a_program_knows_its_function_and_its_file() {
    prints(&main_with("puts(__func__);"), "main\n");
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("say \"it\".c");
    fs::write(&file, main_with("printf(\"%s:%d\", __FILE__, __LINE__);")).unwrap();
    let name = file.to_str().unwrap();
    assert_eq!(invoke(&["run", name], b"").stdout, format!("{name}:3"));
}

#[test]
fn a_backquote_in_a_string_is_no_markup() {
    let program = main_with("puts(\"a`b\");");
    assert_contains(&ok("report --format markdown", &program), &[r"a\\140b"]);
    prints(&ok("emit --target tac", &program), "a`b\n");
}

#[test]
fn a_beginners_mistake_comes_with_its_remedy() {
    let cases = [
        ("struct P { int x; }; P a;", "write `struct P`"),
        ("struct { int x; } *p; p.x = 1;", "write `->x`"),
        ("struct { int x; } s; s->x = 1;", "take `.`"),
        ("prinft(\"a\");", "`printf`"),
        ("srand(time(0));", "use a constant"),
        ("if (1) {", "for this `{`"),
    ];
    for (statements, remedy) in cases {
        fails("report", main_with(statements), 1, &[remedy]);
    }
}

#[test]
fn a_faulty_computed_length_is_refused() {
    for program in [
        "int main() { int a[n]; }",
        "int f(int a[][n]) { return 0; }",
    ] {
        fails("report", program, 1, &["`n` is not declared"]);
    }
    let initialized = main_with("int n = 3; int a[n] = { 0 };");
    fails("report", initialized, 1, &["no initial value"]);
}

#[test]
fn an_argument_may_point_just_past_the_last_local() {
    let program = "int length(int *from, int *to) { return to - from; }\n\
                   int main() { int a[5]; int (*f)(int *, int *) = length;\n\
                   print(length(a, a + 5)); print(f(a + 4, a + 5)); }";
    prints(program, "5\n1\n");
}

#[test]
fn printf_has_flags_widths_and_precisions() {
    let program = main_with(
        r#"int n = printf("[%5d|%-5d|%05d|%+d|%#x|%.2s|%*c|%%]", 42, 42, -42, 7, 255, "abc", 3, 'z');
           char text[4];
           snprintf(text, sizeof text, "%d", 12345);
           printf("%d %s", n, text);"#,
    );
    prints(&program, "[   42|42   |-0042|+7|0xff|ab|  z|%]36 123");
}

#[test]
fn scanf_and_getchar_share_the_input() {
    let program = main_with(
        r#"int a, b; char word[8];
           int found = scanf("%d,%x %7s", &a, &b, word);
           int next = getchar();
           printf("%d %d %d %s %d ", found, a, b, word, next);
           printf("%d", scanf("%d", &a));"#,
    );
    let (input, expected) = ("-12,ff two\n", "3 -12 255 two 10 -1");
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("input.c");
    fs::write(&file, &program).unwrap();
    for target in ["tac", "mips", "two-address"] {
        let args = ["run", file.to_str().unwrap(), "--target", target];
        assert_eq!(invoke(&args, input.as_bytes()).stdout, expected);
    }
    if tools::have("spim") {
        assert_eq!(
            tools::spim(&ok("emit", &program), &[], input).output,
            expected
        );
    }
}

#[test]
fn a_run_has_the_value_of_main_or_of_exit() {
    let cases = [
        ("int main() { return 42; }", json!(42)),
        ("int main() { print(1); }", json!(0)),
        ("int main() { return write(5); }", json!(0)),
        ("void stop() { exit(3); } int main() { stop(); }", json!(3)),
        ("void main() { print(1); }", json!(null)),
    ];
    for (program, expected) in cases {
        for flags in ["--target tac", "-k 2", "-a stack", "--target two-address"] {
            let run = json(&format!("run {flags}"), program);
            assert_eq!(run["returned"], expected, "{flags}\n{program}");
        }
    }
}

#[test]
fn macros_paste_quote_and_do_not_expand_themselves() {
    let program = "#define TWICE(x) ((x) + (x))\n#define NAME(x) #x\n#define JOIN(a, b) a##b\n\
                   #if TWICE(2) == 5\n#error no\n#elif defined TWICE\nint n = 1;\n#endif\n\
                   #define n (n + 1)\n\
                   int main() { printf(\"%s %d\", NAME(a  + b), TWICE(JOIN(1, 0) * n)); }";
    prints(program, "a + b 40");
}

#[test]
fn strings_and_comments_are_no_margins() {
    prints(&main_with(r#"printf("5$\n\\times");"#), "5$\n\\times");
    prints(&main_with(r"print('\\'); // costs $1 or 2$"), "92\n");
    prints(&main_with("int x =\n~~~'\t';\nprint(x);"), "-10\n");
    prints(
        &main_with("int x = 1; /* then\n~~~ */ x = 2; /* */ print(x);"),
        "2\n",
    );
    prints(
        &format!("/*\n~~~~\nTitle\n~~~~\n*/\n{}", main_with("print(1);")),
        "1\n",
    );
    prints(
        &main_with("/* 5\" */\tputs(\"a\u{3000}b\");"),
        "a\u{3000}b\n",
    );
    prints(
        "bool odd(int n)\n{ return n % 2; }\nint main() { print(odd(3)); }",
        "1\n",
    );
}

#[test]
fn loose_statements_with_a_goto_are_counted_as_they_stand() {
    let listing = "int i = 0;\nL: if (i >= 10) { goto E; }\ni = i + 1;\ngoto L;\nE: print(i);";
    assert_eq!(json("report", listing)["syntax"], "structured pseudo-code");
    assert_eq!(json("report", main_with(listing))["syntax"], "C");
}

#[test]
fn a_comment_does_not_end_a_macro() {
    let statements = "int x = 0;\n#define BUMP x++; /* and\n\n also */ x += 10; \\\n\
                      /* then \\\n */ x *= 2;\nprint(x); BUMP print(x);";
    prints(&main_with(statements), "0\n22\n");
}

#[test]
fn an_include_is_found_beside_the_file_that_names_it() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| {
        let file = folder.path().join(name);
        fs::create_dir_all(file.parent().unwrap()).unwrap();
        fs::write(&file, text).unwrap();
        file.to_str().unwrap().to_owned()
    };
    write("lib/limit.h", "#pragma once\nenum { LIMIT = 6 };\n");
    write(
        "lib/next.h",
        "#include \"limit.h\"\nint next(void) { return LIMIT + 1; }\n",
    );
    let main = "#include \"lib/next.h\"\n#include \"lib/limit.h\"\n\
                int main() { print(next() * LIMIT); }";
    assert_eq!(invoke(&["run", &write("main.c", main)], b"").stdout, "42\n");

    let stderr = |name: &str, text: &str| invoke(&["run", &write(name, text)], b"").stderr;
    assert_contains(
        &stderr("a.c", "#include \"gone.h\"\n"),
        &["gone.h", "a.c:1"],
    );
    assert_contains(&stderr("b.c", "#include \"b.c\"\n"), &["limit of 50"]);
}

#[test]
fn the_expansion_of_macros_has_a_limit() {
    let mut program = "#define M0 1\n".to_owned();
    for level in 1..40 {
        program += &format!("#define M{level} M{0} + M{0}\n", level - 1);
    }
    program += "int main() { return M39; }";
    fails("report", program, 1, &["limit of 1000000", ":41:"]);
}

#[test]
fn what_is_left_out_is_refused_by_name_in_one_pass() {
    let program = "struct flags { unsigned on : 1; };\n\
                   int sum(int count, ...) { return count; }\n\
                   long long wide;\n\
                   int main() { double half = 0.5; return 0; }";
    let names = ["bit field", "variadic", "long long", "floating"];
    fails("report", program, 1, &names);
    fails("report", main_with("return 1.5 * 2;"), 1, &["floating"]);
    fails("report", main_with("printf(\"%f\", 1);"), 1, &["floating"]);
}

#[test]
fn a_forgotten_header_is_named() {
    let program = "int main() { assert(1); return INT_MAX; }";
    fails("report", program, 1, &["<assert.h>", "<limits.h>"]);
}

#[test]
fn a_missing_return_is_noted() {
    let program = "int sign(int x) { if (x > 0) return 1; }\nint main() { print(sign(2)); }";
    assert_contains(&notes("run", program), &["`sign` has no `return`"]);
    let aborting = program.replace("return 1;", "return 1; abort();");
    assert_eq!(notes("run", &aborting), "");
}

#[test]
fn a_report_says_why_a_variable_is_not_in_the_graph() {
    let program = "int total;\n\
                   int main() { int plain = 1, taken = 2, *p = &taken; volatile int flag = 0;\n\
                   struct { int x; } pair = { 3 }; return total + plain + *p + flag + pair.x; }";
    let function = report("", program);
    let mut found: Vec<String> = items(&function["in_memory"])
        .iter()
        .map(|it| format!("{} {}", it["name"], it["reason"]).replace('"', ""))
        .collect();
    found.sort();
    assert_eq!(
        found,
        [
            "flag volatile",
            "pair struct",
            "taken address taken",
            "total global"
        ]
    );
    assert_contains(&ok("report", program), &["taken (address taken)"]);
}

#[test]
fn each_read_of_a_volatile_stays_under_optimization() {
    let loads = |qualifier: &str| {
        let program = format!("{qualifier} int v; int main() {{ v; v; v; return 0; }}");
        json("run --optimize -a tuned", program)["loads"].clone()
    };
    assert_eq!((loads("volatile"), loads("")), (json!(3), json!(0)));
}

#[test]
fn a_narrow_global_may_have_the_name_of_an_operation() {
    for name in ["g", "add", "put", "call"] {
        let program = format!(
            "global `{name}` = 0\nfunc main():\n{name} as byte := 200\nx := {name} as byte\nprint x"
        );
        assert_eq!(ok("run", program), "-56\n", "{name}");
    }
}

#[test]
fn a_remark_on_liveness_leaves_its_comment_whole() {
    let program = "int main() { int a = 1;\n/* Note that\n a is live at the end */\n\
                   a = 2; /* again */ print(a); }";
    assert_eq!(ok("run", program), "2\n");
}

#[test]
fn the_library_is_not_in_a_report() {
    let program = main_with("printf(\"%5d\", (int)strlen(\"abc\"));");
    assert_eq!(items(&json("report", program)["functions"]).len(), 1);
}

#[test]
fn a_fault_in_the_library_is_shown_at_the_users_call() {
    let program = main_with("char *text = 0;\nreturn strlen(text);");
    for target in ["tac", "mips"] {
        let line = format!("run --target {target}");
        fails(&line, &program, 1, &["null", ":4:8"]);
    }
}
