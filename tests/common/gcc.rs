//! gcc, as the reference for what C programs print.

use std::fs;
use std::process::Command;

/// What a C program prints under gcc with wrapping arithmetic, and its exit status.
pub fn run(source: &str) -> (String, Option<i32>) {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("p.c");
    let binary = folder.path().join("p");
    let prelude = "\
        int printf(const char *, ...);\n\
        void print(int x) { printf(\"%d\\n\", x); }\n";
    fs::write(&file, format!("{prelude}{source}")).unwrap();
    let status = Command::new("gcc")
        .args(["-fwrapv", "-fsigned-char", "-w", "-o"])
        .arg(&binary)
        .arg(&file)
        .status()
        .unwrap();
    assert!(status.success(), "{source}");
    let output = Command::new(&binary).output().unwrap();
    (
        String::from_utf8(output.stdout).unwrap(),
        output.status.code(),
    )
}
