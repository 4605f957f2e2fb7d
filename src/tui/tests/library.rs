//! C on the screen: the library stays out of sight, and a variable in memory says why.

use super::{after, lacks, shows};

const ASKING: &str = "#include <stdio.h>\nint main() {\nint n;\nchar word[8];\n\
                      scanf(\"%d %s\", &n, word);\nprintf(\"<%3d %s>\", n, word);\n}";

#[test]
fn a_variable_in_memory_says_why() {
    let mut app = after("list", "F m a i n Enter ]*5");
    shows(&app, &["not in the graph: head (address taken)"]);
    app.type_keys("w").unwrap();
    shows(&app, &["Why is head not in the graph?"]);
}

#[test]
fn the_library_is_not_among_the_functions() {
    let app = after("string", "F");
    shows(&app, &["reverse", "main"]);
    lacks(&app, "memcpy");
}

#[test]
fn a_step_passes_over_the_library() {
    let mut app = after("string", "x");
    for _ in 0..60 {
        app.type_keys("Right").unwrap();
        lacks(&app, "depth 2");
    }
    shows(&app, &["string.c:reverse"]);
}

#[test]
fn text_is_asked_for_at_the_users_own_call() {
    let mut app = after(ASKING, "x End");
    shows(&app, &["The program reads text", "depth 0", "word+4"]);
    app.type_keys("12 Space ab Enter").unwrap();
    shows(&app, &["< 12 ab>", "has ended"]);
}
