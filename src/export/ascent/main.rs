//! Runs the rewriting on the files of the current folder, and prints its result in no particular order.

mod program;

use std::cell::RefCell;
use std::collections::HashMap;
use std::io::{self, BufWriter, Write};

fn main() -> io::Result<()> {
    let mut program = program::Rewriting::<Node>::default();
    // The inputs are read here.
    program.run();
    let mut out = BufWriter::new(io::stdout().lock());
    NAMES.with_borrow(|names| program.answer.iter().try_for_each(|row| row.write(&names.list, &mut out)))?;
    out.flush()
}

/// A node, by the number of its name.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Node(u32);

#[derive(Default)]
struct Names {
    list: Vec<String>,
    nodes: HashMap<String, Node>,
}

thread_local! {
    static NAMES: RefCell<Names> = RefCell::default();
}

impl From<&str> for Node {
    fn from(name: &str) -> Self {
        NAMES.with_borrow_mut(|names| {
            names.nodes.get(name).copied().unwrap_or_else(|| {
                let node = Node(names.list.len() as u32);
                names.list.push(name.to_owned());
                names.nodes.insert(name.to_owned(), node);
                node
            })
        })
    }
}

#[allow(dead_code)] // if the program reads no view
fn read<R: Readable>(file: &str) -> io::Result<Vec<R>> {
    let fail = |cause: &dyn std::fmt::Display| io::Error::other(format!("{file}: {cause}"));
    let text = std::fs::read_to_string(file).map_err(|cause| fail(&cause))?;
    text.lines().map(|line| R::read(line).ok_or_else(|| fail(&"a line has no tab"))).collect()
}

trait Readable: Sized {
    fn read(line: &str) -> Option<Self>;
}

impl Readable for (Node,) {
    fn read(line: &str) -> Option<Self> {
        Some((line.into(),))
    }
}

impl Readable for (Node, Node) {
    fn read(line: &str) -> Option<Self> {
        line.split_once('\t').map(|(source, target)| (source.into(), target.into()))
    }
}

trait Writable {
    fn write(&self, names: &[String], out: &mut impl Write) -> io::Result<()>;
}

impl Writable for () {
    fn write(&self, _: &[String], out: &mut impl Write) -> io::Result<()> {
        writeln!(out, "true")
    }
}

impl Writable for (Node, Node) {
    fn write(&self, names: &[String], out: &mut impl Write) -> io::Result<()> {
        writeln!(out, "{}\t{}", names[self.0.0 as usize], names[self.1.0 as usize])
    }
}

impl Writable for (Node, &str, Node) {
    fn write(&self, names: &[String], out: &mut impl Write) -> io::Result<()> {
        writeln!(out, "{}\t{}\t{}", names[self.0.0 as usize], self.1, names[self.2.0 as usize])
    }
}
