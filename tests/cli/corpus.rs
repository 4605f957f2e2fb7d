//! Public programs that others wrote, from the folder that `RASTEP_CORPUS` names.

use super::*;

fn files(folder: &str, extensions: &[&str]) -> Vec<std::path::PathBuf> {
    let Some(corpus) = tools::corpus() else {
        return Vec::new();
    };
    let all = std::fs::read_dir(corpus.join(folder))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let files: Vec<_> = all
        .filter(|path| {
            path.extension()
                .is_some_and(|found| extensions.iter().any(|wanted| found == *wanted))
        })
        .collect();
    assert!(!files.is_empty());
    files
}

#[test]
fn bril_programs_print_their_output() {
    let has_spim = tools::have("spim");
    for path in files("bril", &["bril"]) {
        let (program, expected) = (
            std::fs::read(&path).unwrap(),
            std::fs::read_to_string(path.with_extension("out")).unwrap(),
        );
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
                assert_eq!(
                    tools::spim(&ok(&format!("emit {flags}"), &program), &[], "").0,
                    expected,
                    "{} {flags}",
                    path.display()
                );
            }
        }
    }
}

#[test]
fn graphs_get_valid_colorings_and_their_chromatic_numbers() {
    for path in files("graphs", &["col", "txt"]) {
        let chromatic = [
            ("fpsol2.i.1", 65),
            ("inithx.i.1", 54),
            ("mulsol.i.1", 49),
            ("zeroin.i.2", 30),
        ]
        .into_iter()
        .find(|known| path.file_stem().unwrap() == known.0);
        let report = json(
            &chromatic.map_or("report".into(), |known| format!("report -k {}", known.1)),
            std::fs::read(&path).unwrap(),
        );
        for function in report["functions"].as_array().unwrap() {
            let round = &function["rounds"][0];
            let register = |name: &Value| round["registers"].get(name.as_str().unwrap());
            assert!(round["edges"].as_array().unwrap().iter().all(|edge| {
                register(&edge[0]).is_none() || register(&edge[0]) != register(&edge[1])
            }));
            let is_reserved = |name: &Value| {
                chromatic.is_none() && name.as_str().unwrap().parse::<u32>().unwrap() < 32
            };
            assert!(
                round["nodes"]
                    .as_array()
                    .unwrap()
                    .iter()
                    .all(|node| register(node).is_some()
                        || round["spilled"].as_array().unwrap().contains(node)
                        || is_reserved(node))
            );
            chromatic.iter().for_each(|known| {
                assert!(
                    ["at_least", "enough"]
                        .iter()
                        .all(|bound| function["min_registers"][bound] == known.1)
                )
            });
        }
    }
}

#[test]
fn course_code_gives_its_known_results() {
    let Some(corpus) = tools::corpus() else {
        return;
    };
    let file = |name: &str| std::fs::read(corpus.join("tac").join(name)).unwrap();
    let needs =
        |flags: &str, name: &str| report(flags, file(name))["min_registers"]["enough"].take();
    let blocks = |name: &str| report("", file(name))["leaders"].as_array().unwrap().len();
    assert_eq!(
        [
            needs("", "appel_loop.tac"),
            needs("--constants N", "appel_loop.tac"),
            needs("", "appel_ex8_6.tac")
        ],
        [3, 2, 6]
    );
    assert_eq!(
        edges(&report("--constants N", file("appel_loop.tac"))),
        "a-c b-c"
    );
    assert_eq!(
        edges(&report("--live-out %eax", file("cmu_chain.tac"))),
        "x1-x2 x2-x3 x3-x4"
    );
    let factorials = ok("run", file("decaf_factorial.tac"));
    assert!(
        factorials.lines().count() == 15
            && factorials.starts_with("Factorial(1) = 1\n")
            && factorials.ends_with("Factorial(15) = 2004310016\n")
    );
    assert_eq!(
        spelled(&report("", file("decaf_handout.tac"))["inputs"], "", " "),
        "x y z"
    );
    assert!(ok("run --set n=10", file("dragon2_sum.tac")).contains("s = 55\n"));
    assert_eq!(
        [blocks("dragon2_sieve.tac"), blocks("gate2025_identity.tac")],
        [10, 6]
    );
    fails(
        "run",
        file("dragon2_sieve.tac"),
        1,
        &["`sqrt` is undefined"],
    );
    fails(
        "report",
        file("dragon2_quicksort_twocol.tac"),
        1,
        &["two columns"],
    );
    fails(
        "report",
        file("gfg_identity_typo.tac"),
        1,
        &["statement 9", "operand is missing"],
    );
    assert_eq!(
        ok("run --set a=12 --set b=18", file("mogensen_gcd.tac")),
        "6\n"
    );
    assert_eq!(
        ok("run", file("nju_hanoi.ir")),
        "1000003\n1000002\n3000002\n1000003\n2000001\n2000003\n1000003\n"
    );
    assert_eq!(
        [
            ok("run", file("nju_arrays.ir")),
            ok("run", file("quad_while.tac"))
        ],
        ["1\n3\n", "0\n1\n2\n3\n4\n"]
    );
    assert_eq!(
        spelled(
            &report("", file("wikipedia_squares.tac"))["inputs"],
            "",
            " "
        ),
        "b"
    );
}
