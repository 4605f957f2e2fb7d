//! Public programs that others wrote, from the folder that `RASTEP_CORPUS` names.

use std::path::{Path, PathBuf};
use std::{env, fs};

use serde_json::Value;

use super::{edges, fails, items, json, names, ok, report, strings, tools};

/// The folder of public programs, if there is one.
fn corpus() -> Option<PathBuf> {
    let folder = env::var_os("RASTEP_CORPUS").map(PathBuf::from);
    if folder.is_none() {
        tools::skipped("RASTEP_CORPUS does not name the folder of public programs");
    }
    folder
}

/// The files in a folder of the corpus that have one of the extensions, if there is a corpus.
fn files(folder: &str, extensions: &[&str]) -> Vec<PathBuf> {
    let Some(corpus) = corpus() else {
        return Vec::new();
    };
    let mut files = Vec::new();
    for entry in fs::read_dir(corpus.join(folder)).unwrap() {
        let path = entry.unwrap().path();
        let extension = path.extension().unwrap_or_default();
        if extensions.iter().any(|&wanted| extension == wanted) {
            files.push(path);
        }
    }
    assert!(!files.is_empty());
    files
}

#[test]
fn bril_programs_print_their_output() {
    let has_spim = tools::have("spim");
    for path in files("bril", &["bril"]) {
        let program = fs::read(&path).unwrap();
        let expected = fs::read_to_string(path.with_extension("out")).unwrap();
        for flags in [
            "-k 2",
            "-k 4",
            "-k 18",
            "-a simple",
            "-a linear-scan",
            "-a tuned",
            "-a tuned -k 18",
        ] {
            let run = json(&format!("run {flags}"), &program);
            assert_eq!(run["output"], expected, "{} {flags}", path.display());
            if has_spim && run["executed"].as_u64() < Some(200_000) {
                let assembly = ok(&format!("emit {flags}"), &program);
                let output = tools::spim(&assembly, &[], "").output;
                assert_eq!(output, expected, "{} {flags}", path.display());
            }
        }
    }
}

/// The known chromatic number of a DIMACS graph.
fn chromatic_number(graph: &Path) -> Option<u32> {
    match graph.file_stem()?.to_str()? {
        "fpsol2.i.1" => Some(65),
        "inithx.i.1" => Some(54),
        "mulsol.i.1" => Some(49),
        "zeroin.i.2" => Some(30),
        _ => None,
    }
}

fn assert_neighbors_differ(round: &Value) {
    let register = |name: &Value| round["registers"].get(name.as_str().unwrap());
    for edge in items(&round["edges"]) {
        if let Some(first) = register(&edge[0]) {
            assert_ne!(Some(first), register(&edge[1]), "{edge}");
        }
    }
}

/// The nodes that neither have a register nor are spilled.
fn left_out(round: &Value) -> Vec<&str> {
    let spilled = strings(&round["spilled"]);
    let mut nodes = strings(&round["nodes"]);
    nodes.retain(|node| round["registers"].get(node).is_none() && !spilled.contains(node));
    nodes
}

#[test]
fn graphs_get_valid_colorings_and_their_chromatic_numbers() {
    for path in files("graphs", &["col", "txt"]) {
        let chromatic = chromatic_number(&path);
        let line = match chromatic {
            Some(k) => format!("report -k {k}"),
            None => "report".to_owned(),
        };
        let report = json(&line, fs::read(&path).unwrap());
        for function in items(&report["functions"]) {
            let round = &function["rounds"][0];
            assert_neighbors_differ(round);
            for node in left_out(round) {
                let is_reserved = chromatic.is_none() && node.parse::<u32>().unwrap() < 32;
                assert!(is_reserved, "{} {node}", path.display());
            }
            if let Some(chromatic) = chromatic {
                assert_eq!(function["min_registers"]["at_least"], chromatic);
                assert_eq!(function["min_registers"]["enough"], chromatic);
            }
        }
    }
}

/// Three-address code from books and courses.
struct CourseCode {
    folder: PathBuf,
}

impl CourseCode {
    fn find() -> Option<Self> {
        let folder = corpus()?.join("tac");
        Some(Self { folder })
    }

    fn file(&self, name: &str) -> Vec<u8> {
        fs::read(self.folder.join(name)).unwrap()
    }
}

#[test]
fn course_code_gets_its_known_analyses() {
    let Some(course) = CourseCode::find() else {
        return;
    };
    let analyze = |flags: &str, name: &str| report(flags, course.file(name));

    let needs = |flags, name| analyze(flags, name)["min_registers"]["enough"].take();
    assert_eq!(needs("", "appel_loop.tac"), 3);
    assert_eq!(needs("--constants N", "appel_loop.tac"), 2);
    assert_eq!(needs("", "appel_ex8_6.tac"), 6);

    let graph = |flags, name| edges(&analyze(flags, name));
    assert_eq!(graph("--constants N", "appel_loop.tac"), "a-c b-c");
    assert_eq!(
        graph("--live-out %eax", "cmu_chain.tac"),
        "x1-x2 x2-x3 x3-x4"
    );

    let inputs = |name| names(&analyze("", name)["inputs"]);
    assert_eq!(inputs("decaf_handout.tac"), "x y z");
    assert_eq!(inputs("wikipedia_squares.tac"), "b");

    let blocks = |name| items(&analyze("", name)["leaders"]).len();
    assert_eq!(blocks("dragon2_sieve.tac"), 10);
    assert_eq!(blocks("gate2025_identity.tac"), 6);
}

#[test]
fn course_code_gives_its_known_results() {
    let Some(course) = CourseCode::find() else {
        return;
    };
    let output = |line: &str, name: &str| ok(line, course.file(name));
    let factorials = output("run", "decaf_factorial.tac");
    assert_eq!(factorials.lines().count(), 15);
    assert!(factorials.starts_with("Factorial(1) = 1\n"));
    assert!(factorials.ends_with("Factorial(15) = 2004310016\n"));
    assert!(output("run --set n=10", "dragon2_sum.tac").contains("s = 55\n"));
    assert_eq!(
        output("run --set a=12 --set b=18", "mogensen_gcd.tac"),
        "6\n"
    );
    assert_eq!(
        output("run", "nju_hanoi.ir"),
        "1000003\n1000002\n3000002\n1000003\n2000001\n2000003\n1000003\n"
    );
    assert_eq!(output("run", "nju_arrays.ir"), "1\n3\n");
    assert_eq!(output("run", "quad_while.tac"), "0\n1\n2\n3\n4\n");
}

#[test]
fn faulty_course_code_gets_its_message() {
    let Some(course) = CourseCode::find() else {
        return;
    };
    let sieve = course.file("dragon2_sieve.tac");
    fails("run", sieve, 1, &["`sqrt` is undefined"]);
    let quicksort = course.file("dragon2_quicksort_twocol.tac");
    fails("report", quicksort, 1, &["two columns"]);
    let typo = course.file("gfg_identity_typo.tac");
    fails("report", typo, 1, &["statement 9", "operand is missing"]);
}
