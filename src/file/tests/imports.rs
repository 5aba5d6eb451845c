//! No files of the readers import each other in a circle.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// A module by its path from the crate's root.
type Module = Vec<String>;
type Graph = BTreeMap<Module, BTreeSet<Module>>;

/// Adds the code of each module in a folder, without its comments and tests.
fn read(folder: &Path, module: &Module, all: &mut BTreeMap<Module, String>) {
    for entry in std::fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
        let inner = if name == "mod" { module.clone() } else { [&module[..], &[name]].concat() };
        if path.is_file() {
            let text = std::fs::read_to_string(path).unwrap();
            let lines = text.lines().take_while(|&line| line != "mod tests {");
            all.insert(inner, lines.map(|line| line.split("//").next().unwrap()).collect());
        } else if !path.ends_with("tests") {
            read(&path, &inner, all);
        }
    }
}

/// Each path in some code, with the braces of `use` multiplied out.
fn paths(code: &str) -> Vec<Module> {
    let (mut found, mut path, mut prefixes) = (Vec::new(), Module::new(), Vec::<Module>::new());
    let code = code.replace("::{", "<:>").replace("::", "\0");
    let mut rest = &code[..];
    while let Some(end) = rest.find(|c: char| !c.is_alphanumeric() && c != '_') {
        path.extend((end > 0).then(|| rest[..end].to_owned()));
        rest = &rest[end..];
        if let Some(after) = rest.strip_prefix("<:>") {
            prefixes.push(path.clone());
            rest = after;
            continue;
        } else if !rest.starts_with('\0') {
            if path.len() > prefixes.last().map_or(1, Vec::len) {
                found.push(path);
            }
            prefixes.pop_if(|_| rest.starts_with('}'));
            path = prefixes.last().cloned().unwrap_or_default();
        }
        rest = &rest[rest.chars().next().unwrap().len_utf8()..];
    }
    found
}

/// The deepest module that a path names from within `module`, if that is one of `all`.
fn resolve(path: &[String], module: &Module, all: &BTreeMap<Module, String>) -> Option<Module> {
    let supers = path.iter().take_while(|&step| step == "super").count();
    let mut full = match &path[0][..] {
        // The root of the crate passes on the readers' public types.
        "crate" if path[1].starts_with("File") => vec!["file".into()],
        "crate" => path[1..].to_vec(),
        _ => [&module[..module.len() - supers], &path[supers..]].concat(),
    };
    while !all.contains_key(&full) {
        full.pop()?;
    }
    Some(full).filter(|found| found != module)
}

/// The modules that are left when those which import no other are taken away, over and over.
fn circles(mut graph: Graph) -> Graph {
    let is_leaf =
        |graph: &Graph, module: &Module| graph[module].iter().all(|m| !graph.contains_key(m));
    while let Some(leaf) = graph.keys().find(|&module| is_leaf(&graph, module)).cloned() {
        graph.remove(&leaf);
    }
    graph
}

fn graph(all: &BTreeMap<Module, String>) -> Graph {
    let imports =
        |module, code| paths(code).into_iter().filter_map(move |p| resolve(&p, module, all));
    all.iter().map(|(module, code)| (module.clone(), imports(module, code).collect())).collect()
}

#[test]
fn there_is_no_circle() {
    let (mut all, root) = (BTreeMap::new(), vec!["file".to_owned()]);
    read(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src/file"), &root, &mut all);
    let left = circles(graph(&all));
    assert!(left.is_empty(), "these are in a circle, or import one: {:?}", left.keys());

    // Each way of writing an import is seen.
    for (name, import) in [
        ("file/text/lexer", "use super::layout::Layout;"),
        ("file/text/lexer", "use super::{number, values::{self, Values}};"),
        ("file/text/lexer", "use super::Reading;"),
        ("file/text/lexer", "fn f() { crate::file::route::source(); }"),
        ("file/format", "use crate::{Error, FileOptions};"),
    ] {
        let (mut all, module) =
            (all.clone(), name.split('/').map(String::from).collect::<Module>());
        all.get_mut(&module).unwrap().push_str(import);
        assert!(circles(graph(&all)).contains_key(&module), "{import}");
    }
}
