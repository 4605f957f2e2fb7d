//! Seeded hierarchies of classes in Cool, with what they must print.
//!
//! The expected output comes from looking names up in the hierarchy. It knows of no offset, table
//! or thunk.

use fastrand::Rng;

const METHODS: usize = 4;

struct Class {
    parents: Vec<usize>,
    /// Itself too.
    ancestors: Vec<usize>,
    /// Those that it defines. Method m of class c adds m + 1 to c's attribute, and returns that.
    methods: Vec<usize>,
}

/// A program, and its output. It calls each method of each class through each type that has it.
pub fn classes(seed: u64) -> (String, String) {
    let classes = hierarchy(&mut Rng::with_seed(seed));
    let mut text = String::new();
    for (id, class) in classes.iter().enumerate() {
        text += &definition(id, class);
    }
    text += "class Main inherits IO { main() : Object { {\n";
    let mut output = String::new();
    for (id, class) in classes.iter().enumerate() {
        let mut attributes: Vec<usize> = (0..classes.len()).map(initial).collect();
        text += &format!("let it : C{id} <- new C{id} in {{ 0;\n");
        for &view in &class.ancestors {
            for method in (0..METHODS).filter(|&m| owner(&classes, view, m).is_some()) {
                text += &format!(
                    "let seen : C{view} <- it in out_int(seen.m{method}()).out_string(\" \");\n\
                     out_int(it@C{view}.m{method}()).out_string(\"\\n\");\n"
                );
                for (start, end) in [(id, " "), (view, "\n")] {
                    let attribute = &mut attributes[owner(&classes, start, method).unwrap()];
                    *attribute += method + 1;
                    output += &format!("{attribute}{end}");
                }
            }
        }
        text += "};\n";
    }
    (text + "} }; };\n", output)
}

/// No class is reached by two paths.
fn hierarchy(rng: &mut Rng) -> Vec<Class> {
    let mut classes: Vec<Class> = Vec::new();
    for id in 0..rng.usize(4..8) {
        let (mut parents, mut ancestors) = (Vec::new(), vec![id]);
        for _ in 0..if id < 2 { 0 } else { rng.usize(..4) } {
            let parent = rng.usize(..id);
            let more = &classes[parent].ancestors;
            if more.iter().all(|ancestor| !ancestors.contains(ancestor)) {
                parents.push(parent);
                ancestors.extend(more);
            }
        }
        classes.push(Class {
            parents,
            ancestors,
            methods: (0..METHODS).filter(|_| rng.u8(..5) < 2).collect(),
        });
    }
    classes
}

fn initial(class: usize) -> usize {
    100 * (class + 1)
}

fn definition(id: usize, class: &Class) -> String {
    let parents: Vec<String> = class.parents.iter().map(|id| format!("C{id}")).collect();
    let mut text = format!("class C{id}");
    if !parents.is_empty() {
        text += &format!(" inherits {}", parents.join(", "));
    }
    text += &format!(" {{\n  a{id} : Int <- {};\n", initial(id));
    for method in &class.methods {
        let amount = method + 1;
        text += &format!("  m{method}() : Int {{ a{id} <- a{id} + {amount} }};\n");
    }
    text + "};\n"
}

/// The class whose method runs: this one, or else the first parent's choice.
fn owner(classes: &[Class], class: usize, method: usize) -> Option<usize> {
    if classes[class].methods.contains(&method) {
        return Some(class);
    }
    let mut parents = classes[class].parents.iter();
    parents.find_map(|&parent| owner(classes, parent, method))
}
