//! Classes in Cool: their layouts, and dispatch.

use serde_json::Value;

use crate::{assert_contains, fails, items, json, notes, ok, prints};

const ONE_PARENT: &str = "\
    class A { a : Int <- 0; d : Int <- 1; f() : Int { d }; };
    class B inherits A { b : Int <- 2; f() : Int { b }; g() : Int { a }; };
    class C inherits A { c : Int <- 3; h() : Int { c }; };";

/// Spelled as on slides, and with `more` in the body of C.
fn two_parents(more: &str) -> String {
    format!(
        "Class A {{ a : Int <- 1; m1() : Int {{ a + 10 }}; }}
         Class B {{ b : Int <- 2; m2() : Int {{ b + 20 }}; }}
         Class C inherit A, B {{ c : Int <- 3; m1() : Int {{ c + 30 }}; {more} }}"
    )
}

/// A `Main` that does this.
fn main_with(body: &str) -> String {
    format!("\nclass Main inherits IO {{ main() : Object {{ {body} }}; }};")
}

/// As in `B.f B.m2+16`.
fn table(owner: &Value) -> String {
    let entry = |(position, method): (usize, &Value)| {
        assert_eq!(method["offset"], 4 * position);
        let adjust = method["adjust"].as_i64().map(|by| format!("{by:+}"));
        method["target"].as_str().unwrap().to_owned() + &adjust.unwrap_or_default()
    };
    let entries: Vec<String> = items(&owner["methods"])
        .iter()
        .enumerate()
        .map(entry)
        .collect();
    entries.join(" ")
}

/// Each class as in `A 5: a@12 d@16; A.f`.
fn layouts(program: &str) -> Vec<String> {
    let mut all = Vec::new();
    for class in items(&json("report", program)["classes"]) {
        let mut text = format!("{} {}:", class["name"], class["size"]);
        for field in items(&class["fields"]) {
            text += &format!(" {}@{}", field["name"], field["offset"]);
        }
        text += &format!("; {}", table(class));
        for header in class["headers"].as_array().into_iter().flatten() {
            let (offset, size) = (&header["offset"], &header["size"]);
            text += &format!("; header@{offset} {size}: {}", table(header));
        }
        all.push(text.replace('"', ""));
    }
    all
}

#[test]
fn a_child_extends_the_object_and_the_table_of_its_parent() {
    let expected = [
        "A 5: a@12 d@16; A.f",
        "B 6: a@12 d@16 b@20; B.f B.g",
        "C 6: a@12 d@16 c@20; A.f C.h",
    ];
    assert_eq!(layouts(ONE_PARENT), expected);
}

#[test]
fn a_second_parent_gets_a_second_header_and_thunks() {
    assert_eq!(
        layouts(&two_parents(""))[2],
        "C 9: a@12 b@28 c@32; C.m1 B.m2+16; header@16 5: B.m2"
    );
    assert_eq!(
        layouts(&two_parents("m2() : Int { c };"))[2],
        "C 9: a@12 b@28 c@32; C.m1 C.m2; header@16 5: C.m2-16"
    );
}

#[test]
fn overriding_and_a_second_parent_print_the_same_everywhere() {
    prints(include_str!("../../samples/shapes.cl"), "16\n160\n");
    let main = main_with(
        "let c : C <- new C, a : A <- c, b : B <- c in {
             out_int(a.m1()); out_int(b.m2()); out_int(c.m2());
             out_int(c@A.m1()); out_int(c@B.m2());
         }",
    );
    prints(&(two_parents("") + &main), "3322221122");
    let overriding = two_parents("m2() : Int { a + b + c + 40 };");
    prints(&(overriding + &main), "3346461122");
}

#[test]
fn void_stays_void_as_a_second_parent() {
    let main = main_with(
        "let c : C, b : B <- c in out_string(if isvoid b then \"void\" else \"object\" fi)",
    );
    prints(&(two_parents("") + &main), "void");
}

#[test]
fn a_dispatch_on_void_is_explained() {
    let program = ONE_PARENT.to_owned() + &main_with("let none : A in none.f()");
    for flags in ["--target tac", "-k 2", "-a frame", "--target two-address"] {
        let line = format!("run {flags}");
        fails(&line, &program, 1, &["dispatch on void", ":4:"]);
    }
}

#[test]
fn each_word_and_slot_is_a_step_with_its_reason() {
    let sentences = [
        "B, offset 16: d is inherited from A",
        "B, offset 20: b is appended",
        "Table of B, offset 0: f is overridden, so B.f takes the place of A.f",
        "Table of C, offset 4: h is new",
    ];
    assert_contains(&ok("trace", ONE_PARENT), &sentences);
    assert_contains(&ok("trace", two_parents("")), &["a thunk adds 16 to self"]);
}

#[test]
fn a_body_may_be_left_out() {
    let classes = "class A { a : Int; f() : Int { ... }; };
                   class B inherits A { g() : A {…}; f() : Int {}; };";
    assert_eq!(layouts(classes), ["A 4: a@12; A.f", "B 4: a@12; B.f B.g"]);
    let program = classes.to_owned() + &main_with("(new B).f()");
    fails("run", program, 1, &["is left out", ":2:"]);
}

#[test]
fn in_int_takes_its_whole_line() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("input.cl");
    let body = "{ out_int(in_int()); out_string(in_string()); }";
    std::fs::write(&file, main_with(body)).unwrap();
    let outcome = crate::invoke(&["run", file.to_str().unwrap()], b"12 more\nnext\n");
    assert_eq!(outcome.stdout, "12next");
}

#[test]
fn headers_that_double_at_each_level_meet_a_limit() {
    let mut program = "class A0 { f() : Int { 1 }; };".to_owned();
    for (last, next) in (0..20).zip(1..) {
        program += &format!(
            "class B{next} inherits A{last} {{ }}; class A{next} inherits A{last}, B{next} {{ }};"
        );
    }
    fails("report", program, 1, &["100 headers"]);
}

#[test]
fn a_choice_between_two_parents_is_noted() {
    let program = "class A { f() : Int { 1 }; }; class B { f() : Int { 2 }; };
                   class C inherits A, B { };";
    assert_contains(&notes("report", program), &["It takes A.f"]);
}

#[test]
fn a_faulty_hierarchy_is_refused_with_its_cause() {
    let cases = [
        ("class A inherits B { }; class B inherits A { };", "itself"),
        ("class A inherits Z { };", "`Z`"),
        (
            "class A { }; class B inherits A, A { };",
            "a parent already",
        ),
        ("class A { f() : Bool { 2 > 1 }; };", "`b < a`"),
        ("class A { a : Int; f() : Int { a := 1 }; };", "`<-`"),
        (
            "class A { a : Int; f() : Int { self.a }; };",
            "its own object",
        ),
        ("class A { f() : Int { 1; 2; }; };", "a block"),
        (
            "class A { out_int(x : Int) : Int { x }; }; class B inherits A, IO { };",
            "overriding the built-in",
        ),
        (
            "class A { f() : Int { g() }; }; class B inherits A { g() : Int { 1 }; };",
            "the declared type",
        ),
        ("class A { f() : Int { self.g() }; };", "`g`"),
        ("class A { f() : Int { true }; };", "Bool"),
        (
            "class A { f() : Int { case 1 of x : Int => x; esac }; };",
            "`case`",
        ),
    ];
    for (program, cause) in cases {
        fails("report", program, 1, &[cause]);
    }
}
